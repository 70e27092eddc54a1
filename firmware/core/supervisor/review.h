/* The background job at each halt: is it parked, does the plan still serve, or is
 * a new one needed? This is the regeneration of Vorobieva et al., Fig. 1. */
#ifndef CORNU_REVIEW_H
#define CORNU_REVIEW_H

#include "control/tracking.h"
#include "cornu/plan.h"
#include "sense/estimator.h"

typedef enum {
    CORNU_DECISION_PARKED,
    CORNU_DECISION_KEEP_PLAN,
    CORNU_DECISION_NEW_PLAN,
    CORNU_DECISION_TOO_FAR, /* there is a plan, but the pose would be lost on the way */
    CORNU_DECISION_GIVE_UP
} cornu_decision;

typedef struct {
    /* Input. */
    cornu_problem problem;
    cornu_planner planner;
    bool automatic;
    bool hears;                    /* ultrasonics will correct the pose near obstacles */
    cornu_uncertainty uncertainty; /* of the pose at the goal, by dead reckoning alone */
    float stop_miss;               /* m by which the car may overrun a stop */
    float
        roll_ahead; /* m that it may then roll on at each end, before it moves off the other way */
    float roll_behind;
    float roll_now; /* m forwards that it would roll from where it stands, against its gear */
    uint32_t moves; /* driven so far */
    bool first;     /* no plan has been made for this request yet */
    bool may_replan;
    bool has_grown; /* there is more room than the plan was made for */
    bool has_rest;  /* `rest` holds moves that are still to be driven */
    cornu_tracking rest;

    /* Output. */
    cornu_decision decision;
    bool out_of_memory; /* a plan was cut short by the workspace, so there may be a way after all */
    cornu_path path;
} cornu_review;

void cornu_review_run(cornu_review *review, const cornu_plan_resources *resources);

#endif
