/* Driving a plan, one move at a time: the states `shifting`, `driving` and `halting`. */
#ifndef CORNU_MOVE_H
#define CORNU_MOVE_H

#include "control/slope.h"
#include "control/stopping.h"
#include "control/tracking.h"
#include "safety/monitor.h"
#include "supervisor/event.h"

typedef struct {
    bool pending; /* `tracking` has a move that is still to be driven */
    cornu_tracking tracking;
    float curvature_before; /* that it asked for a step ago */
    float speed;            /* m/s along the move, smoothed */
    float remaining;        /* m to the stop */
    float drift_allowed;    /* m, before the car halts for a review */
    bool finished;          /* the halt under way is the end of the move */
    float blocked;          /* the direction in which a wheel stop holds the car, or zero */

    float in_gear;       /* s of shifting since the gear went in */
    float headway_steer; /* where the wheels were when they last made headway... */
    float headway_age;   /* ...so many seconds ago */

    bool has_moved;        /* since it was last told to go */
    bool has_advanced;     /* beyond where it stood then */
    float under_way;       /* s since it was seen to go the right way */
    float least_remaining; /* m */
    float stalled;         /* s of driving without progress */
    float stalled_way;     /* the direction in which a driver first stayed short of a stop */
    uint32_t nudges;       /* times that the drive has stopped short */

    float nudged_from; /* m that remained before the first of them */

    float surge;       /* m/s that the car has lately lacked, and may make up: it is on a bump */
    float braked_from; /* m/s, if that stop is one to learn from */
    bool was_steady;
    float foreseen; /* m that should then remain at rest */
    cornu_drive_lessons lessons;
    cornu_slope slope;
} cornu_move;

/* Take up the first move of a new plan. The path is not copied. */
void cornu_move_begin(cornu_move *move, cornu_tracker tracker, const cornu_path *path,
                      cornu_pose pose);

/* Forget the plan. */
void cornu_move_cancel(cornu_move *move);

/* Get ready to set off, after a review of the plan in a scene with this `margin`. */
void cornu_move_prepare(cornu_move *move, const cornu_vehicle *vehicle, float margin);

/* In every state with a plan: follow the car along it, for it may roll at any time. */
void cornu_move_follow(cornu_move *move, const cornu_situation *now);

/* Each of these is one step of a state, which has lasted for `elapsed` seconds. `must_stop` is any
 * reason from outside not to go on. */

/* Select the gear and turn the wheels. */
cornu_outcome cornu_move_shift(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, cornu_intent *intent);

/* Steer along the plan, no faster than `speed_limit`. */
cornu_outcome cornu_move_drive(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, float speed_limit, cornu_intent *intent);

/* Keep to the plan until the car stands, and take up the next move if this one is over. */
cornu_outcome cornu_move_halt(cornu_move *move, const cornu_situation *now, float elapsed,
                              cornu_intent *intent);

#endif
