/* The state `planning`: it posts a review to the mailbox, and keeps the plan that comes back. */
#ifndef CORNU_PLANNING_H
#define CORNU_PLANNING_H

#include "supervisor/buttons.h"
#include "supervisor/mailbox.h"
#include "supervisor/move.h"
#include "supervisor/scene.h"
#include "supervisor/wheel_stop.h"

typedef struct {
    bool asked;      /* the mailbox holds this halt's review */
    uint32_t count;  /* of the plans made for this request */
    uint32_t number; /* of the latest plan, as the bus tells it */
    cornu_wheel_stop wheel_stop;
    float steepest;    /* m/s^2: the most that gravity has pulled at a halt */
    float planned_for; /* the same, when the plan was made */
    uint32_t moves;    /* that have been begun... */
    float direction;   /* ...and the way of the last */
    bool end_in_doubt; /* the car has parked, but may be outside the tolerance for all it knows */
    cornu_path path;
} cornu_planning;

/* What is to be planned. */
typedef struct {
    cornu_press request;
    cornu_scene_store *scene; /* only the edge after its last is written */
    bool has_grown; /* it is a slot that the car found, and has more room than was thought */
    bool detour;    /* it holds an obstacle that would not go away */
} cornu_planning_order;

/* Make a review, whose problem is set, ask only whether this car has a way in. */
void cornu_planning_prepare_trial(cornu_review *review, const cornu_situation *now,
                                  cornu_press request);

/* Forget the plans of the last request. */
void cornu_planning_reset(cornu_planning *planning);

/* One step of the state, which has lasted for `elapsed` seconds. When it reports that there is a
 * move to drive, `move` is ready for it. */
cornu_outcome cornu_planning_step(cornu_planning *planning, const cornu_situation *now,
                                  float elapsed, const cornu_planning_order *order,
                                  cornu_mailbox *mailbox, cornu_move *move);

#endif
