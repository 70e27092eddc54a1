/* A wheel stop that the car has run into near its goal is the end of the slot. */
#ifndef CORNU_WHEEL_STOP_H
#define CORNU_WHEEL_STOP_H

#include "bus/config.h"
#include "cornu/plan.h"

/* All zero is none. */
typedef struct {
    float direction; /* in which it holds the car */
    float held_at;   /* m along the goal's axis, where it would hold a car that stood straight */
    float reached;   /* m along that axis, to where the body had come */
} cornu_wheel_stop;

/* The car at the problem's start cannot go on in `direction`. Far from the goal that is ignored. */
void cornu_wheel_stop_note(cornu_wheel_stop *stop, const cornu_config *config,
                           const cornu_problem *problem, float direction);

/* Draw the goal back to it, and add a wall that keeps plans from crossing it. `spare` is room for
 * one more edge after the problem's own, or NULL. */
void cornu_wheel_stop_apply(const cornu_wheel_stop *stop, cornu_problem *problem,
                            cornu_edge *spare);

#endif
