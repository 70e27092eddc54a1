/* The background job on the way into a slot that the car found: it measures the slot again, and
 * tells whether the move under way still clears it. */
#ifndef CORNU_REFINEMENT_H
#define CORNU_REFINEMENT_H

#include "control/tracking.h"
#include "cornu/plan.h"
#include "sense/slot.h"

typedef struct {
    /* Input. */
    const cornu_config *config;
    cornu_slot_spec spec;
    cornu_ping_log log;
    float driven; /* m since the slot was accepted */
    bool is_moving;
    cornu_problem problem; /* from where the car is; its edges are replaced */
    cornu_tracking move;

    cornu_slot slot; /* input and output */

    /* Output. */
    float clearance; /* m, the least in the rest of the move; FLT_MAX unless the car is moving */
} cornu_refinement;

void cornu_refinement_run(cornu_refinement *job);

#endif
