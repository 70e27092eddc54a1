#include "supervisor/slot_detection.h"

#include "sense/bearing.h"
#include "sense/slot_survey.h"
#include "supervisor/start_point.h"

#define UNLOCATED 5U     /* of the newest pings of a sensor, that wait for those after them */
#define SHOWING_LAG 24U  /* the same for the whole log */
#define SURE_RANGE 0.75F /* of a sensor's greatest: beyond it a hedge or a corner may be silent */
#define COLD_AIR 0.062F  /* the share by which a range may read long, at -15 degrees */
#define FAR_LENGTHS 2.0F /* behind the car, from which the far side narrows the road */
#define LEAST_GAP_LENGTHS 0.5F     /* a shorter gap between parallel cars is not reported */
#define LEAST_GAP_WIDTHS 0.8F      /* nor is a narrower one between bays */
#define OPEN_LENGTHS 1.95F         /* of free row that make a parallel slot with one neighbour */
#define OPEN_WIDTHS 3.6F           /* the same for a bay */
#define OPEN_ANGLED_WIDTHS 4.6F    /* and for an angled one, whose next car may begin unheard */
#define SETTLED_WIDTHS 0.7F        /* of the front neighbour, that must be heard before measuring */
#define SETTLED_ANGLED_WIDTHS 1.2F /* there, to take in both corners of its end */
#define LIKELY_FROM 0.7F           /* of the length that a slot needs */
#define LAST_POINT 0.01F /* m before a gap's end, so that the next begins with that neighbour */

typedef struct {
    float road;     /* m from the row's line to the nearest of it */
    float heard_to; /* x of the foremost of it */
} far_side;

static far_side look_across(const cornu_slot_detection *detection, cornu_view row)
{
    const cornu_config *config = detection->config;
    const uint32_t count = cornu_fewer(detection->far.count, CORNU_FAR_POINTS);
    const float flank = (0.5F * config->vehicle.width) - cornu_view_to_local(row, detection->car).y;
    const float reach = (detection->far_sensor < CORNU_MAX_SONARS)
                            ? (SURE_RANGE * config->sonars[detection->far_sensor].max_range)
                            : (0.5F * config->vehicle.width);
    far_side far = {flank + reach, -FLT_MAX};

    for (uint32_t i = 0U; i < count; i++) {
        const cornu_point point = cornu_view_point_to_local(row, detection->far.points[i]);
        if (point.x > (-FAR_LENGTHS * config->vehicle.length)) {
            far = (far_side){cornu_min(far.road, -point.y), cornu_max(far.heard_to, point.x)};
        }
    }
    far.road -= detection->spec.knows_sound ? 0.0F : (COLD_AIR * (far.road - flank));
    return far;
}

/* Beyond the last car, a kerb or a far side that ends too marks a junction or the street's end. */
static bool street_has_ended(const cornu_slot_detection *detection, cornu_row_gap gap, far_side far)
{
    const cornu_slot *slot = &detection->slot;
    const cornu_vehicle *vehicle = &detection->config->vehicle;
    const float needed = cornu_parked_size(vehicle, slot->kind);

    if (gap.has_front) {
        return false;
    }
    if (slot->back.heard && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        return slot->back.ends < (slot->goal.x + vehicle->wheelbase);
    }
    return detection->street.kerb_heard ||
           ((far.heard_to > -FLT_MAX) && (far.heard_to < (gap.rear + needed)));
}

static void measure_gap(cornu_slot_detection *detection, const cornu_cloud *cloud,
                        cornu_pings *pings, cornu_row_gap gap, far_side far)
{
    cornu_slot *slot = &detection->slot;

    cornu_slot_measure(slot, cloud, pings, gap, &detection->config->vehicle, &detection->spec);
    slot->road = far.road;
    if (street_has_ended(detection, gap, far)) {
        slot->finding = CORNU_FINDING_NONE;
    }
    if (slot->finding == CORNU_FINDING_FITS) {
        detection->start = cornu_start_point(slot, &detection->config->vehicle, detection->car,
                                             detection->spec.margin);
    } else {
        detection->street.judged_to = detection->slot_end;
    }
    if (slot->back.heard && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        detection->street.kerb_heard = true;
    }
}

/* The stretch of the row whose echoes have all been located. */
static cornu_row_gap stretch_heard(const cornu_slot_detection *detection, const cornu_pings *pings)
{
    cornu_row_gap heard = {-FLT_MAX, -FLT_MAX, false, false};
    uint32_t index = pings->count;
    uint32_t newest = 0U;

    while ((index > 0U) && (newest < UNLOCATED)) {
        index--;
        newest += (cornu_pings_sensor(pings, index) == detection->front_sensor) ? 1U : 0U;
    }
    heard.front = cornu_pings_at(pings, index).place.origin.x;
    if (pings->count < detection->log.count) {
        heard.rear = cornu_pings_at(pings, 0U).place.origin.x;
    }
    return heard;
}

static void consider_next_gap(cornu_slot_detection *detection, const cornu_cloud *cloud,
                              cornu_pings *pings, far_side far)
{
    const cornu_vehicle *vehicle = &detection->config->vehicle;
    const bool parallel = detection->spec.kind == CORNU_SLOT_KIND_PARALLEL;
    const bool angled = detection->spec.kind == CORNU_SLOT_KIND_ANGLED;
    const float size = cornu_parked_size(vehicle, detection->spec.kind);
    const cornu_row_gap heard = stretch_heard(detection, pings);
    const float from = cornu_max(
        cornu_view_point_to_local(cloud->view, detection->street.judged_to).x, heard.rear);
    const cornu_row_gap gap =
        cornu_row_first_gap(cloud, cornu_row_depth_for(vehicle, detection->spec.kind), from,
                            heard.front, size * (parallel ? LEAST_GAP_LENGTHS : LEAST_GAP_WIDTHS));
    const float length = gap.front - gap.rear;
    const float open_bay = angled ? OPEN_ANGLED_WIDTHS : OPEN_WIDTHS;
    const float settled = vehicle->width * (angled ? SETTLED_ANGLED_WIDTHS : SETTLED_WIDTHS);
    const bool is_long = length > (size * (parallel ? OPEN_LENGTHS : open_bay));
    const bool is_settled = (detection->scope == CORNU_SCOPE_FINAL) ||
                            (gap.has_front ? (heard.front > (gap.front + settled)) : is_long);

    detection->slot_end = cornu_view_point_to_world(cloud->view, gap.front - LAST_POINT, 0.0F);
    if (!gap.has_rear && !gap.has_front) {
        return;
    }
    if (!is_settled) {
        const float share = length / (size + detection->spec.least_spare);
        detection->likelihood =
            cornu_clamp((share - LIKELY_FROM) / (1.0F - LIKELY_FROM), 0.0F, 1.0F);
    } else if (gap.has_rear || is_long || (detection->scope == CORNU_SCOPE_FINAL)) {
        measure_gap(detection, cloud, pings, gap, far);
    } else {
        detection->street.judged_to = detection->slot_end; /* too little of it was seen */
    }
}

static void locate_for_display(cornu_slot_detection *detection, const cornu_pings *pings,
                               cornu_view view)
{
    const uint32_t fresh =
        cornu_fewer(detection->log.count - detection->street.shown, pings->count);

    detection->echo_count = 0U;
    for (uint32_t age = fresh; age > SHOWING_LAG; age--) {
        const uint32_t index = pings->count - age;
        cornu_point source;

        if ((detection->echo_count < CORNU_SHOWN_ECHOES) &&
            cornu_has_sensor(detection->abeam, cornu_pings_sensor(pings, index)) &&
            cornu_locate_echo(pings, index, &source)) {
            detection->echoes[detection->echo_count] =
                cornu_view_point_to_world(view, source.x, source.y);
            detection->echo_count++;
        }
        detection->street.shown = detection->log.count - SHOWING_LAG;
    }
}

void cornu_slot_detection_take_map(cornu_slot_detection *detection, const cornu_street_map *map)
{
    detection->log = map->log;
    detection->abeam = map->abeam;
    detection->front_sensor = map->front_sensor;
    detection->far = map->far;
    detection->far_sensor = map->far_sensor;
}

void cornu_slot_detection_run(cornu_slot_detection *detection)
{
    cornu_row *row = &detection->street.row;
    const cornu_view abreast = {{detection->car.x, detection->car.y, row->line.heading},
                                detection->spec.side};
    cornu_pings pings = cornu_pings_of(&detection->log, detection->config, abreast);
    cornu_cloud cloud;

    locate_for_display(detection, &pings, abreast);
    cornu_cloud_fill(&cloud, &pings, detection->abeam, abreast);
    cornu_row_fit(row, &cloud, &detection->config->vehicle, detection->spec.kind);
    cornu_pings_look_from(&pings, cloud.view);

    const far_side far = look_across(detection, cloud.view);
    detection->road = far.road;
    detection->likelihood = 0.0F;
    detection->slot.finding = CORNU_FINDING_NONE;
    if (row->known && (pings.count > 0U) && (detection->scope != CORNU_SCOPE_ROW)) {
        consider_next_gap(detection, &cloud, &pings, far);
    }
}
