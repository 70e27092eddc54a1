#include "sense/slot_fit.h"

#include <string.h>

#include "sense/least_squares.h"
#include "sense/slot_echo.h"

/* The unknowns: five of each neighbour, and then the rest. */
#define FACE 0U
#define SHOULDER 1U
#define YAW 2U
#define RADIUS 3U
#define SIZE 4U
#define EACH_NEIGHBOUR 5U
#define BACK_LEVEL 10U
#define BACK_YAW 11U
#define SOUND 12U
#define DRIFT_X 13U
#define DRIFT_Y 14U
#define DRIFT_HEADING 15U
#define MOST_TERMS 9U

#define ROUNDS 4U
#define OUTLIER 0.06F  /* m: an echo that is this far off counts half */
#define UNRELATED 0.4F /* m: and this far, not at all */
#define GLANCING 0.88F /* the cosine of the flattest angle at which a face itself may answer */
#define HOLLOW 8.0F /* times the variance, for an echo from inside the box round what is no car */
#define MOST_ASKEW 0.075F       /* rad between two cars... */
#define MOST_TURNED 0.2F        /* ...or from the slot's first direction */
#define MOST_DRIFT_LENGTHS 2.5F /* of the way in: shuffling adds little */
#define OWN_SHARE 0.75F         /* of a neighbour's size */
#define WHOLE_SHARE 1.04F
#define CLIPPED 0.03F /* m beyond a sensor's least range, within which the truth may be nearer */
#define STALE_PINGS 120.0F /* later ones, after which a ping on the way in counts half */
#define HEIGHT_VOTES 2.0F  /* more echoes must call the back low than tall... */
#define HEIGHT_RANGE 2.5F  /* ...of those from within so many metres, where either can be told */

/* Standard deviations. */
#define ECHO_ERROR 0.035F   /* m: the noise, and the ways in which a car is not a box */
#define RIM_ERROR 0.06F     /* rad, of where a cone ends */
#define RADIUS_ERROR 0.09F  /* car widths */
#define UNLIKE_ERROR 0.045F /* the same between the two neighbours' radii */
#define CORNER_ERROR 0.035F /* car widths, of where an angled car's outermost corner was heard */
#define SIZE_ERROR 0.07F    /* of a neighbour's size */
#define ASKEW_ERROR 0.025F  /* rad between the two neighbours */
#define SQUARE_ERROR 0.04F  /* rad from the row's direction, or from square to it */
#define LEAN_ERROR 0.08F    /* rad from the lean that was found */
#define SOUND_ERROR 0.035F  /* air from -15 to 35 degrees */
#define KNOWN_SOUND_ERROR 0.008F
#define PLACE_DRIFT 0.008F    /* m for each metre */
#define HEADING_DRIFT 0.0012F /* rad for each metre */
#define STEP_ERROR 0.3F /* m or rad of one round's change, so that every unknown has a value */

#define MOST_RADIUS 0.28F /* car widths */
#define MOST_YAW 0.35F    /* rad */
#define MOST_SOUND 0.1F

static void expect(cornu_least_squares *system, uint32_t unknown, float change, float error)
{
    const cornu_term term = {unknown, 1.0F};
    cornu_least_squares_add(system, &term, 1U, change, 1.0F / (error * error));
}

static void expect_usual_car(cornu_least_squares *system, const cornu_slot *slot, uint32_t which,
                             const cornu_vehicle *vehicle)
{
    const cornu_neighbour *car = &slot->neighbours[which];
    const uint32_t first = EACH_NEIGHBOUR * which;
    const float size = cornu_parked_size(vehicle, slot->kind);
    const float rounding = cornu_outward(which) * car->unheard;
    const cornu_term last[] = {{first + FACE, 1.0F}, {first + RADIUS, rounding}, {DRIFT_X, -1.0F}};
    const float miss = (car->last_heard + slot->drift.x) - car->face - (rounding * car->radius);

    cornu_least_squares_add(system, last, 3U, miss,
                            1.0F / ((car->last_error * car->last_error) + (0.1F * miss * miss)));
    expect(system, first + YAW, -car->yaw,
           (slot->kind == CORNU_SLOT_KIND_ANGLED) ? LEAN_ERROR : SQUARE_ERROR);
    if (car->is_car && car->leans_over) {
        const cornu_term far[] = {
            {first + FACE, 1.0F}, {first + SIZE, cornu_outward(which)}, {DRIFT_X, -1.0F}};
        const float error = CORNER_ERROR * vehicle->width;

        cornu_least_squares_add(system, far, 3U,
                                (car->first_heard + slot->drift.x) -
                                    (car->face + (cornu_outward(which) * car->size)),
                                1.0F / (error * error));
    }
    if (car->is_car) {
        expect(system, first + RADIUS, (CORNU_USUAL_RADIUS * vehicle->width) - car->radius,
               RADIUS_ERROR * vehicle->width);
        expect(system, first + SIZE, size - car->size, SIZE_ERROR * size);
    }
}

static void expect_usual_slot(cornu_least_squares *system, const cornu_slot *slot,
                              const cornu_vehicle *vehicle, const cornu_slot_spec *spec,
                              float driven)
{
    const cornu_neighbour *cars = slot->neighbours;
    const cornu_term askew[] = {{YAW, 1.0F}, {EACH_NEIGHBOUR + YAW, -1.0F}};
    const cornu_term unlike[] = {{RADIUS, 1.0F}, {EACH_NEIGHBOUR + RADIUS, -1.0F}};
    const float way = cornu_min(driven + vehicle->length, MOST_DRIFT_LENGTHS * vehicle->length);

    for (uint32_t i = 0U; i < CORNU_UNKNOWNS; i++) {
        expect(system, i, 0.0F, STEP_ERROR);
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        if (cars[i].present) {
            expect_usual_car(system, slot, i, vehicle);
        }
    }
    cornu_least_squares_add(system, askew, 2U, cars[1].yaw - cars[0].yaw,
                            1.0F / (ASKEW_ERROR * ASKEW_ERROR));
    if (cars[0].is_car && cars[1].is_car) {
        const float error = UNLIKE_ERROR * vehicle->width;
        cornu_least_squares_add(system, unlike, 2U, cars[1].radius - cars[0].radius,
                                1.0F / (error * error));
    }
    if (slot->kind != CORNU_SLOT_KIND_PARALLEL) {
        expect(system, BACK_YAW, 0.0F, ASKEW_ERROR); /* too little of it is heard to turn it */
    }
    expect(system, SOUND, 1.0F - slot->sound, spec->knows_sound ? KNOWN_SOUND_ERROR : SOUND_ERROR);
    expect(system, DRIFT_X, -slot->drift.x, PLACE_DRIFT * way);
    expect(system, DRIFT_Y, -slot->drift.y, PLACE_DRIFT * way);
    expect(system, DRIFT_HEADING, -slot->drift.heading, HEADING_DRIFT * way);
}

/* How each unknown of a side closes the gap to an arc. Returns the number of terms. */
static uint32_t terms_of_side(const cornu_slot *slot, uint32_t side, const cornu_touch *touch,
                              cornu_term terms[MOST_TERMS])
{
    const cornu_point normal = touch->normal;

    if (side == CORNU_SLOT_BACK) {
        const cornu_point arm = {touch->point.x, touch->point.y - slot->back.level};

        terms[0] = (cornu_term){BACK_LEVEL, normal.y};
        terms[1] = (cornu_term){BACK_YAW, cornu_cross(arm, normal)};
        return 2U;
    }
    const cornu_neighbour *car = &slot->neighbours[side];
    const uint32_t first = EACH_NEIGHBOUR * side;
    const cornu_point arm = cornu_between((cornu_point){car->face, car->shoulder}, touch->point);
    const cornu_point own = cornu_rotate(normal, cornu_small_unit(-car->yaw));

    terms[0] = (cornu_term){first + FACE, normal.x};
    terms[1] = (cornu_term){first + SHOULDER, normal.y};
    if (!car->is_car) {
        return 2U;
    }
    terms[2] = (cornu_term){first + YAW, cornu_cross(arm, normal)};
    terms[3] = (cornu_term){first + RADIUS, 1.0F - cornu_abs(own.x) - cornu_abs(own.y)};
    terms[4] = (cornu_term){first + SIZE, cornu_max(cornu_outward(side) * own.x, 0.0F)};
    return 5U;
}

/* Whether the slot describes what is there, where an arc touches it. A neighbour's far end may be
 * the next car, except in an angled row, where the two stand well apart. */
static bool is_described(const cornu_slot *slot, uint32_t side, const cornu_touch *touch)
{
    if (side == CORNU_SLOT_BACK) {
        return (touch->squareness > GLANCING) &&
               (touch->point.x > cornu_face_at(&slot->neighbours[0], touch->point.y)) &&
               (touch->point.x < cornu_face_at(&slot->neighbours[1], touch->point.y));
    }
    const cornu_neighbour *car = &slot->neighbours[side];
    const float across = cornu_outward(side) * (touch->point.x - car->face);

    return across <
           (((car->is_car && (slot->kind == CORNU_SLOT_KIND_ANGLED)) ? WHOLE_SHARE : OWN_SHARE) *
            car->size);
}

/* The side that an echo came from, or CORNU_SLOT_SIDES. An arc may reach into a face that it meets
 * at a glancing angle, for that is silent: the echo is then of a wheel or a corner farther on. */
static uint32_t side_heard(const cornu_slot *slot, const cornu_pings *pings, const cornu_ping *ping,
                           cornu_touch *heard)
{
    const cornu_point rim = cornu_ping_rim(pings, ping);
    const bool is_clipped =
        ping->range < (slot->sound * (pings->sonars[ping->sensor].min_range + CLIPPED));
    float least = UNRELATED;
    uint32_t side = CORNU_SLOT_SIDES;

    for (uint32_t i = 0U; i < CORNU_SLOT_SIDES; i++) {
        const cornu_touch touch = cornu_slot_touch(slot, i, ping, rim);

        if (cornu_abs(touch.gap) < least) {
            const bool is_firm = (touch.squareness > GLANCING) && !is_clipped;
            const bool counts = is_firm || ((touch.gap > 0.0F) && (touch.squareness > 0.0F));

            least = cornu_abs(touch.gap);
            side = (counts && is_described(slot, i, &touch)) ? i : CORNU_SLOT_SIDES;
            *heard = touch;
        }
    }
    return side;
}

/* Returns the echo's vote for a low back. */
static float add_echo(cornu_least_squares *system, const cornu_slot *slot, const cornu_pings *pings,
                      uint32_t index)
{
    const cornu_ping ping = cornu_slot_ping(slot, pings, index);
    cornu_touch touch = {.gap = 0.0F};
    const uint32_t side =
        ping.confirmed ? side_heard(slot, pings, &ping, &touch) : CORNU_SLOT_SIDES;
    if (side == CORNU_SLOT_SIDES) {
        return 0.0F;
    }
    cornu_term terms[MOST_TERMS];
    uint32_t count = terms_of_side(slot, side, &touch, terms);
    const float on_rim = RIM_ERROR * ping.range;
    float variance = (ECHO_ERROR * ECHO_ERROR) +
                     (on_rim * on_rim * (1.0F - (touch.squareness * touch.squareness)));

    /* By the range that is expected: with the noisy one, the fit would gain by shrinking them all.
     */
    terms[count] = (cornu_term){SOUND, ((touch.squareness * ping.range) + touch.gap) / slot->sound};
    count++;
    if (index < pings->from_road) {
        terms[count] = (cornu_term){DRIFT_X, -touch.normal.x};
        terms[count + 1U] = (cornu_term){DRIFT_Y, -touch.normal.y};
        terms[count + 2U] = (cornu_term){DRIFT_HEADING, cornu_cross(touch.normal, touch.point)};
        count += 3U;
    } else {
        const uint32_t later = pings->count - index;
        const float age = (float)later / STALE_PINGS;
        variance *= 1.0F + (age * age);
    }
    if ((side != CORNU_SLOT_BACK) && !slot->neighbours[side].is_car && (touch.gap < 0.0F)) {
        variance *= HOLLOW;
    }
    const float off = touch.gap / OUTLIER;
    cornu_least_squares_add(system, terms, count, touch.gap,
                            1.0F / (variance * (1.0F + (off * off))));

    if ((side != CORNU_SLOT_BACK) || (ping.height == CORNU_HEIGHT_UNKNOWN) ||
        (ping.range > HEIGHT_RANGE) || (cornu_abs(off) > 2.0F)) {
        return 0.0F;
    }
    return (ping.height == CORNU_HEIGHT_LOW) ? 1.0F : -1.0F;
}

static void take_step(cornu_slot *slot, const cornu_least_squares *solved, float width)
{
    const float *change = solved->vector;

    for (uint32_t i = 0U; i < 2U; i++) {
        cornu_neighbour *car = &slot->neighbours[i];
        const uint32_t first = EACH_NEIGHBOUR * i;

        car->face += change[first + FACE];
        car->shoulder += change[first + SHOULDER];
        car->yaw = cornu_clamp(car->yaw + change[first + YAW], -MOST_YAW, MOST_YAW);
        car->radius = cornu_clamp(car->radius + change[first + RADIUS], 0.0F, MOST_RADIUS * width);
        car->size += change[first + SIZE];
        car->doubt =
            car->present ? sqrtf(cornu_abs(solved->matrix[first + FACE][first + FACE])) : 0.0F;
    }
    slot->back.level += change[BACK_LEVEL];
    slot->back.doubt =
        slot->back.heard ? sqrtf(cornu_abs(solved->matrix[BACK_LEVEL][BACK_LEVEL])) : 0.0F;
    slot->back.yaw += change[BACK_YAW];
    slot->sound = cornu_clamp(slot->sound + change[SOUND], 1.0F - MOST_SOUND, 1.0F + MOST_SOUND);
    slot->drift = (cornu_pose){slot->drift.x + change[DRIFT_X], slot->drift.y + change[DRIFT_Y],
                               slot->drift.heading + change[DRIFT_HEADING]};
}

/* What turns out to stand far askew of the row is no car to line up with. */
static void doubt_cars(cornu_slot *slot)
{
    cornu_neighbour *cars = slot->neighbours;
    const uint32_t odd = (cornu_abs(cars[0].yaw) > cornu_abs(cars[1].yaw)) ? 0U : 1U;

    if ((cornu_abs(cars[0].yaw - cars[1].yaw) > MOST_ASKEW) ||
        (cornu_abs(cars[odd].yaw) > MOST_TURNED)) {
        cars[odd].is_car = false;
        cars[odd].yaw = cars[1U - odd].is_car ? cars[1U - odd].yaw : 0.0F;
        cars[odd].radius = 0.0F;
    }
}

void cornu_slot_fit(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle,
                    const cornu_slot_spec *spec, float driven)
{
    float low = 0.0F;

    for (uint32_t round = 0U; round < ROUNDS; round++) {
        cornu_least_squares system;

        (void)memset(&system, 0, sizeof system);
        expect_usual_slot(&system, slot, vehicle, spec, driven);
        low = 0.0F;
        for (uint32_t i = 0U; i < pings->count; i++) {
            low += add_echo(&system, slot, pings, i);
        }
        cornu_least_squares_solve(&system);
        take_step(slot, &system, vehicle->width);
        doubt_cars(slot);
    }
    /* A kerb is not heard from close by, so it stays low after the echoes that said so have gone.
     */
    slot->back.low = spec->clears_kerbs && (low >= (slot->back.low ? 0.0F : HEIGHT_VOTES));
}
