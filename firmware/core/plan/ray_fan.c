#include "plan/ray_fan.h"

#define RAY_ANGLE 1.8F    /* rad; how far a turning ray is looked along */
#define RAY_LENGTHS 1.8F  /* car lengths, at least, for a straight one */
#define LONGEST_RAY 60.0F /* m */
#define NEARBY 5.0F /* car lengths; an end that is farther off needs longer rays to get there */

static float straight_length(const cornu_task *task, const cornu_waypoint *from)
{
    const cornu_pose other = (from->sense > 0) ? (cornu_pose){0.0F, 0.0F, 0.0F} : task->start.pose;
    const float apart = cornu_hypot(other.x - from->pose.x, other.y - from->pose.y);
    const float length = task->vehicle->length;
    return cornu_max(RAY_LENGTHS * length,
                     cornu_min(0.7F * (apart - (NEARBY * length)), LONGEST_RAY));
}

cornu_leg cornu_ray_leg(const cornu_task *task, const cornu_waypoint *from, uint32_t ray)
{
    const float side = cornu_ray_side(ray);
    const float length = (side == 0.0F) ? straight_length(task, from) : (RAY_ANGLE / task->lock);
    return cornu_leg_towards(task, from, cornu_ray_direction(ray), side * task->lock, length);
}

cornu_ray_fan cornu_fan_at(cornu_task *task, const cornu_waypoint *waypoint, uint32_t skipped)
{
    cornu_ray_fan fan;
    fan.waypoint = *waypoint;
    fan.peak = task->lock;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        fan.reach[ray] = -1.0F;
        const bool forbidden = task->forward_only && (cornu_ray_direction(ray) != waypoint->sense);
        if ((((skipped >> ray) & 1U) == 0U) && !forbidden) {
            const cornu_leg leg = cornu_ray_leg(task, waypoint, ray);
            const float reach = cornu_leg_reach(task, waypoint, &leg);
            fan.reach[ray] = (reach < leg.length) ? reach : FLT_MAX;
        }
    }
    return fan;
}

cornu_ray_fan cornu_fan_widened(const cornu_ray_fan *fan, float share)
{
    cornu_ray_fan wide = *fan;
    wide.peak *= share;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        wide.reach[ray] = (cornu_ray_side(ray) == 0.0F) ? fan->reach[ray] : FLT_MAX;
    }
    return wide;
}
