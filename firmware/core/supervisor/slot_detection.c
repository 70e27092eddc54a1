#include "supervisor/slot_detection.h"

#include "sense/alignment.h"
#include "supervisor/start_point.h"

#define MEMORY_LENGTHS 3.0F    /* behind the car, to which the map is sure to be complete */
#define FAR_LENGTHS 2.0F       /* behind the car, from which the far side narrows the road */
#define LEAST_GAP_LENGTHS 0.5F /* a shorter gap between parallel cars is not reported */
#define LEAST_GAP_WIDTHS 0.8F  /* nor is a narrower one between bays */
#define OPEN_LENGTHS 1.95F     /* of free row that make a parallel slot with one neighbour */
#define OPEN_WIDTHS 3.6F       /* the same for a bay */
#define SETTLED_WIDTHS 0.7F    /* of the front neighbour, that must be heard before measuring */
#define LIKELY_FROM 0.7F       /* of the length that a slot needs */
#define LAST_POINT 0.01F /* m before a gap's end, so that the next begins with that neighbour */

typedef struct {
    float road;     /* m from the row's line to the nearest of it */
    float heard_to; /* x of the foremost of it */
} far_side;

static far_side look_across(const cornu_slot_detection *detection, cornu_view row)
{
    const uint32_t count =
        (detection->far.count < CORNU_FAR_POINTS) ? detection->far.count : CORNU_FAR_POINTS;
    far_side far = {detection->far_reach - cornu_view_to_local(row, detection->car).y, -FLT_MAX};

    for (uint32_t i = 0U; i < count; i++) {
        const cornu_point point = cornu_view_point_to_local(row, detection->far.points[i]);
        if (point.x > (-FAR_LENGTHS * detection->vehicle->length)) {
            far = (far_side){cornu_min(far.road, -point.y), cornu_max(far.heard_to, point.x)};
        }
    }
    return far;
}

/* Beyond the last car, a kerb or a far side that ends too marks a junction or the street's end. */
static bool street_has_ended(const cornu_slot_detection *detection, cornu_row_gap gap, far_side far)
{
    const cornu_slot *slot = &detection->slot;
    const cornu_vehicle *vehicle = detection->vehicle;
    const float needed = cornu_parked_size(vehicle, slot->kind);

    if (gap.has_front) {
        return false;
    }
    if (slot->has_back && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        return slot->back_ends < (slot->goal.x + vehicle->wheelbase);
    }
    return detection->street.kerb_heard ||
           ((far.heard_to > -FLT_MAX) && (far.heard_to < (gap.rear + needed)));
}

static void measure_gap(cornu_slot_detection *detection, cornu_cloud *cloud, cornu_row_gap gap,
                        far_side far)
{
    cornu_slot *slot = &detection->slot;

    cornu_slot_measure(slot, cloud, gap, detection->vehicle, &detection->spec);
    slot->road = far.road;
    if (street_has_ended(detection, gap, far)) {
        slot->finding = CORNU_FINDING_NONE;
    }
    if (slot->finding == CORNU_FINDING_FITS) {
        detection->start =
            cornu_start_point(slot, detection->vehicle, detection->car, detection->spec.margin);
    } else {
        detection->street.judged_to = detection->slot_end;
    }
    if (slot->has_back && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        detection->street.kerb_heard = true;
    }
}

static void consider_next_gap(cornu_slot_detection *detection, cornu_cloud *cloud, far_side far)
{
    const cornu_vehicle *vehicle = detection->vehicle;
    const bool parallel = detection->spec.kind == CORNU_SLOT_KIND_PARALLEL;
    const float size = cornu_parked_size(vehicle, detection->spec.kind);
    const float from =
        cornu_max(cornu_view_point_to_local(cloud->view, detection->street.judged_to).x,
                  -MEMORY_LENGTHS * vehicle->length);
    const float to = cornu_view_point_to_local(cloud->view, detection->seen_to).x;
    const cornu_row_gap gap =
        cornu_row_first_gap(cloud, cornu_row_depth(vehicle), from, to,
                            size * (parallel ? LEAST_GAP_LENGTHS : LEAST_GAP_WIDTHS));
    const float length = gap.front - gap.rear;
    const bool is_long = length > (size * (parallel ? OPEN_LENGTHS : OPEN_WIDTHS));
    const bool is_settled =
        (detection->scope == CORNU_SCOPE_FINAL) ||
        (gap.has_front ? (to > (gap.front + (SETTLED_WIDTHS * vehicle->width))) : is_long);

    detection->slot_end = cornu_view_point_to_world(cloud->view, gap.front - LAST_POINT, 0.0F);
    if (!gap.has_rear && !gap.has_front) {
        return;
    }
    if (!is_settled) {
        const float share = length / (size + detection->spec.least_spare);
        detection->likelihood =
            cornu_clamp((share - LIKELY_FROM) / (1.0F - LIKELY_FROM), 0.0F, 1.0F);
    } else if (gap.has_rear || is_long || (detection->scope == CORNU_SCOPE_FINAL)) {
        measure_gap(detection, cloud, gap, far);
    } else {
        detection->street.judged_to = detection->slot_end; /* too little of it was seen */
    }
}

void cornu_slot_detection_run(cornu_slot_detection *detection)
{
    cornu_row *row = &detection->street.row;
    const cornu_pose abreast = {detection->car.x, detection->car.y, row->line.heading};
    cornu_cloud cloud;

    cornu_cloud_fill(&cloud, detection->map, detection->count,
                     (cornu_view){abreast, detection->spec.side});
    cornu_row_fit(row, &cloud, detection->vehicle, detection->spec.kind);

    const far_side far = look_across(detection, cloud.view);
    detection->road = far.road;
    detection->likelihood = 0.0F;
    detection->slot.finding = CORNU_FINDING_NONE;
    if (row->known && (detection->scope != CORNU_SCOPE_ROW)) {
        consider_next_gap(detection, &cloud, far);
    }
}
