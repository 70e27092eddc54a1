#include "plan/pull_away.h"

#define MOST_HALVINGS 11U
#define LEAST_OVERHANG 0.1F /* car lengths; stands in for a shorter one */

static float trailing_overhang(const cornu_task *task, int32_t direction)
{
    const cornu_body *body = &task->scene.bounds;
    return cornu_max((direction > 0) ? -body->rear : body->front,
                     LEAST_OVERHANG * task->vehicle->length);
}

float cornu_swing_length(const cornu_task *task, int32_t direction)
{
    return trailing_overhang(task, direction) + (task->sharp_ease * task->lock);
}

/* The trailing corner is farthest out after one overhang, and back where it was after two. */
cornu_leg cornu_pull_away_leg(const cornu_task *task, const cornu_waypoint *from, uint32_t ray,
                              uint32_t halvings)
{
    const int32_t direction = cornu_ray_direction(ray);
    const uint32_t divisor = (uint32_t)1U << halvings;
    const float target = cornu_ray_side(ray) * task->lock / (float)divisor;
    const float ramp = task->sharp_ease * cornu_abs(target - from->curvature);
    return (cornu_leg){direction, target, task->sharp_ease,
                       ramp + (1.5F * trailing_overhang(task, direction))};
}

/* +1 or -1: whether the edge that last ended a sweep passes the rear axle on the left. */
static float side_of_blocker(const cornu_task *task, cornu_pose pose, int32_t direction)
{
    const cornu_scene *scene = &task->scene;
    const cornu_edge edge = cornu_edge_to_local(
        cornu_axes_of(pose), scene->edges[scene->blockers[(direction > 0) ? 0U : 1U]]);
    const cornu_point along = cornu_between(edge.a, edge.b);
    const float share = cornu_clamp(
        -cornu_dot(edge.a, along) / cornu_max(cornu_dot(along, along), FLT_MIN), 0.0F, 1.0F);
    return cornu_sign(edge.a.y + (share * along.y));
}

uint32_t cornu_pull_away_halvings(cornu_task *task, const cornu_waypoint *from, uint32_t ray)
{
    const int32_t direction = cornu_ray_direction(ray);
    const float side = cornu_ray_side(ray);
    const cornu_leg at_lock = {direction, side * task->lock, task->sharp_ease,
                               cornu_swing_length(task, direction)};
    if ((cornu_leg_reach(task, from, &at_lock) >= at_lock.length) ||
        (side_of_blocker(task, from->pose, direction) == side)) {
        return 0U;
    }
    for (uint32_t halvings = 1U; halvings <= MOST_HALVINGS; halvings++) {
        const cornu_leg leg = cornu_pull_away_leg(task, from, ray, halvings);
        if ((side * leg.target) < (side * from->curvature)) {
            break;
        }
        if (cornu_leg_reach(task, from, &leg) >= leg.length) {
            return halvings;
        }
        if (side_of_blocker(task, from->pose, direction) == side) {
            break;
        }
    }
    return 0U;
}
