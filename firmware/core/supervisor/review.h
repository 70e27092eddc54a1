/* The thinking that is done while the car stands: is it parked, does the plan still serve, or is
 * a new one needed? This is the regeneration of Vorobieva et al., Fig. 1. */
#ifndef CORNU_REVIEW_H
#define CORNU_REVIEW_H

#include "control/tracking.h"
#include "cornu/plan.h"

typedef enum {
    CORNU_ADVICE_PARKED,
    CORNU_ADVICE_CARRY_ON,
    CORNU_ADVICE_NEW_PLAN,
    CORNU_ADVICE_GIVE_UP
} cornu_advice;

typedef struct {
    /* The question. */
    cornu_problem problem;
    cornu_planner planner;
    bool automatic;
    bool first; /* no plan has been made for this request yet */
    bool may_replan;
    bool has_rest; /* `rest` holds moves that are still to be driven */
    cornu_tracking rest;

    /* The answer. */
    cornu_advice advice;
    cornu_path path;
} cornu_review;

void cornu_review_run(cornu_review *review, const cornu_plan_resources *resources);

#endif
