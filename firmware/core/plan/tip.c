#include "plan/tip.h"

#define RAY_ANGLE 1.8F   /* rad; how far a turning ray is looked along */
#define RAY_LENGTHS 1.8F /* car lengths, for a straight one */

cornu_leg cornu_ray_leg(const cornu_task *task, const cornu_stance *from, uint32_t ray)
{
    const float side = cornu_ray_side(ray);
    const float length =
        (side == 0.0F) ? (RAY_LENGTHS * task->vehicle->length) : (RAY_ANGLE / task->lock);
    return cornu_leg_towards(task, from, cornu_ray_direction(ray), side * task->lock, length);
}

cornu_tip cornu_tip_at(cornu_task *task, const cornu_stance *stance, uint32_t skipped)
{
    cornu_tip tip;
    tip.stance = *stance;
    tip.peak = task->lock;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        tip.reach[ray] = -1.0F;
        if (((skipped >> ray) & 1U) == 0U) {
            const cornu_leg leg = cornu_ray_leg(task, stance, ray);
            const float reach = cornu_leg_reach(task, stance, &leg);
            tip.reach[ray] = (reach < leg.length) ? reach : FLT_MAX;
        }
    }
    return tip;
}

cornu_tip cornu_tip_widened(const cornu_tip *tip, float share)
{
    cornu_tip wide = *tip;
    wide.peak *= share;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        wide.reach[ray] = (cornu_ray_side(ray) == 0.0F) ? tip->reach[ray] : FLT_MAX;
    }
    return wide;
}
