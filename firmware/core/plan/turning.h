/* Turning the car where there is no room to do it in one sweep: the three-point turn and its longer
 * relatives, in a street or in the aisle before a bay.
 *
 * It is a beam search with one level for each move. Every move turns the car the same way and runs
 * to contact. Of all that a level reaches, it keeps those that have turned farthest, in places that
 * lie apart and for each position of the wheels.
 */
#ifndef CORNU_TURNING_H
#define CORNU_TURNING_H

#include "plan/route.h"

#define CORNU_TURNING_LEGS 3U
#define CORNU_TURNING_EXITS 3U /* for each direction */

typedef struct {
    cornu_waypoint waypoint;
    cornu_leg
        legs[CORNU_TURNING_LEGS]; /* that lead here from the parent; they may have no length */
    uint32_t parent;              /* the root is step 0, and has none */
} cornu_turning_step;

typedef struct {
    const cornu_turning_step *steps;
    /* The steps from which one move finishes the turn: forward, and in reverse. */
    uint32_t exit_count[2];
    uint32_t exits[2][CORNU_TURNING_EXITS];
} cornu_turning;

/* Turn the car at one end through an angle, in the fewest moves found, and no more than could beat
 * `rival`. The steps stay in the task's arena. */
void cornu_turn_round(cornu_task *task, uint32_t end, float angle, cornu_rank rival,
                      cornu_turning *turning);

/* Prepend the legs that lead to a step. */
void cornu_turning_retrace(const cornu_turning *turning, uint32_t step, uint32_t end,
                           cornu_route *route);

#endif
