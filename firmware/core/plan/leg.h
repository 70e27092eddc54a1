/* Legs: what a driver would be told. "Steer to there, this quickly, and drive this far."
 *
 * A leg begins at whatever curvature the one before left, so a list of legs stays continuous
 * however its numbers are changed. That is what lets planners search and polish in them.
 */
#ifndef CORNU_LEG_H
#define CORNU_LEG_H

#include "geometry/path.h"
#include "plan/task.h"

typedef struct {
    int32_t direction;
    float target; /* the curvature to steer to and then hold */
    float ease;   /* as in cornu_task; 0 steers before moving off */
    float length; /* may end the leg before the target is reached */
} cornu_leg;

/* How to turn through an angle and straighten again. */
typedef struct {
    int32_t direction;
    float angle; /* the change of heading */
    float peak;  /* the largest |curvature| to use */
    float ease;
    bool steers_before; /* at standstill, in place of the first clothoid */
    bool steers_after;  /* and of the last; only from straight wheels, or with steers_before */
} cornu_turn;

/* The clothoid and the arc or line after it. Either may have no length. */
void cornu_leg_segments(float curvature, const cornu_leg *leg, cornu_segment segments[2]);

/* Where a leg with those segments leaves the wheels. */
static inline float cornu_leg_end_curvature(const cornu_leg *leg, const cornu_segment segments[2])
{
    const bool arrives = (segments[1].length > 0.0F) || (leg->ease == 0.0F);
    return arrives ? leg->target : cornu_segment_end_curvature(&segments[0]);
}

/* The leg that steers to `target` as sharply as the attempt under way allows. */
cornu_leg cornu_leg_towards(const cornu_task *task, const cornu_waypoint *from, int32_t direction,
                            float target, float length);

/* How much of a leg can be driven: all of it, or up to just short of contact. It is
 * negative if the wheels cannot be turned for it at standstill. */
float cornu_leg_reach(cornu_task *task, const cornu_waypoint *from, const cornu_leg *leg);

cornu_waypoint cornu_leg_end(const cornu_task *task, const cornu_waypoint *from,
                             const cornu_leg *leg);

/* As cornu_leg_end for all but the pose, which is much quicker. */
void cornu_leg_tally(const cornu_task *task, cornu_waypoint *waypoint, const cornu_leg *leg);

/* Follow legs, moving `waypoint` to their end. */
void cornu_legs_follow(const cornu_task *task, cornu_waypoint *waypoint, const cornu_leg *legs,
                       uint32_t count);

/* Only the place where they end, which is much quicker. */
cornu_point cornu_legs_place(cornu_axes start, float curvature, const cornu_leg *legs,
                             uint32_t count);

bool cornu_legs_are_clear(cornu_task *task, const cornu_waypoint *from, const cornu_leg *legs,
                          uint32_t count);

/* The two legs of a turn that begins at `curvature`: clothoid, arc and clothoid (Vorobieva's
 * sequence A), or without the arc where the angle is too small to reach the peak (B and C). */
void cornu_turn_legs(float curvature, const cornu_turn *turn, cornu_leg legs[2]);

/* The surcharge, in seconds, on a whole move: for being too short to drive well, or long and in
 * reverse. `travel` is negative in reverse. */
float cornu_move_surcharge(const cornu_task *task, float travel);

/* The same for the move that ends at a waypoint, were it `more` metres longer. */
static inline float cornu_run_surcharge(const cornu_task *task, const cornu_waypoint *at,
                                        float more)
{
    return cornu_move_surcharge(task, (float)at->sense * (float)at->direction * (at->run + more));
}

#endif
