/* The obstacle guard: it watches the path ahead for things that the scene does not hold. */
#ifndef CORNU_GUARD_H
#define CORNU_GUARD_H

#include "control/caution.h"
#include "safety/monitor.h"
#include "supervisor/event.h"
#include "supervisor/scene.h"

#define CORNU_OBSTACLE_TIMEOUT 8.0F /* s that the car waits for something to leave its path */

/* All zero is a clear path. */
typedef struct {
    cornu_obstacle_memory memory;
    float alarm;      /* s left for which the path counts as blocked */
    uint32_t detours; /* planned round things that would not go away */
} cornu_guard;

void cornu_guard_reset(cornu_guard *guard);

/* Remember the echoes that are not `expected`, and check the path as far as it takes to stop. The
 * stretch's `travel` is all that is left of the move. */
void cornu_guard_step(cornu_guard *guard, const cornu_situation *now, cornu_stretch stretch,
                      const cornu_expected_echoes *expected);

static inline bool cornu_guard_is_blocked(const cornu_guard *guard)
{
    return guard->alarm > 0.0F;
}

/* The most speed that the nearest echo allows, in a `direction` of +1 or -1. */
float cornu_guard_speed(const cornu_situation *now, float direction);

/* One step of the state `waiting`, which has lasted for `elapsed` seconds. If the path stays
 * blocked, whatever is there is added to the scene. */
cornu_outcome cornu_guard_wait(cornu_guard *guard, float elapsed, cornu_scene_store *scene);

#endif
