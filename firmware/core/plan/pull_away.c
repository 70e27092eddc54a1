#include "plan/pull_away.h"

#define MOST_HALVINGS 11U
#define HELD_SHARE 0.6F  /* of the room ahead, within which a held tail ends a turn */
#define SLIDE_STEP 0.25F /* overhangs */
#define SLIDE_LOOK 0.8F  /* overhangs, by which the tail has swung nearly all the way out */
#define SLIDE_BISECTIONS 6U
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

static float reach_forward(cornu_task *task, const cornu_waypoint *from, float target, float length)
{
    const cornu_leg leg = cornu_leg_towards(task, from, 1, target, length);
    return cornu_leg_reach(task, from, &leg);
}

bool cornu_kerb_holds_tail(cornu_task *task, uint32_t end)
{
    const cornu_slot_gaps *gaps = &task->slots[end];
    const cornu_waypoint root = cornu_task_root(task, end, task->rearmost);
    const float room = HELD_SHARE * (gaps->ahead + gaps->behind);
    const float wanted = cornu_min(room, cornu_swing_length(task, 1));
    return (gaps->kind == CORNU_LAYOUT_PARALLEL) &&
           (reach_forward(task, &root, gaps->side * task->lock, wanted) <
            cornu_min(wanted,
                      HELD_SHARE * reach_forward(task, &root, 0.0F, task->vehicle->length)));
}

/* The wheels take a whole step to turn, so that the car need not crawl. */
static cornu_leg sliding_towards(const cornu_task *task, const cornu_waypoint *from, float target,
                                 float length)
{
    const float step = SLIDE_STEP * trailing_overhang(task, 1);
    const float swing = cornu_max(cornu_abs(target - from->curvature), step / task->gentle_ease);
    return (cornu_leg){1, target, cornu_max(step / swing, task->sharp_ease), length};
}

cornu_leg cornu_sliding_leg(cornu_task *task, const cornu_waypoint *from, float side)
{
    const float overhang = trailing_overhang(task, 1);
    const float step = SLIDE_STEP * overhang;
    const float look =
        cornu_max(reach_forward(task, from, 0.0F, (SLIDE_LOOK * overhang) + step) - step, step);
    cornu_leg best = {1, 0.0F, task->sharp_ease, 0.0F};
    float share = 1.0F;
    float change = 0.5F;
    for (uint32_t i = 0U; (i < SLIDE_BISECTIONS) && (share <= 1.0F); i++) {
        const cornu_leg leg = sliding_towards(task, from, side * share * share * task->lock, look);
        const bool clear = cornu_leg_reach(task, from, &leg) >= look;
        if (clear) {
            best = leg;
            best.length = step;
        }
        share += clear ? change : -change;
        change *= 0.5F;
    }
    return best;
}
