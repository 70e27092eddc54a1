#include "sense/slot_survey.h"

#include "sense/lean.h"
#include "sense/line_fit.h"
#include "sense/slot_contents.h"
#include "sense/slot_fit.h"

#define OWN_SHARE 0.9F   /* of the car's size behind a face, that surely are not the next car */
#define END_WIDTHS 1.35F /* along the row, within which a neighbour has both corners of its end */
#define OPEN_BAY_WIDTHS 2.0F /* that are taken to be free beside a lone neighbour */
#define LEAST_SHARE 0.7F     /* of the car's width: a narrower gap is no bay at all */
#define HEARD_ROUND 0.61F    /* rad: how far round a corner a side sensor usually hears */
#define IN_LINE 0.17F        /* car widths, within which two points are on the same end */
#define ON_LINE 0.22F        /* car widths behind the row's line, that an outermost corner may be */
#define CORNER_WIDTHS 0.45F  /* along the row, over which it is heard */
#define HIDING_LEAN 0.17F    /* rad: a neighbour that leans over the slot by more hides its face */
#define HANDLEBAR_WIDTHS 0.15F /* that a motorbike may then have beyond the last echo */
#define SECOND_CORNER 0.14F    /* car widths from where it is expected, at most */

/* What tells a car from a pole, a pillar or a motorbike. */
#define BREAK_WIDTHS 0.22F /* between two points, that are then of two things */
#define CAR_SHARE 0.55F    /* of its size, for which a car is heard without a break */
#define SLIM_WIDTHS 0.05F  /* the least size of anything */
#define LEAST_SILENCES 2.0F
#define TELLING_SPREAD 0.012F /* m^2: the slope is then good to 0.2 */
#define CORNER_SLOPE 0.7F     /* it is 0 for an end, and 1 for a corner */
#define FLAT_FROM 0.12F /* car widths from the outermost corner, from which an end is flat... */
#define FLAT_TO 0.75F   /* ...and to which */
#define SURE_RANGE 0.9F /* of a sensor's greatest */

/* Standard deviations of where a face is taken to be, in car widths. */
#define HEARD_ERROR 0.04F
#define HIDDEN_ERROR 0.06F

/* Of the points in a patch of the row, the nearest to the slot, in its frame. */
static cornu_point innermost_of(const cornu_cloud *cloud, cornu_patch patch, cornu_axes frame,
                                float outward, float deepest)
{
    cornu_point innermost = {outward * FLT_MAX, 0.0F};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cornu_to_local(frame, cloud->points[i]);

        if (cornu_patch_holds(patch, cloud->points[i]) && (point.y < deepest) &&
            ((outward * point.x) < (outward * innermost.x))) {
            innermost = point;
        }
    }
    return innermost;
}

/* The corner of an angled car that is nearest to the road: the outermost point in a patch of the
 * row, unless that is well beyond the first one that reaches the row's line, and so of the next
 * car. */
static cornu_point outermost_of(const cornu_cloud *cloud, cornu_patch patch, float outward,
                                float width)
{
    const cornu_patch on_line = cornu_cloud_bounds(
        cloud, (cornu_patch){patch.rear, patch.front, -FLT_MAX, ON_LINE * width});
    const float first = (outward > 0.0F) ? on_line.rear : on_line.front;
    cornu_point outermost = {0.0F, FLT_MAX};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];

        if (cornu_patch_holds(patch, point) && (point.y < outermost.y) &&
            (cornu_patch_is_empty(on_line) ||
             (cornu_abs(point.x - first) < (CORNER_WIDTHS * width)))) {
            outermost = point;
        }
    }
    return outermost;
}

/* The y of the nearest to the road of what stands behind a face. The second nearest is less noisy.
 */
static float shoulder_of(const cornu_cloud *cloud, cornu_axes frame, float face, float reach)
{
    float nearest = FLT_MAX;
    float second = FLT_MAX;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cornu_to_local(frame, cloud->points[i]);
        const float share = (point.x - face) / reach;

        if ((share >= 0.0F) && (share <= 1.0F)) {
            second = cornu_clamp(point.y, nearest, second);
            nearest = cornu_min(nearest, point.y);
        }
    }
    return (second < FLT_MAX) ? second : nearest;
}

/* How far the points go on from a face without a break. */
static float unbroken_from(const cornu_cloud *cloud, cornu_axes frame, float face, float outward,
                           const cornu_vehicle *vehicle)
{
    float extent = 0.0F;
    float before = -1.0F;

    while ((extent > before) && (extent < vehicle->length)) {
        before = extent;
        for (uint32_t i = 0U; i < cloud->count; i++) {
            const float across = outward * (cornu_to_local(frame, cloud->points[i]).x - face);

            if ((cloud->points[i].y < cornu_row_depth(vehicle)) &&
                (across < (before + (BREAK_WIDTHS * vehicle->width)))) {
                extent = cornu_max(extent, across);
            }
        }
    }
    return extent;
}

/* In an angled row: whether the sensors were silent where they should have met a car's end
 * squarely, or the ranges kept to the outermost `corner` instead. The pings are in the slot's
 * frame. */
static bool lacks_end(const cornu_slot *slot, uint32_t which, const cornu_pings *pings,
                      cornu_point corner, float width)
{
    cornu_line_fit echoes = {0}; /* how far beyond the end, against how far the corner is */
    float silences = 0.0F;

    for (uint32_t i = 0U; i < pings->count; i++) {
        const cornu_ping ping = cornu_pings_at(pings, i);
        const cornu_sonar *sonar = &pings->sonars[ping.sensor];
        const cornu_point to_corner = cornu_between(ping.place.origin, corner);
        const float along = (cornu_sign(slot->row.heading) * to_corner.x) / width;
        const float of_end = slot->neighbours[which].shoulder - ping.place.origin.y;
        const float of_corner = cornu_hypot(to_corner.x, to_corner.y);

        if ((along < FLAT_FROM) || (along > FLAT_TO) ||
            (of_end > (SURE_RANGE * sonar->max_range)) ||
            (ping.place.axis.y < cornu_cos(sonar->half_angle))) {
            continue;
        }
        if (ping.range > (of_corner + (IN_LINE * width))) {
            silences += 1.0F;
        } else if (ping.range > (of_end - (IN_LINE * width))) {
            cornu_line_fit_add(&echoes, of_corner - of_end, ping.range - of_end);
        } else {
            /* Something nearer hid it. */
        }
    }
    return ((silences >= LEAST_SILENCES) && (silences > echoes.count)) ||
           (cornu_line_fit_slope(&echoes, TELLING_SPREAD) > CORNER_SLOPE);
}

/* A box just round what was heard. */
static cornu_neighbour enclose(const cornu_cloud *cloud, cornu_axes frame, float face,
                               float outward, float extent, float width)
{
    const float size = extent + (SLIM_WIDTHS * width);

    return (cornu_neighbour){.present = true,
                             .face = face,
                             .shoulder = shoulder_of(cloud, frame, face, outward * size),
                             .size = size,
                             .last_heard = face,
                             .last_error = HIDDEN_ERROR * width};
}

/* A first guess at the neighbour that begins at x = `edge` of the row. Its face is hardly ever
 * heard from the road, and lies somewhat beyond the last echo from its corner. */
static void guess_neighbour(cornu_slot *slot, uint32_t which, const cornu_cloud *cloud,
                            const cornu_pings *pings, cornu_pose origin, float edge,
                            const cornu_vehicle *vehicle)
{
    const float outward = cornu_outward(which);
    const float width = vehicle->width;
    const float from = edge - (outward * CORNU_SAME_POINT);
    const float to = edge + (outward * END_WIDTHS * width);
    const cornu_patch patch = {cornu_min(from, to), cornu_max(from, to), -FLT_MAX,
                               cornu_row_depth_for(vehicle, slot->kind)};
    const cornu_axes frame = cornu_axes_of(origin);
    const float overhang = outward * slot->row.heading;
    const cornu_point outermost = cornu_to_local(frame, outermost_of(cloud, patch, outward, width));

    /* Of a car that leans over the slot, what is deeper than its end is on the far flank. */
    const float deepest = (overhang > HIDING_LEAN) ? (outermost.y + (IN_LINE * width)) : FLT_MAX;
    const cornu_point innermost = innermost_of(cloud, patch, frame, outward, deepest);
    cornu_neighbour car = {
        .present = true,
        .is_car = true,
        .radius = CORNU_USUAL_RADIUS * width,
        .size = cornu_parked_size(vehicle, slot->kind),
        .last_heard = innermost.x,
        .last_error = HEARD_ERROR * width,
        .unheard = 1.0F - cornu_cos(cornu_max((CORNU_HALF_PI + overhang) - HEARD_ROUND, 0.0F))};

    car.shoulder = shoulder_of(cloud, frame, innermost.x, outward * OWN_SHARE * car.size);
    car.face = car.last_heard - (outward * car.unheard * car.radius);
    if (overhang > HIDING_LEAN) {
        /* The corner beside the slot is the deeper one, and may have been too weak to hear. */
        const float rounding = car.radius * (1.0F - cornu_sin(overhang));
        const float by_width = outermost.x - (outward * (width - rounding));

        car.leans_over = true;
        car.first_heard = outermost.x + (outward * rounding);
        car.last_error = HIDDEN_ERROR * width;
        if ((outward * (car.face - by_width)) > (SECOND_CORNER * width)) {
            car.face = by_width;
            car.last_heard = by_width;
            car.unheard = 0.0F;
        }
    }
    slot->neighbours[which] = car;

    const float extent = unbroken_from(cloud, frame, innermost.x, outward, vehicle);
    if ((slot->kind == CORNU_SLOT_KIND_ANGLED) ? lacks_end(slot, which, pings, outermost, width)
                                               : (extent < (CAR_SHARE * car.size))) {
        const float hidden = (overhang > HIDING_LEAN) ? (HANDLEBAR_WIDTHS * width) : 0.0F;

        slot->neighbours[which] = enclose(cloud, frame, innermost.x - (outward * hidden), outward,
                                          extent + hidden, width);
    }
}

/* The pings leave in the slot's frame. */
static void guess_slot(cornu_slot *slot, const cornu_cloud *cloud, cornu_pings *pings,
                       cornu_row_gap gap, float lean, const cornu_vehicle *vehicle)
{
    const float reach = cornu_min(0.5F * (gap.front - gap.rear), vehicle->length);
    const cornu_pose origin = {gap.has_rear ? (gap.rear + reach) : (gap.front - reach), 0.0F,
                               -lean};
    const float open = (slot->kind == CORNU_SLOT_KIND_PARALLEL)
                           ? (gap.front - gap.rear)
                           : (OPEN_BAY_WIDTHS * vehicle->width);
    cornu_neighbour *cars = slot->neighbours;

    slot->view = (cornu_view){cornu_view_to_world(cloud->view, origin), cloud->view.side};
    slot->row = cornu_pose_relative(origin, (cornu_pose){origin.x, 0.0F, 0.0F});
    cornu_pings_look_from(pings, slot->view);
    if (gap.has_rear) {
        guess_neighbour(slot, 0U, cloud, pings, origin, gap.rear, vehicle);
    }
    if (gap.has_front) {
        guess_neighbour(slot, 1U, cloud, pings, origin, gap.front, vehicle);
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        if (!cars[i].present) {
            cars[i].face = cars[1U - i].face + (cornu_outward(i) * open);
            cars[i].shoulder = cornu_slot_row_at(slot, cars[i].face);
        }
    }
}

void cornu_slot_measure(cornu_slot *slot, const cornu_cloud *cloud, cornu_pings *pings,
                        cornu_row_gap gap, const cornu_vehicle *vehicle,
                        const cornu_slot_spec *spec)
{
    float lean = 0.0F;

    *slot = (cornu_slot){.kind = spec->kind, .finding = CORNU_FINDING_NONE, .sound = 1.0F};
    if ((spec->kind == CORNU_SLOT_KIND_ANGLED) &&
        !cornu_find_lean(pings, cloud, vehicle->width, &lean)) {
        return;
    }
    guess_slot(slot, cloud, pings, gap, lean, vehicle);
    const bool has_car = slot->neighbours[0].is_car || slot->neighbours[1].is_car;
    if ((cornu_slot_length(slot) < (LEAST_SHARE * vehicle->width)) ||
        ((spec->kind == CORNU_SLOT_KIND_ANGLED) && !has_car)) {
        return;
    }
    cornu_slot_fit(slot, pings, vehicle, spec, 0.0F);
    cornu_slot_find_back(slot, pings, vehicle);
    cornu_slot_fit(slot, pings, vehicle, spec, 0.0F);
    cornu_slot_find_things(slot, pings, vehicle);
    cornu_slot_place(slot, vehicle, spec);
}

void cornu_slot_refine(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle,
                       const cornu_slot_spec *spec, float driven)
{
    const cornu_finding finding = slot->finding;
    const cornu_slot_back back = slot->back;

    cornu_slot_find_back(slot, pings, vehicle);
    cornu_slot_place(slot, vehicle, spec);
    if (!back.heard && (slot->finding != CORNU_FINDING_FITS)) {
        slot->back = back;
    }
    cornu_slot_fit(slot, pings, vehicle, spec, driven);
    cornu_slot_place(slot, vehicle, spec);
    slot->finding = finding;
}
