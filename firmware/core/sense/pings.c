#include "sense/pings.h"

#include <string.h>

#include "sense/line_fit.h"
#include "sense/ranges.h"

#define SPACING 0.09F     /* m: nearer pings add noise, but no parallax */
#define RANGE_NOISE 0.06F /* m: twice the spread of a difference of two ranges */
#define SLANTED 1.3F      /* times the steepest slope that a point within the cone can give */
#define SURE_PINGS 3.0F   /* on one surface, to tell its slope */
#define SPIKE 0.2F        /* m by which a lost or false echo differs from both its neighbours */

static float rise_to(const cornu_pings *history, uint32_t from, uint32_t to)
{
    return (to < CORNU_PINGS_LENGTH) ? (history->pings[to].range - history->pings[from].range)
                                     : FLT_MAX;
}

/* A lost echo stands out behind both its neighbours, and a false one before them. So does a true
 * one beside a lost one, but the next ping bears that out. */
static bool is_spike(const cornu_pings *history, uint32_t index)
{
    const float before = rise_to(history, index, index + 1U);
    const float after = rise_to(history, index, index - 1U);
    const float nearest_beyond = cornu_min(cornu_abs(rise_to(history, index, index + 2U)),
                                           cornu_abs(rise_to(history, index, index - 2U)));

    return (cornu_max(before, after) < -SPIKE) ||
           ((cornu_min(before, after) > SPIKE) && (nearest_beyond > SPIKE));
}

/* Follow the middle ping's surface towards one end of the history. If the pings go on to hear only
 * what is farther, return how far along it the last one on the surface was; else FLT_MAX.
 * While one point stays in the cone, its range changes by at most `sine` for each metre driven. */
static float follow(const cornu_pings *history, bool newer, float sine, cornu_line_fit *fit)
{
    const cornu_ping *middle = &history->pings[CORNU_PINGS_MIDDLE];
    float extent = 0.0F;
    bool ends = false;

    for (uint32_t step = 1U; step < CORNU_PINGS_MIDDLE; step++) {
        const uint32_t index = newer ? (CORNU_PINGS_MIDDLE - step) : (CORNU_PINGS_MIDDLE + step);
        const cornu_point offset =
            cornu_to_local(middle->place, history->pings[index].place.origin);
        const float rise = (history->pings[index].range + offset.x) - middle->range;
        const float tolerance = RANGE_NOISE + (ends ? 0.0F : (sine * cornu_abs(offset.y)));

        if (is_spike(history, index)) {
            continue;
        }
        if (cornu_abs(rise) <= tolerance) {
            ends = false;
            extent = cornu_abs(offset.y);
            cornu_line_fit_add(fit, offset.y, rise);
        } else {
            /* Only silence beside a surface may yet turn out to be a run of lost echoes. */
            ends = ends || (rise > 0.0F);
            if ((history->pings[index].range < CORNU_NO_ECHO) || (fit->count < 2.0F)) {
                break;
            }
        }
    }
    return ends ? extent : FLT_MAX;
}

bool cornu_pings_extend(cornu_pings *history, cornu_ping ping)
{
    const cornu_point step = cornu_between(history->pings[0].place.origin, ping.place.origin);

    if ((history->count > 0U) && (cornu_hypot(step.x, step.y) < SPACING)) {
        return false;
    }
    (void)memmove(&history->pings[1], &history->pings[0], sizeof history->pings - sizeof ping);
    history->pings[0] = ping;
    history->count++;
    return history->count >= CORNU_PINGS_LENGTH;
}

bool cornu_pings_locate(const cornu_pings *history, float half_angle, cornu_point *source)
{
    const cornu_ping *middle = &history->pings[CORNU_PINGS_MIDDLE];
    const float range = middle->range;
    if ((range >= CORNU_NO_ECHO) || is_spike(history, CORNU_PINGS_MIDDLE)) {
        return false;
    }
    const bool newer_is_left =
        cornu_to_local(middle->place, history->pings[0].place.origin).y > 0.0F;
    const float sine = cornu_sin(half_angle);
    const float half_arc = range * sine;
    cornu_line_fit fit = {.count = 1.0F}; /* of range against the way driven */

    /* Where the surface ends, it does so at the trailing rim of the last cone that heard it. */
    const float leftmost =
        cornu_min(follow(history, newer_is_left, sine, &fit) - half_arc, half_arc);
    const float rightmost =
        cornu_max(half_arc - follow(history, !newer_is_left, sine, &fit), -half_arc);
    const float slope = cornu_line_fit_slope(&fit, FLT_EPSILON);
    const bool ends_left = leftmost < half_arc;
    const bool ends_right = rightmost > -half_arc;
    float aside = cornu_clamp(-range * slope, rightmost, leftmost);

    if (fit.count < SURE_PINGS) {
        if (ends_left == ends_right) {
            return false;
        }
        aside = ends_left ? -half_arc : half_arc;
    } else if (cornu_abs(slope) > (SLANTED * sine)) {
        aside = -cornu_sign(slope) * half_arc; /* whatever a run of lost echoes may suggest */
    } else if (leftmost < rightmost) {
        aside = 0.5F * (leftmost + rightmost); /* a post */
    } else {
        /* The slope holds, within the surface's ends. */
    }
    *source = cornu_to_world(middle->place,
                             (cornu_point){sqrtf((range * range) - (aside * aside)), aside});
    return true;
}
