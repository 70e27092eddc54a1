#include "supervisor/guard.h"

#include <string.h>

#define SEARCH_HORIZON 2.0F  /* m: beyond it one bumper sensor cannot check another */
#define PARKING_HORIZON 1.9F /* s at full speed: a late driver and a slow brake, and half again */
#define MOST_DETOURS 2U
#define ALL_CLEAR 1.0F   /* s */
#define LEAST_SHARE 0.2F /* of full speed: plans pass nearer than the sensors' least range */

void cornu_guard_reset(cornu_guard *guard)
{
    (void)memset(guard, 0, sizeof *guard);
}

void cornu_guard_step(cornu_guard *guard, const cornu_situation *now, cornu_stretch stretch,
                      const cornu_expected_echoes *expected)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float horizon =
        (stretch.course == NULL) ? SEARCH_HORIZON : (PARKING_HORIZON * vehicle->max_speed);
    cornu_stretch ahead = stretch;

    ahead.travel = cornu_clamp(stretch.travel, -horizon, horizon);
    cornu_obstacle_memory_update(&guard->memory, now->config, now->ranges, now->odometry->at_rest,
                                 expected);
    guard->alarm = cornu_stretch_is_blocked(&ahead, now->config, &guard->memory)
                       ? ALL_CLEAR
                       : cornu_max(guard->alarm - now->seconds, 0.0F);
}

float cornu_guard_speed(const cornu_situation *now, float direction)
{
    const float share = cornu_caution_share(now->config, now->ranges, direction);
    return now->config->vehicle.max_speed * cornu_max(share, LEAST_SHARE);
}

cornu_outcome cornu_guard_wait(cornu_guard *guard, float elapsed, cornu_scene_store *scene)
{
    const uint32_t mapped = scene->edge_count - scene->detour_edges;

    if (!cornu_guard_is_blocked(guard)) {
        return cornu_report(CORNU_EVENT_PATH_CLEAR, CORNU_ACTION_WAIT);
    }
    if (elapsed <= CORNU_OBSTACLE_TIMEOUT) {
        return cornu_stay(CORNU_ACTION_WAIT);
    }
    if (guard->detours >= MOST_DETOURS) {
        return cornu_fail(CORNU_REASON_OBSTRUCTED);
    }
    scene->detour_edges = cornu_obstacle_memory_outline(&guard->memory, &scene->edges[mapped],
                                                        CORNU_MAX_SCENE_EDGES - mapped);
    scene->edge_count = mapped + scene->detour_edges;
    guard->detours++;
    guard->alarm = 0.0F;
    return cornu_report(CORNU_EVENT_DETOUR, CORNU_ACTION_WAIT);
}
