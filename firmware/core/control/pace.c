#include "control/pace.h"

#include <math.h>

#include "geometry/maths.h"

#define DECELERATION 0.4F  /* m/s^2: gentle */
#define DRIVE_DELAY 0.35F  /* s: a slow drive's lag, and the bus */
#define DRIVER_DELAY 0.8F  /* s: a slow driver's reaction, and the drive's lag */
#define DRIVER_SHARE 0.85F /* of the limit: drivers run over it, and the steering must keep up */
#define APPROACH_RATE 1.6F /* 1/s: speed for each metre left */
#define CREEP_SPEED 0.06F  /* m/s: slow enough to stop within a centimetre */

/* The speed from which the car slows to `target` within `distance`. */
static float slowing_to(float target, float distance)
{
    return sqrtf((target * target) + (2.0F * DECELERATION * cornu_max(distance, 0.0F)));
}

/* The limit here, lowered for those ahead, given that a change takes `lag` metres to act. */
static float limit_ahead(const cornu_course *course, float lag)
{
    const cornu_segment *segments = course->path->segments;
    const uint32_t first = course->cursor.index;
    float limit = segments[first].speed_limit;
    float ahead = (course->cursor.distance + segments[first].length) - course->distance - lag;

    for (uint32_t index = first + 1U; (index < course->end) && (slowing_to(0.0F, ahead) < limit);
         index++) {
        limit = cornu_min(limit, slowing_to(segments[index].speed_limit, ahead));
        ahead += segments[index].length;
    }
    return limit;
}

float cornu_pace_for_driver(const cornu_course *course, float speed)
{
    return DRIVER_SHARE * limit_ahead(course, cornu_abs(speed) * DRIVER_DELAY);
}

float cornu_pace_to_stop(float speed, float remaining)
{
    const float room = remaining - (cornu_abs(speed) * DRIVE_DELAY);
    return cornu_max(cornu_min(slowing_to(0.0F, room), APPROACH_RATE * room), CREEP_SPEED);
}

float cornu_pace_for_drive(const cornu_course *course, float speed, float remaining)
{
    return cornu_min(limit_ahead(course, cornu_abs(speed) * DRIVE_DELAY),
                     cornu_pace_to_stop(speed, remaining));
}
