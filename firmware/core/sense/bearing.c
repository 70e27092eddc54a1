#include "sense/bearing.h"

#include "sense/line_fit.h"

#define NEIGHBOURS 8U    /* pings of the same sensor, either way */
#define LOOKAROUND 40U   /* entries of the log, among which they are sought */
#define SLOPE_PINGS 4U   /* of them, that may give the slope... */
#define SLOPE_REACH 0.8F /* ...within so many metres, but for the very next */
#define SLOPE_STEP 0.125F
#define SLOPE_STEPS 6U    /* either way: as steep as a face that still answers on the rim */
#define RANGE_NOISE 0.06F /* m: twice the spread of a difference of two ranges */
#define SURE_PINGS 4.0F   /* on one line: false echoes and clutter hardly ever line up so */
#define LEAST_PINGS 2.0F  /* where a corner stays in the cone for few, at speed or close by */
#define HEARD_SHARE 0.55F /* of those, that even a weak echo comes in */
#define SPIKE 0.5F        /* m: one that stands out by more may be a pole */
#define SLANTED 1.3F      /* times the steepest slope that a point within the cone can give */
#define MOST_LOST 3U      /* pings in a row, after which a surface has ended */

/* The pings on one side of the one in question, the nearest first. */
typedef struct {
    uint32_t count;
    float way[NEIGHBOURS];  /* m to the left of its axis */
    float rise[NEIGHBOURS]; /* m by which the range is longer */
} neighbours;

static neighbours gather(const cornu_pings *pings, uint32_t index, const cornu_ping *middle,
                         bool later)
{
    const uint32_t steps = cornu_fewer(later ? (pings->count - 1U - index) : index, LOOKAROUND);
    neighbours found = {.count = 0U};

    for (uint32_t step = 1U; (step <= steps) && (found.count < NEIGHBOURS); step++) {
        const uint32_t other = later ? (index + step) : (index - step);

        if (cornu_pings_sensor(pings, other) == middle->sensor) {
            const cornu_ping ping = cornu_pings_at(pings, other);
            const cornu_point offset = cornu_to_local(middle->place, ping.place.origin);

            found.way[found.count] = offset.y;
            found.rise[found.count] = (ping.range + offset.x) - middle->range;
            found.count++;
        }
    }
    return found;
}

/* A false echo stands out before a surface that the pings on both sides of it agree on. */
static bool is_spike(const neighbours sides[2])
{
    return (cornu_min(sides[0].rise[0], sides[1].rise[0]) > (2.0F * RANGE_NOISE)) &&
           (cornu_max(sides[0].rise[0], sides[1].rise[0]) < SPIKE);
}

/* The line of range against way that most of the nearest pings lie on. */
static cornu_line_fit likeliest_line(const neighbours sides[2])
{
    cornu_line_fit best = {.count = 1.0F};
    float best_score = 0.0F;

    for (uint32_t step = 0U; step <= (2U * SLOPE_STEPS); step++) {
        const float slope = SLOPE_STEP * ((float)step - (float)SLOPE_STEPS);
        cornu_line_fit fit = {.count = 1.0F};
        float score = 0.0F;

        for (uint32_t side = 0U; side < 2U; side++) {
            for (uint32_t i = 0U; i < cornu_fewer(sides[side].count, SLOPE_PINGS); i++) {
                const float way = sides[side].way[i];
                const float miss = (sides[side].rise[i] - (slope * way)) / RANGE_NOISE;

                if ((cornu_abs(miss) < 1.0F) && ((i == 0U) || (cornu_abs(way) < SLOPE_REACH))) {
                    cornu_line_fit_add(&fit, way, sides[side].rise[i]);
                    score += 2.0F - (miss * miss);
                }
            }
        }
        if (score > best_score) {
            best_score = score;
            best = fit;
        }
    }
    return best;
}

/* How far the surface is heard on one side, if the pings then hear only what is farther; else
 * FLT_MAX. While a point stays in the cone, its range changes by at most `sine` for each metre. */
static float extent_of(const neighbours *side, float sine)
{
    float way = 0.0F;
    float rise = 0.0F;
    float extent = FLT_MAX;
    uint32_t lost = 0U;

    for (uint32_t i = 0U; (i < side->count) && (lost < MOST_LOST); i++) {
        const float next = cornu_abs(side->way[i]);
        const float change = side->rise[i] - rise;

        if (cornu_abs(change) <= (RANGE_NOISE + (SLANTED * sine * (next - way)))) {
            way = next;
            rise = side->rise[i];
            extent = FLT_MAX;
            lost = 0U;
        } else if (change > 0.0F) {
            extent = cornu_min(extent, 0.5F * (way + next));
            lost++;
        } else {
            /* Something nearer hides it, or a false echo. */
        }
    }
    return (lost > 1U) ? extent : FLT_MAX;
}

bool cornu_locate_echo(const cornu_pings *pings, uint32_t index, cornu_point *source)
{
    const cornu_ping ping = cornu_pings_at(pings, index);
    if (ping.range >= CORNU_NO_ECHO) {
        return false;
    }
    const neighbours sides[2] = {gather(pings, index, &ping, false),
                                 gather(pings, index, &ping, true)};
    if ((sides[0].count == 0U) || (sides[1].count < MOST_LOST) || is_spike(sides)) {
        return false;
    }
    const cornu_line_fit line = likeliest_line(sides);
    const float spacing = 0.5F * cornu_abs(sides[1].way[0] - sides[0].way[0]);
    const float sine = cornu_ping_rim(pings, &ping).y;
    const float half_arc = ping.range * sine;
    const float slope = cornu_line_fit_slope(&line, FLT_EPSILON);
    const float least = LEAST_PINGS + ((cornu_abs(slope) > (SLANTED * sine)) ? 1.0F : 0.0F);
    if (line.count < cornu_clamp((HEARD_SHARE * 2.0F * half_arc) / spacing, least, SURE_PINGS)) {
        return false;
    }
    const uint32_t left = (sides[1].way[0] > 0.0F) ? 1U : 0U;
    const float leftmost = cornu_min(extent_of(&sides[left], sine) - half_arc, half_arc);
    const float rightmost = cornu_max(half_arc - extent_of(&sides[1U - left], sine), -half_arc);
    float aside = cornu_clamp(-ping.range * slope, rightmost, leftmost);

    if (leftmost < rightmost) {
        aside = 0.5F * (leftmost + rightmost); /* a pole, or a corner that is heard weakly */
    }
    if (cornu_abs(slope) > (2.0F * SLANTED * sine)) {
        aside = -cornu_sign(slope) * half_arc; /* an oblique face, on the rim */
    }
    *source = cornu_to_world(
        ping.place, (cornu_point){sqrtf((ping.range * ping.range) - (aside * aside)), aside});
    return true;
}
