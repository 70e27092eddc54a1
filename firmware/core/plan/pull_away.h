/* Pulling away from a wall or kerb that runs close beside the car.
 *
 * At full lock the trailing overhang would swing into it. A gentle turn gains a little room and
 * heading, which allows one about four times as tight, and so on up to full lock.
 */
#ifndef CORNU_PULL_AWAY_H
#define CORNU_PULL_AWAY_H

#include "plan/ray_fan.h"

/* The leg along a turning ray with the lock halved so many times, for as long as the swing lasts.
 */
cornu_leg cornu_pull_away_leg(const cornu_task *task, const cornu_waypoint *from, uint32_t ray,
                              uint32_t halvings);

/* The fewest halvings with which that leg is free. Zero if it is not the swing that blocks the ray,
 * or if no gentler turn helps. */
uint32_t cornu_pull_away_halvings(cornu_task *task, const cornu_waypoint *from, uint32_t ray);

/* How far a turn goes before its swing is over. A ray that is free for longer needs no help. */
float cornu_swing_length(const cornu_task *task, int32_t direction);

/* Whether, at that end of the path, the kerb stops a turn out of a parallel slot long before the
 * car ahead does. That is the lot of a long rear overhang. */
bool cornu_kerb_holds_tail(cornu_task *task, uint32_t end);

/* A short leg forward that turns to a side as tightly as the tail allows. In a series of them the
 * tail slides along the kerb. It has no length if there is no room for one. */
cornu_leg cornu_sliding_leg(cornu_task *task, const cornu_waypoint *from, float side);

#endif
