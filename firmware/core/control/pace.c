#include "control/pace.h"

#include "sense/scale.h"

#define DRIVE_DECELERATION 0.7F  /* m/s^2 */
#define DRIVER_DECELERATION 0.4F /* m/s^2 */
#define SLOW_DRIVE 1.2F          /* times the vehicle file's delay */
#define DRIVER_DELAY 0.8F        /* s: a slow driver's reaction, and the drive's lag */
#define SHOWN_SHARE 0.85F /* of the limit: drivers run over it, and the steering must keep up */
#define USUAL_CORRECTION 0.05F   /* rad, that the headroom of the steering covers */
#define HALVING_CORRECTION 0.15F /* rad beyond that, for which the car goes at half its speed */
#define APPROACH_SECONDS 0.3F    /* at the approach speed, before the brake goes on */

/* The speed from which the car slows to `target` within `distance`. */
static float slowing_to(float target, float distance, float deceleration)
{
    return sqrtf((target * target) + (2.0F * deceleration * cornu_max(distance, 0.0F)));
}

/* A clothoid at its limit takes nearly all of the steering's rate. A correction needs some too. */
static float limit_of(const cornu_segment *segment, const cornu_vehicle *vehicle, float strain)
{
    const float excess = cornu_max((vehicle->wheelbase * strain) - USUAL_CORRECTION, 0.0F);
    const float share = cornu_max(HALVING_CORRECTION / (HALVING_CORRECTION + excess), 0.5F);
    const float swing = vehicle->wheelbase * cornu_abs(segment->sharpness); /* rad/m at most */
    const float by_rate = vehicle->max_steer_rate / cornu_max(swing, FLT_EPSILON);

    return cornu_min(segment->speed_limit, share * cornu_max(segment->speed_limit, by_rate));
}

/* The limit here, lowered for those ahead, given that a change takes `lag` metres to act. */
static float limit_ahead(const cornu_tracking *tracking, const cornu_vehicle *vehicle, float lag,
                         float deceleration)
{
    const cornu_course *course = &tracking->course;
    const cornu_segment *segments = course->path->segments;
    const uint32_t first = course->cursor.index;
    float limit = limit_of(&segments[first], vehicle, tracking->strain);
    float ahead = (course->cursor.distance + segments[first].length) - course->distance - lag;

    for (uint32_t index = first + 1U;
         (index < course->end) && (slowing_to(0.0F, ahead, deceleration) < limit); index++) {
        const float there = limit_of(&segments[index], vehicle, tracking->strain);
        limit = cornu_min(limit, slowing_to(there, ahead, deceleration));
        ahead += segments[index].length;
    }
    return limit;
}

static float drive_deceleration(const cornu_config *config)
{
    return cornu_min(cornu_scaled(&config->vehicle, DRIVE_DECELERATION),
                     0.5F * config->drive.braking);
}

float cornu_pace_for_driver(const cornu_config *config, const cornu_tracking *tracking, float speed)
{
    return SHOWN_SHARE * limit_ahead(tracking, &config->vehicle, cornu_abs(speed) * DRIVER_DELAY,
                                     cornu_scaled(&config->vehicle, DRIVER_DECELERATION));
}

float cornu_pace_to_stop(const cornu_config *config, float speed, float remaining)
{
    const float approach = cornu_approach_speed(config);
    const float room = remaining - (cornu_abs(speed) * SLOW_DRIVE * config->drive.delay) -
                       (approach * APPROACH_SECONDS) -
                       cornu_stopping_distance(&config->drive, approach, 0.0F);

    return slowing_to(approach, room, drive_deceleration(config));
}

float cornu_pace_for_drive(const cornu_config *config, const cornu_tracking *tracking, float speed,
                           float remaining)
{
    const float lag = cornu_abs(speed) * SLOW_DRIVE * config->drive.delay;
    return cornu_min(limit_ahead(tracking, &config->vehicle, lag, drive_deceleration(config)),
                     cornu_pace_to_stop(config, speed, remaining));
}
