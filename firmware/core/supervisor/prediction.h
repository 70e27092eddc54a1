/* Simulate the rest of a plan with the real tracker and steering limits, to see
 * whether an error that the car has now will matter. */
#ifndef CORNU_PREDICTION_H
#define CORNU_PREDICTION_H

#include "control/tracking.h"
#include "cornu/plan.h"

typedef struct {
    float at_start;  /* the clearance there, as cornu_car_clearance gives it */
    float clearance; /* the least on the way */
    cornu_pose end;
} cornu_prediction;

/* From the problem's start, among its edges, beginning where `tracking` stands. */
cornu_prediction cornu_predict(const cornu_problem *problem, const cornu_tracking *tracking);

/* The same, but only to the end of the present move. */
cornu_prediction cornu_predict_move(const cornu_problem *problem, const cornu_tracking *tracking);

#endif
