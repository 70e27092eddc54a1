#include "sense/correction.h"

#include "sense/alignment.h"
#include "sense/cone.h"

#define SIDES 3U /* rear, front, back */
#define BACK 2U

/* Standard deviations. */
#define PLACE_ERROR 0.04F         /* m at the start of the manoeuvre */
#define KERB_HEADING_ERROR 0.004F /* rad */
#define BAY_HEADING_ERROR 0.015F  /* rad: a bay's sides are heard badly from the road */
#define LENGTH_ERROR 0.05F        /* m */
#define HIDDEN_ERROR 0.12F        /* m, of a face that was only guessed */
#define PLACE_DRIFT 0.01F         /* m after one metre */
#define HEADING_DRIFT 0.001F      /* rad after one metre */
#define ECHO_ERROR 0.05F          /* m: the noise, and the ways in which a car is not a box */

#define GATE 3.0F        /* standard deviations, beyond which an echo is of something else */
#define APART 0.2F       /* m by which the side that is heard must be nearer than the next */
#define URGENT 0.1F      /* m of error at the body, that is worth a halt of its own */
#define RIM_SLACK 0.06F  /* rad within the cone, that the square line to a side must lie */
#define NEAR_SLACK 0.05F /* m beyond a sensor's least range, below which readings are clipped */
#define FLAT_SHARE 0.8F  /* of our own car's size, to which a neighbour's side is surely there */

/* A side of the U, and the stretch of it that is flat for certain. */
typedef struct {
    cornu_edge edge;
    cornu_point normal; /* into the obstacle */
    float flat_from;    /* along y for a neighbour, and along x for the back */
    float flat_to;
} slot_side;

static slot_side side_of(const cornu_slot *slot, uint32_t which, const cornu_vehicle *vehicle)
{
    const float rear = slot->neighbours[0].face;
    const float front = slot->neighbours[1].face;
    const bool parallel = slot->kind == CORNU_SLOT_KIND_PARALLEL;

    if (which == BACK) {
        return (slot_side){{{rear, slot->back}, {front, slot->back}},
                           {0.0F, 1.0F},
                           rear,
                           (parallel && slot->has_back) ? front : rear};
    }
    const cornu_neighbour *neighbour = &slot->neighbours[which];
    const float extent = FLAT_SHARE * (parallel ? vehicle->width : vehicle->length);
    return (slot_side){{{neighbour->face, neighbour->shoulder}, {neighbour->face, slot->back}},
                       {(which == 0U) ? -1.0F : 1.0F, 0.0F},
                       neighbour->shoulder + (CORNU_CORNER_WIDTHS * vehicle->width),
                       neighbour->shoulder + (neighbour->present ? extent : 0.0F)};
}

static void observe(cornu_correction *correction, const float row[CORNU_ERROR_STATES], float value)
{
    float gains[CORNU_ERROR_STATES];
    float spread = ECHO_ERROR * ECHO_ERROR;
    float innovation = value;

    for (uint32_t i = 0U; i < CORNU_ERROR_STATES; i++) {
        gains[i] = 0.0F;
        for (uint32_t j = 0U; j < CORNU_ERROR_STATES; j++) {
            gains[i] += correction->covariance[i][j] * row[j];
        }
        spread += row[i] * gains[i];
        innovation -= row[i] * correction->errors[i];
    }
    if ((innovation * innovation) > (GATE * GATE * spread)) {
        return;
    }
    for (uint32_t i = 0U; i < CORNU_ERROR_STATES; i++) {
        correction->errors[i] += (gains[i] * innovation) / spread;
        for (uint32_t j = 0U; j < CORNU_ERROR_STATES; j++) {
            correction->covariance[i][j] -= (gains[i] * gains[j]) / spread;
        }
    }
}

/* The side that a cone meets first, if no other comes near it; else SIDES. */
static uint32_t side_heard(const slot_side sides[SIDES], cornu_axes sensor, float half_angle)
{
    const cornu_point rim = cornu_unit(half_angle + RIM_SLACK);
    float nearest = FLT_MAX;
    float second = FLT_MAX;
    uint32_t heard = SIDES;

    for (uint32_t i = 0U; i < SIDES; i++) {
        const float range =
            cornu_cone_cut_edge(rim, cornu_edge_to_local(sensor, sides[i].edge)).nearest;
        heard = (range < nearest) ? i : heard;
        second = cornu_clamp(range, nearest, second);
        nearest = cornu_min(nearest, range);
    }
    return ((second - nearest) > APART) ? heard : SIDES;
}

static void use_echo(cornu_correction *correction, const cornu_slot *slot,
                     const slot_side sides[SIDES], const cornu_sonar *sonar,
                     const cornu_sonar_reading *reading)
{
    const cornu_axes axes = cornu_axes_of(slot->view.pose);
    cornu_axes sensor = {
        cornu_to_local(axes, reading->place.origin),
        cornu_rotate(reading->place.axis, (cornu_point){axes.axis.x, -axes.axis.y})};
    sensor.origin.y *= slot->view.side;
    sensor.axis.y *= slot->view.side;

    const uint32_t which = side_heard(sides, sensor, sonar->half_angle);
    if (which == SIDES) {
        return;
    }
    const slot_side *side = &sides[which];
    const float foot = (which == BACK) ? sensor.origin.x : sensor.origin.y;
    const float expected = cornu_dot(side->normal, cornu_between(sensor.origin, side->edge.a));

    if ((cornu_dot(side->normal, sensor.axis) > cornu_cos(sonar->half_angle - RIM_SLACK)) &&
        (foot > side->flat_from) && (foot < side->flat_to) &&
        (cornu_min(expected, reading->echo) > (sonar->min_range + NEAR_SLACK))) {
        const float row[CORNU_ERROR_STATES] = {-side->normal.x, -side->normal.y,
                                               cornu_cross(side->normal, sensor.origin),
                                               (which == BACK) ? 0.0F : 0.5F};
        observe(correction, row, reading->echo - expected);
    }
}

void cornu_correction_begin(cornu_correction *correction, const cornu_slot *slot)
{
    const bool closed = slot->neighbours[0].present && slot->neighbours[1].present;
    const float deviations[CORNU_ERROR_STATES] = {
        PLACE_ERROR, PLACE_ERROR,
        (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? KERB_HEADING_ERROR : BAY_HEADING_ERROR,
        closed ? LENGTH_ERROR : 0.0F};

    *correction = (cornu_correction){.errors = {0.0F}};
    for (uint32_t i = 0U; i < CORNU_ERROR_STATES; i++) {
        correction->covariance[i][i] = deviations[i] * deviations[i];
    }
    /* If one face is not where it was guessed, the length changes and the middle moves. */
    if (slot->neighbours[0].hidden || slot->neighbours[1].hidden) {
        const float variance = HIDDEN_ERROR * HIDDEN_ERROR;
        const float share = slot->neighbours[0].hidden ? 0.5F : -0.5F;

        correction->covariance[0][0] += closed ? (0.25F * variance) : variance;
        correction->covariance[3][3] += closed ? variance : 0.0F;
        correction->covariance[0][3] = closed ? (share * variance) : 0.0F;
        correction->covariance[3][0] = correction->covariance[0][3];
    }
}

void cornu_correction_update(cornu_correction *correction, const cornu_slot *slot,
                             const cornu_config *config, const cornu_ranges *ranges, float travel)
{
    const slot_side sides[SIDES] = {side_of(slot, 0U, &config->vehicle),
                                    side_of(slot, 1U, &config->vehicle),
                                    side_of(slot, BACK, &config->vehicle)};

    correction->covariance[0][0] += PLACE_DRIFT * PLACE_DRIFT * cornu_abs(travel);
    correction->covariance[1][1] += PLACE_DRIFT * PLACE_DRIFT * cornu_abs(travel);
    correction->covariance[2][2] += HEADING_DRIFT * HEADING_DRIFT * cornu_abs(travel);
    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        if (ranges->sensors[i].fresh && ranges->sensors[i].confirmed) {
            use_echo(correction, slot, sides, &config->sonars[i], &ranges->sensors[i]);
        }
    }
}

bool cornu_correction_is_urgent(const cornu_correction *correction, const cornu_vehicle *vehicle)
{
    const float *errors = correction->errors;
    return (cornu_hypot(errors[0], errors[1]) + (0.5F * cornu_abs(errors[3])) +
            (0.5F * vehicle->length * cornu_abs(errors[2]))) > URGENT;
}

void cornu_correction_apply(cornu_correction *correction, cornu_slot *slot, cornu_pose *pose)
{
    float *errors = correction->errors;
    const cornu_pose error = {errors[0], errors[1], errors[2]};

    *pose = cornu_view_to_world(slot->view,
                                cornu_pose_compose(error, cornu_view_to_local(slot->view, *pose)));
    pose->heading = cornu_wrap(pose->heading);
    slot->neighbours[0].face -= 0.5F * errors[3];
    slot->neighbours[1].face += 0.5F * errors[3];
    for (uint32_t i = 0U; i < CORNU_ERROR_STATES; i++) {
        errors[i] = 0.0F;
    }
}
