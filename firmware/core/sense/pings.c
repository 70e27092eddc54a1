#include "sense/pings.h"

#include <string.h>

#include "sense/ranges.h"

#define SPACING 0.09F      /* m: nearer pings add noise, but no parallax */
#define RANGE_NOISE 0.06F  /* m: twice the spread of a difference of two ranges */
#define SURFACE_SLOPE 0.9F /* a range that changes faster along the way has left its surface */
#define SPIKE 0.2F         /* m by which a lost or false echo differs from both its neighbours */

/* Sums for the slope of range against the way driven, over the pings that hear one surface. */
typedef struct {
    float count;
    float way;
    float rise;
    float way_way;
    float way_rise;
} surface;

static bool is_spike(const cornu_pings *trail, uint32_t index)
{
    const float range = trail->pings[index].range;
    const float before = trail->pings[index + 1U].range - range;
    const float after = trail->pings[index - 1U].range - range;
    return (cornu_min(before, after) > SPIKE) || (cornu_max(before, after) < -SPIKE);
}

/* Follow the middle ping's surface towards one end of the trail. If the pings go on to hear only
 * what is farther, return how far along it the last one on the surface was; else FLT_MAX. */
static float follow(const cornu_pings *trail, bool newer, surface *sums)
{
    const cornu_ping *middle = &trail->pings[CORNU_PINGS_MIDDLE];
    float extent = 0.0F;
    bool ends = false;

    for (uint32_t step = 1U; step < CORNU_PINGS_MIDDLE; step++) {
        const uint32_t index = newer ? (CORNU_PINGS_MIDDLE - step) : (CORNU_PINGS_MIDDLE + step);
        const cornu_point offset = cornu_to_local(middle->place, trail->pings[index].place.origin);
        const float rise = (trail->pings[index].range + offset.x) - middle->range;
        const float tolerance = RANGE_NOISE + (ends ? 0.0F : (SURFACE_SLOPE * cornu_abs(offset.y)));

        if (is_spike(trail, index)) {
            continue;
        }
        if (rise < -tolerance) {
            break;
        }
        ends = rise > tolerance;
        if (ends && (trail->pings[index].range < CORNU_NO_ECHO)) {
            break; /* only silence may turn out to be a run of lost echoes */
        }
        if (!ends) {
            extent = cornu_abs(offset.y);
            *sums = (surface){sums->count + 1.0F, sums->way + offset.y, sums->rise + rise,
                              sums->way_way + (offset.y * offset.y),
                              sums->way_rise + (offset.y * rise)};
        }
    }
    return ends ? extent : FLT_MAX;
}

bool cornu_pings_extend(cornu_pings *trail, cornu_ping ping)
{
    const cornu_point step = cornu_between(trail->pings[0].place.origin, ping.place.origin);

    if ((trail->count > 0U) && (cornu_hypot(step.x, step.y) < SPACING)) {
        return false;
    }
    (void)memmove(&trail->pings[1], &trail->pings[0], sizeof trail->pings - sizeof ping);
    trail->pings[0] = ping;
    trail->count++;
    return trail->count >= CORNU_PINGS_LENGTH;
}

bool cornu_pings_locate(const cornu_pings *trail, float half_angle, cornu_point *source)
{
    const cornu_ping *middle = &trail->pings[CORNU_PINGS_MIDDLE];
    const float range = middle->range;
    if ((range >= CORNU_NO_ECHO) || is_spike(trail, CORNU_PINGS_MIDDLE)) {
        return false;
    }
    const bool newer_is_left = cornu_to_local(middle->place, trail->pings[0].place.origin).y > 0.0F;
    const float half_arc = range * cornu_sin(half_angle);
    surface sums = {.count = 1.0F};

    /* Where the surface ends, it does so at the trailing rim of the last cone that heard it. */
    const float leftmost = cornu_min(follow(trail, newer_is_left, &sums) - half_arc, half_arc);
    const float rightmost = cornu_max(half_arc - follow(trail, !newer_is_left, &sums), -half_arc);
    const float spread = (sums.count * sums.way_way) - (sums.way * sums.way);
    const float slope =
        ((sums.count * sums.way_rise) - (sums.way * sums.rise)) / (spread + FLT_EPSILON);
    const float aside = (leftmost < rightmost) ? (0.5F * (leftmost + rightmost))
                                               : cornu_clamp(-range * slope, rightmost, leftmost);

    *source = cornu_to_world(middle->place,
                             (cornu_point){sqrtf((range * range) - (aside * aside)), aside});
    return (sums.count > 1.0F) || (leftmost <= -half_arc) != (rightmost >= half_arc);
}
