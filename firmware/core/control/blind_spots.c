#include "control/blind_spots.h"

#include "bus/messages.h"
#include "sense/cone.h"

#define CHILD_REACH 0.27F /* m: their radius, and what the car moves before it swings */
#define STAND_OFF 0.45F   /* m from the flank to the child's middle: the least that gives time */
#define PLACES 40U        /* along a flank */
#define LOOK_AHEAD 2.5F   /* m: three seconds at a parking pace */
#define SAMPLES 5U
#define LEAST_SWING 0.05F /* m */

static bool is_covered(const cornu_config *config, cornu_point child)
{
    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_sonar *sonar = &config->sonars[i];
        const cornu_point seen = cornu_to_local(cornu_axes_of(sonar->mount), child);
        const cornu_point mirrored = {seen.x, cornu_abs(seen.y)};

        if ((seen.x > 0.0F) && (cornu_hypot(seen.x, seen.y) < (sonar->max_range + CHILD_REACH)) &&
            (cornu_cone_depth(cornu_unit(sonar->half_angle), mirrored) > -CHILD_REACH)) {
            return true;
        }
    }
    return false;
}

cornu_blind_spot cornu_find_blind_spot(const cornu_config *config, float side)
{
    const cornu_vehicle *vehicle = &config->vehicle;
    cornu_blind_spot spot = {0.0F, 0.0F};

    for (uint32_t i = 0U; i <= PLACES; i++) {
        const float x = ((vehicle->length * (float)i) / (float)PLACES) - vehicle->rear_overhang;

        if (!is_covered(config, (cornu_point){x, side * ((0.5F * vehicle->width) + STAND_OFF)})) {
            spot = (cornu_blind_spot){cornu_min(spot.rear, x), cornu_max(spot.front, x)};
        }
    }
    return spot;
}

uint32_t cornu_sides_to_watch(const cornu_blind_spot spots[2], const cornu_course *course,
                              float remaining)
{
    const float stride = cornu_min(remaining, LOOK_AHEAD) / (float)SAMPLES;
    float left = 0.0F;
    float right = 0.0F;

    /* As the car turns by an angle, a point at x moves to the left by x times that angle. */
    for (uint32_t i = 0U; i < SAMPLES; i++) {
        const float middle = course->distance + (stride * ((float)i + 0.5F));
        const float turn = course->direction * stride * cornu_course_curvature(course, middle);

        left += cornu_max(turn * spots[0].front, turn * spots[0].rear);
        right += cornu_max(-turn * spots[1].front, -turn * spots[1].rear);
    }
    return ((left > LEAST_SWING) ? (uint32_t)CORNU_WATCH_LEFT : 0U) |
           ((right > LEAST_SWING) ? (uint32_t)CORNU_WATCH_RIGHT : 0U);
}
