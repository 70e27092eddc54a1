#include "control/behaviours.h"

#define HEADING_GAIN 0.5F    /* 1/m of curvature for each radian */
#define GAP_GAIN 0.2F        /* rad for each metre: with the above, a damping ratio of 0.8 */
#define STEEPEST 0.08F       /* rad to the row, so that the side sensors still face it */
#define SWERVE 0.15F         /* rad away from something very near */
#define TIGHTEST 0.06F       /* 1/m: half a metre per second squared at 10 km/h */
#define MEASURING_SPEED 1.0F /* m/s past a slot: more pings, and a short stop */
#define WARY_SPEED 0.5F      /* m/s past something very near */
#define WARY_WIDTHS 0.33F    /* the range at which avoidance begins to apply */
#define BEHAVIOURS 3U

static float steer_to(const cornu_bearings *bearings, float heading)
{
    return cornu_clamp(HEADING_GAIN * (heading - bearings->heading), -TIGHTEST, TIGHTEST);
}

static cornu_behaviour follow_row(const cornu_bearings *bearings)
{
    const float toward = cornu_clamp(GAP_GAIN * bearings->excess_gap, -STEEPEST, STEEPEST);
    return (cornu_behaviour){1.0F, steer_to(bearings, bearings->side * toward), bearings->cruise};
}

static cornu_behaviour make_for_slot(const cornu_bearings *bearings)
{
    return (cornu_behaviour){bearings->slot_appeal, steer_to(bearings, 0.0F),
                             cornu_min(bearings->cruise, MEASURING_SPEED)};
}

static cornu_behaviour avoid_obstacles(const cornu_bearings *bearings, const cornu_config *config,
                                       const cornu_ranges *ranges)
{
    const float wary = WARY_WIDTHS * config->vehicle.width;
    float left = 0.0F;
    float right = 0.0F;

    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_pose mount = config->sonars[i].mount;
        const float closeness = cornu_min(1.5F * (1.0F - (ranges->sensors[i].echo / wary)), 1.0F);

        if ((closeness > 0.0F) && (mount.x > 0.0F) && cornu_sonar_is_splayed(&config->sonars[i])) {
            left = (mount.y > 0.0F) ? cornu_max(left, closeness) : left;
            right = (mount.y < 0.0F) ? cornu_max(right, closeness) : right;
        }
    }
    return (cornu_behaviour){cornu_max(left, right), steer_to(bearings, SWERVE * (right - left)),
                             cornu_min(bearings->cruise, WARY_SPEED)};
}

cornu_behaviour cornu_blend(const cornu_behaviour *behaviours, uint32_t count)
{
    cornu_behaviour sum = {0.0F, 0.0F, 0.0F};

    for (uint32_t i = 0U; i < count; i++) {
        const cornu_behaviour next = behaviours[i];
        const float yielded = 1.0F - next.weight;

        sum = (cornu_behaviour){(yielded * sum.weight) + next.weight,
                                (yielded * sum.curvature) + (next.weight * next.curvature),
                                (yielded * sum.speed) + (next.weight * next.speed)};
    }
    const float total = cornu_max(sum.weight, FLT_EPSILON);
    return (cornu_behaviour){sum.weight, sum.curvature / total, sum.speed / total};
}

cornu_behaviour cornu_behave(const cornu_bearings *bearings, const cornu_config *config,
                             const cornu_ranges *ranges)
{
    const cornu_behaviour behaviours[BEHAVIOURS] = {follow_row(bearings), make_for_slot(bearings),
                                                    avoid_obstacles(bearings, config, ranges)};
    return cornu_blend(behaviours, BEHAVIOURS);
}
