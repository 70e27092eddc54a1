/* Shuffling back and forth in a slot that is too short to leave or to finish in one move.
 *
 * A beam search with one level for each move. Moves run to contact and steer as fast as the car
 * can: towards the wanted side, away from it, and towards it again. Of all that a level reaches, it
 * keeps the stances that are best by some mix of sideways gain and heading, for each direction and
 * each position of the wheels. So a level costs the same however tight the slot is.
 */
#ifndef CORNU_SHUFFLE_H
#define CORNU_SHUFFLE_H

#include "plan/route.h"

#define CORNU_MAX_EXITS 8U

typedef struct {
    cornu_stance stance;
    float entry;      /* the curvature steered to before moving off, if the attempt allows that */
    float lengths[3]; /* of the move's legs */
    uint16_t parent;  /* a root is its own */
} cornu_shuffle_step;

/* The steps of a shuffle, and those from which the car can drive out. */
typedef struct {
    const cornu_shuffle_step *steps;
    float side;
    uint32_t exit_count;
    uint16_t exits[CORNU_MAX_EXITS];
} cornu_shuffle;

/* Whether a forward turn takes the inner front corner past the end of that end's parallel slot. */
bool cornu_can_drive_out(cornu_task *task, uint32_t end, const cornu_stance *from);

/* Work the car at one end of the task out of its parallel slot, in the fewest moves found and at
 * most `most_moves`. The steps stay in the task's arena. */
void cornu_shuffle_out(cornu_task *task, uint32_t end, uint32_t most_moves, cornu_shuffle *shuffle);

/* Prepend the legs that lead to a step, and return the place of its root. */
float cornu_shuffle_retrace(const cornu_task *task, const cornu_shuffle *shuffle, uint32_t step,
                            uint32_t end, cornu_route *route);

/* Whether the start lies in the goal's own slot. */
bool cornu_start_is_inside(const cornu_task *task);

/* An attempt for a start that is already in or near the slot: shuffle towards the goal, and land.
 */
void cornu_shuffle_in(cornu_task *task, cornu_route *route);

#endif
