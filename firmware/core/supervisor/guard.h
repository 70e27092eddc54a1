/* The obstacle guard: it watches the path ahead for things that the scene does not hold, and has
 * the driver watch where the sensors cannot. */
#ifndef CORNU_GUARD_H
#define CORNU_GUARD_H

#include "control/blind_spots.h"
#include "control/caution.h"
#include "safety/monitor.h"
#include "supervisor/event.h"
#include "supervisor/scene.h"

#define CORNU_OBSTACLE_TIMEOUT 20.0F /* s that the car waits for something to leave its path */

typedef struct {
    cornu_body body; /* the rectangle round the outline */
    cornu_blind_spot blind_spots[2];
    cornu_obstacle_memory memory;

    float alarm;      /* s left for which the path counts as blocked */
    uint32_t watch;   /* a cornu_watch: the sides on which the body is about to swing out unheard */
    float notice;     /* s left before the car may set off */
    float wary;       /* m/s: the speed for a search with something dead ahead, or zero */
    uint32_t detours; /* that the driver has consented to, for this request */
} cornu_guard;

/* On a guard that is all zero. */
void cornu_guard_init(cornu_guard *guard, const cornu_config *config);

/* For a new request. What has been heard is remembered. */
void cornu_guard_begin(cornu_guard *guard);

/* The car has not moved, but its pose is now `to` instead of `from`. */
void cornu_guard_move(cornu_guard *guard, cornu_pose from, cornu_pose to);

/* There is a new scene, which may hold what was heard before. */
void cornu_guard_take_scene(cornu_guard *guard);

/* The pose is lost, and with it the places of all that was heard. */
void cornu_guard_forget(cornu_guard *guard);

/* In every step: remember the echoes that are not `expected`, which is NULL without a map, and
 * check the path as far as it takes to stop. The stretch's `travel` is all that is left of the
 * move, and zero if there is none. */
void cornu_guard_step(cornu_guard *guard, const cornu_situation *now, cornu_stretch stretch,
                      bool automatic, const cornu_expected_echoes *expected);

bool cornu_guard_is_blocked(const cornu_guard *guard);

/* Whether all of the memory has been checked against this move, and the driver has had time to
 * look at the side to watch. */
static inline bool cornu_guard_is_ready(const cornu_guard *guard)
{
    return guard->notice <= 0.0F;
}

/* The most speed that the nearest echo allows, in a `direction` of +1 or -1. */
float cornu_guard_speed(const cornu_situation *now, float direction);

/* The sensors hear no further on a car with a slow brake, or downhill. So it searches at the speed
 * from which it stops as soon as a usual car does from the one `asked` for. */
float cornu_guard_cruise(const cornu_situation *now, float asked);

/* The `speed` of a search, or less if something lies ahead. A person answers from too near to wait
 * for proof at full speed. */
static inline float cornu_guard_search_speed(const cornu_guard *guard, float speed)
{
    return (guard->wary > 0.0F) ? cornu_min(speed, guard->wary) : speed;
}

/* One step of the state `waiting`, which has lasted for `elapsed` seconds. If the path stays
 * blocked, the driver is asked; one who `consents` has a way planned round whatever is there. */
cornu_outcome cornu_guard_wait(cornu_guard *guard, const cornu_situation *now, float elapsed,
                               bool consents, cornu_scene_store *scene);

#endif
