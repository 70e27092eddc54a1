/* Shuffling back and forth in a slot that is too short to leave, or to finish, in one move. */
#ifndef CORNU_SHUFFLE_H
#define CORNU_SHUFFLE_H

#include "plan/beam.h"

#define CORNU_MAX_EXITS 4U
#define CORNU_WIDE_EXIT 0.65F /* of the lock; swings the tail less towards the kerb */

/* The steps of a shuffle, and those from which the car can drive out. */
typedef struct {
    cornu_trail trail;
    uint32_t exit_count;
    const cornu_beam_step *exits[CORNU_MAX_EXITS];
} cornu_shuffle;

/* Whether that end is a parallel slot which no single turn leaves. */
bool cornu_is_boxed_in(cornu_task *task, uint32_t end);

/* Whether a forward turn at a share of the lock takes the nose clear of that end's parallel slot.
 */
bool cornu_can_drive_out(cornu_task *task, uint32_t end, const cornu_waypoint *from, float share);

/* Work the car at one end out of its parallel slot, in the fewest moves found and at most
 * `most_moves`. The steps stay in the task's arena. */
void cornu_shuffle_out(cornu_task *task, uint32_t end, uint32_t most_moves, cornu_shuffle *shuffle);

/* False where a shuffle of so many moves, steered at standstill, clearly has no equal that rolls.
 */
bool cornu_rolling_could_match(const cornu_task *task, uint32_t end, uint32_t moves);

/* Whether the start lies in the goal's own slot. */
bool cornu_start_is_inside(const cornu_task *task);

/* An attempt for a start that is already in or near the slot: shuffle towards the goal, and
 * straighten up.
 */
void cornu_shuffle_in(cornu_task *task, cornu_route *route);

#endif
