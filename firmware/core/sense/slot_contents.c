#include "sense/slot_contents.h"

#include "sense/slot_echo.h"

#define EXPLAINED 0.12F /* m by which an arc may fall short of a side */

#define LEVELS 72U
#define LEVEL_WIDTHS 0.055F /* between them; a back's echoes lie in three at most */
#define BACK_ECHOES 5U
#define KERB_WIDTHS 0.9F /* along which a kerb must be heard */
#define SQUARE 0.985F    /* the cosine within which a ray meets the back */

#define MOST_STRAYS 64U
#define ARC_PLACES 4U    /* either side of a cone's axis, that are tried */
#define ON_ARC 0.05F     /* m */
#define CONE_SLACK 0.03F /* of the cosine of a cone's half angle */
/* The cosine of an angle at which a face is silent, whatever the arc does. */
#define GLANCING 0.8F
#define WHEEL_WORTH 1.2F   /* arcs */
#define BESIDE_FACE 0.08F  /* car widths, within which a place belongs to a neighbour */
#define THING_ECHOES 2.5F  /* more than so many */
#define CHANCE_SHARE 0.07F /* of all stray echoes, that may meet by chance */
#define SAME_THING 0.15F   /* m of range */
#define BEFORE_ROW 0.15F   /* car widths, to which a thing counts as in the slot */

typedef struct {
    uint32_t count;
    float sum;
    float rear;
    float front;
} tally;

typedef struct {
    cornu_axes place;
    float range;
    float rim; /* the cosine of the half angle */
} stray;

/* Whether an arc reaches a side at an angle whose cosine is over `squareness`. */
static bool reaches_side(const cornu_slot *slot, const cornu_ping *ping, cornu_point rim,
                         float squareness)
{
    for (uint32_t side = 0U; side < CORNU_SLOT_SIDES; side++) {
        const cornu_touch touch = cornu_slot_touch(slot, side, ping, rim);

        if ((touch.gap < EXPLAINED) && (touch.squareness > squareness)) {
            return true;
        }
    }
    return false;
}

static bool is_between_neighbours(const cornu_slot *slot, cornu_point point)
{
    return (point.x > cornu_face_at(&slot->neighbours[0], point.y)) &&
           (point.x < cornu_face_at(&slot->neighbours[1], point.y));
}

static tally merged(tally a, tally b)
{
    if ((a.count == 0U) || (b.count == 0U)) {
        return (a.count == 0U) ? b : a;
    }
    return (tally){a.count + b.count, a.sum + b.sum, cornu_min(a.rear, b.rear),
                   cornu_max(a.front, b.front)};
}

/* The nearest level at which enough echoes come squarely from a line with this yaw. */
static void find_back_along(cornu_slot *slot, const cornu_pings *pings,
                            const cornu_vehicle *vehicle, float yaw)
{
    const cornu_point inward = cornu_unit(yaw + CORNU_HALF_PI);
    const float least_extent =
        (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? (KERB_WIDTHS * vehicle->width) : 0.0F;
    tally levels[LEVELS] = {{0U, 0.0F, 0.0F, 0.0F}};

    for (uint32_t i = 0U; i < pings->count; i++) {
        const cornu_ping ping = cornu_slot_ping(slot, pings, i);
        const cornu_point rim = cornu_ping_rim(pings, &ping);
        const cornu_point ray = cornu_ping_ray(&ping, rim, inward);
        const cornu_point point = cornu_ping_point(&ping, ray);
        const float depth = cornu_dot(inward, point);
        const float step = (depth - cornu_row_depth(vehicle)) / (LEVEL_WIDTHS * vehicle->width);

        if (ping.confirmed && (step >= 0.0F) && (step < (float)LEVELS) &&
            (cornu_dot(ray, inward) > SQUARE) && is_between_neighbours(slot, point) &&
            !reaches_side(slot, &ping, rim, -FLT_MAX)) {
            const uint32_t level = (uint32_t)step;
            levels[level] = merged(levels[level], (tally){1U, depth, point.x, point.x});
        }
    }
    for (uint32_t i = 0U; ((i + 2U) < LEVELS) && !slot->back.heard; i++) {
        const tally band = merged(merged(levels[i], levels[i + 1U]), levels[i + 2U]);

        if ((band.count >= BACK_ECHOES) && ((band.front - band.rear) >= least_extent)) {
            slot->back = (cornu_slot_back){
                true, false, band.sum / ((float)band.count * inward.y), yaw, band.front, 0.0F};
        }
    }
    for (uint32_t i = 0U; slot->back.heard && (i < LEVELS); i++) {
        slot->back.ends =
            (levels[i].count > 0U) ? cornu_max(slot->back.ends, levels[i].front) : slot->back.ends;
    }
}

void cornu_slot_find_back(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle)
{
    if (!slot->back.heard) {
        find_back_along(slot, pings, vehicle, 0.0F);
    }
    if (!slot->back.heard && (slot->kind == CORNU_SLOT_KIND_ANGLED)) {
        find_back_along(slot, pings, vehicle, slot->row.heading);
    }
}

/* Clear of the neighbours, and not out on the road. */
static bool is_inside(const cornu_slot *slot, cornu_point point, float width)
{
    const float clear = BESIDE_FACE * width;

    return is_between_neighbours(slot, (cornu_point){point.x - clear, point.y}) &&
           is_between_neighbours(slot, (cornu_point){point.x + clear, point.y}) &&
           (point.y > (cornu_slot_row_at(slot, point.x) - (BEFORE_ROW * width)));
}

static uint32_t gather_strays(const cornu_slot *slot, const cornu_pings *pings, float width,
                              stray strays[MOST_STRAYS])
{
    uint32_t count = 0U;

    for (uint32_t i = 0U; (i < pings->count) && (count < MOST_STRAYS); i++) {
        const cornu_ping ping = cornu_slot_ping(slot, pings, i);
        const cornu_point rim = cornu_ping_rim(pings, &ping);

        if ((ping.range < CORNU_NO_ECHO) &&
            is_inside(slot, cornu_ping_point(&ping, ping.place.axis), width) &&
            !reaches_side(slot, &ping, rim, GLANCING)) {
            strays[count] = (stray){ping.place, ping.range, rim.x};
            count++;
        }
    }
    return count;
}

/* How far a place is from a stray's arc; FLT_MAX outside its cone. */
static float off_arc(const stray *echo, cornu_point place)
{
    const cornu_point seen = cornu_to_local(echo->place, place);
    const float range = cornu_hypot(seen.x, seen.y);

    return (seen.x > (range * (echo->rim - CONE_SLACK))) ? cornu_abs(range - echo->range) : FLT_MAX;
}

/* The place that most arcs pass through, and how many. Those that pass nearer count a little more,
 * and so does a neighbour's face, where there are wheels to answer. */
static float busiest_place(const cornu_slot *slot, float width, const stray strays[MOST_STRAYS],
                           uint32_t count, cornu_point *busiest)
{
    float most = 0.0F;

    for (uint32_t i = 0U; i < count; i++) {
        const float half_arc = sqrtf(1.0F - (strays[i].rim * strays[i].rim));

        for (uint32_t step = 0U; step <= (2U * ARC_PLACES); step++) {
            const float sine = half_arc * (((float)step / (float)ARC_PLACES) - 1.0F);
            const cornu_point place = cornu_to_world(
                strays[i].place, (cornu_point){strays[i].range * sqrtf(1.0F - (sine * sine)),
                                               strays[i].range * sine});
            float votes = is_inside(slot, place, width) ? 0.0F : WHEEL_WORTH;

            for (uint32_t j = 0U; j < count; j++) {
                const float off = off_arc(&strays[j], place);
                votes += (off < ON_ARC) ? ((1.0F + ON_ARC) - off) : 0.0F;
            }
            if (votes > most) {
                most = votes;
                *busiest = place;
            }
        }
    }
    return most;
}

void cornu_slot_find_things(cornu_slot *slot, const cornu_pings *pings,
                            const cornu_vehicle *vehicle)
{
    stray strays[MOST_STRAYS];
    uint32_t count = gather_strays(slot, pings, vehicle->width, strays);
    cornu_point place = {0.0F, 0.0F};

    slot->thing_count = 0U;
    while ((slot->thing_count < CORNU_SLOT_THINGS) &&
           (busiest_place(slot, vehicle->width, strays, count, &place) >=
            (THING_ECHOES + (CHANCE_SHARE * (float)count)))) {
        uint32_t kept = 0U;

        if (is_inside(slot, place, vehicle->width)) {
            slot->things[slot->thing_count] = place;
            slot->thing_count++;
        }
        for (uint32_t i = 0U; i < count; i++) {
            if (off_arc(&strays[i], place) > SAME_THING) {
                strays[kept] = strays[i];
                kept++;
            }
        }
        count = kept;
    }
}
