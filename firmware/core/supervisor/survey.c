#include "supervisor/survey.h"

#include "sense/alignment.h"
#include "supervisor/start_point.h"

#define MEMORY_LENGTHS 3.0F  /* behind the car, to which the map is sure to be complete */
#define FAR_LENGTHS 2.0F     /* behind the car, from which the far side narrows the road */
#define NOTABLE_LENGTHS 0.5F /* a shorter gap between parallel cars is not worth a mention... */
#define NOTABLE_WIDTHS 0.8F  /* ...nor a narrower one between bays */
#define OPEN_LENGTHS 1.95F   /* of free row that make a parallel slot with one neighbour... */
#define OPEN_WIDTHS 3.6F     /* ...and a bay */
#define SETTLED_WIDTHS 0.7F  /* of the front neighbour, that must be heard before measuring */
#define APPEAL_BEGINS 0.7F   /* of the length that a slot needs */
#define LAST_POINT 0.01F     /* m before a gap's end, so that the next begins with that neighbour */

typedef struct {
    float road;     /* m from the row's line to the nearest of it */
    float heard_to; /* x of the foremost of it */
} far_side;

static far_side look_across(const cornu_survey *survey, cornu_view row)
{
    const uint32_t count =
        (survey->far.count < CORNU_FAR_POINTS) ? survey->far.count : CORNU_FAR_POINTS;
    far_side far = {survey->hearing - cornu_view_to_local(row, survey->car).y, -FLT_MAX};

    for (uint32_t i = 0U; i < count; i++) {
        const cornu_point point = cornu_view_point_to_local(row, survey->far.points[i]);
        if (point.x > (-FAR_LENGTHS * survey->vehicle->length)) {
            far = (far_side){cornu_min(far.road, -point.y), cornu_max(far.heard_to, point.x)};
        }
    }
    return far;
}

/* Beyond the last car, a kerb or a far side that ends too marks a junction or the street's end. */
static bool street_has_ended(const cornu_survey *survey, cornu_row_gap gap, far_side far)
{
    const cornu_slot *slot = &survey->slot;
    const cornu_vehicle *vehicle = survey->vehicle;
    const float needed = cornu_parked_size(vehicle, slot->kind);

    if (gap.has_front) {
        return false;
    }
    if (slot->has_back && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        return slot->back_ends < (slot->goal.x + vehicle->wheelbase);
    }
    return survey->notes.kerb_heard ||
           ((far.heard_to > -FLT_MAX) && (far.heard_to < (gap.rear + needed)));
}

static void judge(cornu_survey *survey, cornu_cloud *cloud, cornu_row_gap gap, far_side far)
{
    cornu_slot *slot = &survey->slot;

    cornu_slot_measure(slot, cloud, gap, survey->vehicle, &survey->wish);
    slot->road = far.road;
    if (street_has_ended(survey, gap, far)) {
        slot->finding = CORNU_FINDING_NONE;
    }
    if (slot->finding == CORNU_FINDING_FITS) {
        survey->start = cornu_start_point(slot, survey->vehicle, survey->car, survey->wish.margin);
    } else {
        survey->notes.judged_to = survey->slot_end;
    }
    if (slot->has_back && (slot->kind == CORNU_SLOT_KIND_PARALLEL)) {
        survey->notes.kerb_heard = true;
    }
}

static void consider_next_gap(cornu_survey *survey, cornu_cloud *cloud, far_side far)
{
    const cornu_vehicle *vehicle = survey->vehicle;
    const bool parallel = survey->wish.kind == CORNU_SLOT_KIND_PARALLEL;
    const float size = cornu_parked_size(vehicle, survey->wish.kind);
    const float from = cornu_max(cornu_view_point_to_local(cloud->view, survey->notes.judged_to).x,
                                 -MEMORY_LENGTHS * vehicle->length);
    const float to = cornu_view_point_to_local(cloud->view, survey->seen_to).x;
    const cornu_row_gap gap =
        cornu_row_first_gap(cloud, cornu_row_depth(vehicle), from, to,
                            size * (parallel ? NOTABLE_LENGTHS : NOTABLE_WIDTHS));
    const float length = gap.front - gap.rear;
    const bool is_long = length > (size * (parallel ? OPEN_LENGTHS : OPEN_WIDTHS));
    const bool is_settled =
        (survey->scope == CORNU_SCOPE_FINAL) ||
        (gap.has_front ? (to > (gap.front + (SETTLED_WIDTHS * vehicle->width))) : is_long);

    survey->slot_end = cornu_view_point_to_world(cloud->view, gap.front - LAST_POINT, 0.0F);
    if (!gap.has_rear && !gap.has_front) {
        return;
    }
    if (!is_settled) {
        const float share = length / (size + survey->wish.least_spare);
        survey->appeal = cornu_clamp((share - APPEAL_BEGINS) / (1.0F - APPEAL_BEGINS), 0.0F, 1.0F);
    } else if (gap.has_rear || is_long || (survey->scope == CORNU_SCOPE_FINAL)) {
        judge(survey, cloud, gap, far);
    } else {
        survey->notes.judged_to = survey->slot_end; /* too little of it was seen */
    }
}

void cornu_survey_run(cornu_survey *survey)
{
    cornu_row *row = &survey->notes.row;
    const cornu_pose abreast = {survey->car.x, survey->car.y, row->line.heading};
    cornu_cloud cloud;

    cornu_cloud_fill(&cloud, survey->map, survey->count, (cornu_view){abreast, survey->wish.side});
    cornu_row_fit(row, &cloud, survey->vehicle, survey->wish.kind);

    const far_side far = look_across(survey, cloud.view);
    survey->road = far.road;
    survey->appeal = 0.0F;
    survey->slot.finding = CORNU_FINDING_NONE;
    if (row->known && (survey->scope != CORNU_SCOPE_ROW)) {
        consider_next_gap(survey, &cloud, far);
    }
}
