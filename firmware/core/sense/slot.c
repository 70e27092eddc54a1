#include "sense/slot.h"

#include "sense/line_fit.h"
#include "sense/scale.h"

#define KERB_GAP 0.22F         /* m from the body to the kerb, at least */
#define KERB_LEEWAY 0.1F       /* m more than the margin, at least, to swing in */
#define MIRROR_LEEWAY 0.04F    /* the same for a mirror, beside what may be a wall */
#define KERB_WIDTHS 1.65F      /* behind the row's line; what is deeper is no kerb to park along */
#define MOST_GAP_LENGTHS 0.35F /* to the neighbour, in a slot too long to share evenly */
#define MOST_GAP_WIDTHS 0.45F  /* the same in a bay */
#define UNHEARD_WIDTHS 0.25F   /* that are taken to be free beyond the goal, with no back heard */
#define MOST_PROTRUSION 0.22F  /* of the car's width, by which it may stand out of the row */
#define BACK_LEEWAY 0.1F       /* m beyond the margin, between a bay's back and the goal */
#define PAVEMENT_WIDTHS 0.25F  /* behind a low kerb, that are taken to be free for the overhangs */
#define ROW_REACH 30.0F        /* m for which the row and the road are taken to go on */
#define THING_RADIUS 0.1F      /* m */
#define NEIGHBOUR_EDGES 5U
#define CHAMFER 0.5F        /* of a corner's radius: the cut then stays outside the arc */
#define SURE 0.01F          /* m of doubt, that the margin covers */
#define BACK_PADDING 0.035F /* m for a back that is in doubt, at most: less than any leeway */

/* The x for the middle of a parked car at this y. */
static float place_across(const cornu_slot *slot, float y, float size)
{
    const float rear = cornu_face_at(&slot->neighbours[0], y);
    const float front = cornu_face_at(&slot->neighbours[1], y);
    const float share =
        (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? MOST_GAP_LENGTHS : MOST_GAP_WIDTHS;
    const float reach = cornu_min(0.5F * (front - rear), (0.5F + share) * size);

    return slot->neighbours[0].present ? (rear + reach) : (front - reach);
}

static void stand(cornu_slot *slot, const cornu_vehicle *vehicle, cornu_pose middle)
{
    const cornu_pose axle = {vehicle->rear_overhang - (0.5F * vehicle->length), 0.0F, 0.0F};
    slot->goal = cornu_pose_compose(middle, axle);
}

/* The mean of the neighbours, or the direction of the one that the car keeps to. */
static float bay_yaw(const cornu_slot *slot, float width)
{
    const cornu_neighbour *sides = slot->neighbours;

    if (!sides[0].is_car) {
        return sides[1].yaw;
    }
    const bool is_shared =
        sides[1].is_car && (cornu_slot_length(slot) < ((1.0F + (2.0F * MOST_GAP_WIDTHS)) * width));
    return is_shared ? (0.5F * (sides[0].yaw + sides[1].yaw)) : sides[0].yaw;
}

/* The y of the nearest that was heard in the way of a car that goes in at this x. */
static float bay_end(const cornu_slot *slot, float x, float half_width, float reach)
{
    float end = slot->back.heard ? cornu_min(cornu_back_at(slot, x - half_width),
                                             cornu_back_at(slot, x + half_width))
                                 : FLT_MAX;

    for (uint32_t i = 0U; i < slot->thing_count; i++) {
        if (cornu_abs(slot->things[i].x - x) < reach) {
            end = cornu_min(end, slot->things[i].y);
        }
    }
    return end;
}

/* Stand the car in a bay with its outermost corner on the row's line, if the back allows.
 * Returns by how much it juts out. */
static float place_in_bay(cornu_slot *slot, const cornu_vehicle *vehicle,
                          const cornu_slot_spec *spec)
{
    const float half_width = 0.5F * vehicle->width;
    const float half_length = 0.5F * vehicle->length;
    const float x = place_across(slot, cornu_slot_mouth(slot), vehicle->width);
    const float flush =
        cornu_max(cornu_slot_row_at(slot, x - half_width), cornu_slot_row_at(slot, x + half_width));
    const float end = bay_end(slot, place_across(slot, flush + vehicle->length, vehicle->width),
                              half_width, half_width + spec->margin + THING_RADIUS);
    const float outer = cornu_min(flush, end - spec->margin - BACK_LEEWAY - vehicle->length);
    const float inward = cornu_slot_is_nose_in(slot) ? CORNU_HALF_PI : -CORNU_HALF_PI;

    stand(slot, vehicle,
          (cornu_pose){place_across(slot, outer + half_length, vehicle->width), outer + half_length,
                       inward + bay_yaw(slot, vehicle->width)});
    if (!slot->back.heard) {
        slot->back.level =
            outer + vehicle->length + spec->margin + (UNHEARD_WIDTHS * vehicle->width);
    }
    return flush - outer;
}

/* The line through the neighbours' flanks, at an x. */
static cornu_pose flank_line(const cornu_slot *slot, const cornu_vehicle *vehicle, float x)
{
    cornu_line_fit fit = {0};

    for (uint32_t i = 0U; i < 2U; i++) {
        const cornu_neighbour *car = &slot->neighbours[i];

        if (car->is_car) {
            const float near = 0.1F * cornu_outward(i) * vehicle->length;
            const float far = 0.8F * cornu_outward(i) * vehicle->length;

            cornu_line_fit_add(&fit, (car->face + near) - x, car->shoulder + (car->yaw * near));
            cornu_line_fit_add(&fit, (car->face + far) - x, car->shoulder + (car->yaw * far));
        }
    }
    if (fit.count == 0.0F) {
        return (cornu_pose){x, cornu_slot_row_at(slot, x), slot->row.heading};
    }
    const float slope = cornu_line_fit_slope(&fit, FLT_EPSILON);
    return (cornu_pose){x, cornu_line_fit_level(&fit, slope), cornu_atan(slope)};
}

static float place_along_kerb(cornu_slot *slot, const cornu_vehicle *vehicle,
                              const cornu_slot_spec *spec)
{
    const float half_width = 0.5F * vehicle->width;
    const float x = place_across(slot, cornu_slot_mouth(slot) + half_width, vehicle->length);
    const float row = cornu_slot_row_at(slot, x);
    const float for_mirrors =
        slot->back.low ? 0.0F : (spec->mirrors + spec->margin + MIRROR_LEEWAY);
    const float gap = cornu_max(cornu_max(KERB_GAP, spec->margin + KERB_LEEWAY), for_mirrors);
    const cornu_pose flanks = flank_line(slot, vehicle, x);
    cornu_pose middle = {x, flanks.y + half_width, flanks.heading};

    if (!slot->back.heard) {
        const float free = spec->margin + spec->mirrors + (UNHEARD_WIDTHS * vehicle->width);
        slot->back.yaw = middle.heading;
        slot->back.level = (middle.y + half_width + free) - (cornu_tan(middle.heading) * x);
    } else if ((cornu_back_at(slot, x) - flanks.y) < (KERB_WIDTHS * vehicle->width)) {
        middle = (cornu_pose){x, cornu_back_at(slot, x) - gap - half_width, slot->back.yaw};
    } else {
        /* A wall well behind the row. */
    }
    stand(slot, vehicle, middle);
    return row - (middle.y - half_width);
}

/* Whether a thing stands where the car would, or between there and the road. */
static bool is_blocked(const cornu_slot *slot, const cornu_vehicle *vehicle,
                       const cornu_slot_spec *spec)
{
    const cornu_body body = cornu_body_of(vehicle);
    const cornu_axes car = cornu_axes_of(slot->goal);
    bool blocked = false;

    for (uint32_t i = 0U; i < slot->thing_count; i++) {
        const cornu_point thing = slot->things[i];
        const cornu_point abreast = {thing.x, cornu_max(thing.y, slot->goal.y)};
        const cornu_point gap = cornu_body_to_point(&body, cornu_to_local(car, abreast));

        blocked = blocked || (cornu_hypot(gap.x, gap.y) < spec->margin);
    }
    return blocked;
}

static float needed_length(const cornu_slot *slot, const cornu_vehicle *vehicle,
                           const cornu_slot_spec *spec)
{
    return (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? vehicle->length
                                                    : (vehicle->width + (2.0F * spec->mirrors));
}

void cornu_slot_place(cornu_slot *slot, const cornu_vehicle *vehicle, const cornu_slot_spec *spec)
{
    const float protrusion = (slot->kind == CORNU_SLOT_KIND_PARALLEL)
                                 ? place_along_kerb(slot, vehicle, spec)
                                 : place_in_bay(slot, vehicle, spec);

    if (cornu_slot_length(slot) < (needed_length(slot, vehicle, spec) + spec->least_spare)) {
        slot->finding = CORNU_FINDING_TOO_SHORT;
    } else if (protrusion > (MOST_PROTRUSION * vehicle->width)) {
        const bool by_thing = (slot->thing_count > 0U) && (slot->kind != CORNU_SLOT_KIND_PARALLEL);
        slot->finding = by_thing ? CORNU_FINDING_BLOCKED : CORNU_FINDING_TOO_SHALLOW;
    } else {
        slot->finding =
            is_blocked(slot, vehicle, spec) ? CORNU_FINDING_BLOCKED : CORNU_FINDING_FITS;
    }
}

static float padding_of(const cornu_slot *slot, uint32_t which, const cornu_vehicle *vehicle,
                        const cornu_slot_spec *spec)
{
    const float play =
        cornu_slot_length(slot) - needed_length(slot, vehicle, spec) - spec->least_spare;

    return cornu_clamp(2.0F * (slot->neighbours[which].doubt - SURE), 0.0F,
                       cornu_max(spec->caution * play, 0.0F));
}

float cornu_slot_sure_length(const cornu_slot *slot, const cornu_vehicle *vehicle,
                             const cornu_slot_spec *spec)
{
    return cornu_slot_length(slot) - padding_of(slot, 0U, vehicle, spec) -
           padding_of(slot, 1U, vehicle, spec);
}

/* The neighbour's face, corner and shoulder, the step from there to the row's line, and the rest of
 * that.
 */
static void outline_neighbour(const cornu_slot *slot, uint32_t which, float padding, float behind,
                              cornu_edge edges[NEIGHBOUR_EDGES])
{
    const cornu_neighbour *car = &slot->neighbours[which];
    const float outward = cornu_outward(which);
    const cornu_axes box = cornu_axes_of((cornu_pose){car->face, car->shoulder, car->yaw});
    const cornu_axes row = cornu_axes_of(slot->row);
    const float depth = (cornu_back_at(slot, car->face) + behind) - car->shoulder;
    const cornu_point knee = cornu_to_world(box, (cornu_point){outward * car->size, 0.0F});
    const float cut = CHAMFER * car->radius;
    const float along = cornu_to_local(row, knee).x;
    const cornu_point corners[NEIGHBOUR_EDGES + 1U] = {
        cornu_to_world(box, (cornu_point){-outward * padding, depth}),
        cornu_to_world(box, (cornu_point){-outward * padding, cut}),
        cornu_to_world(box, (cornu_point){outward * (cut - padding), 0.0F}),
        knee,
        cornu_to_world(row, (cornu_point){along, 0.0F}),
        cornu_to_world(row, (cornu_point){along + (outward * ROW_REACH), 0.0F})};

    for (uint32_t i = 0U; i < NEIGHBOUR_EDGES; i++) {
        edges[i] = (cornu_edge){corners[i], corners[i + 1U]};
    }
}

static cornu_edge outline_back(const cornu_slot *slot, float behind)
{
    const float rear = cornu_face_at(&slot->neighbours[0], slot->back.level);
    const float front = cornu_face_at(&slot->neighbours[1], slot->back.level);

    return (cornu_edge){{rear, cornu_back_at(slot, rear) + behind},
                        {front, cornu_back_at(slot, front) + behind}};
}

uint32_t cornu_slot_outline(const cornu_slot *slot, const cornu_vehicle *vehicle,
                            const cornu_slot_spec *spec, cornu_edge edges[CORNU_SLOT_EDGES])
{
    const cornu_axes row = cornu_axes_of(slot->row);
    const cornu_axes view = cornu_axes_of(slot->view.pose);
    const float behind = PAVEMENT_WIDTHS * vehicle->width;
    const float radius = cornu_scaled(vehicle, THING_RADIUS);
    uint32_t count = 2U;

    edges[0] = outline_back(slot, -cornu_min(slot->back.doubt, BACK_PADDING));
    edges[1] = outline_back(slot, behind);
    for (uint32_t i = 0U; i < 2U; i++) {
        outline_neighbour(slot, i, padding_of(slot, i, vehicle, spec), behind, &edges[count]);
        count += NEIGHBOUR_EDGES;
    }
    edges[count] = (cornu_edge){cornu_to_world(row, (cornu_point){-ROW_REACH, -slot->road}),
                                cornu_to_world(row, (cornu_point){ROW_REACH, -slot->road})};
    count++;
    for (uint32_t i = 0U; i < slot->thing_count; i++) {
        const cornu_point thing = slot->things[i];

        edges[count] = (cornu_edge){{thing.x - radius, thing.y}, {thing.x + radius, thing.y}};
        count++;
    }
    for (uint32_t i = 0U; i < count; i++) {
        edges[i].a =
            cornu_to_world(view, (cornu_point){edges[i].a.x, slot->view.side * edges[i].a.y});
        edges[i].b =
            cornu_to_world(view, (cornu_point){edges[i].b.x, slot->view.side * edges[i].b.y});
    }
    return count;
}
