#include "sense/slot.h"

#include "sense/alignment.h"

#define FACE_GATE 0.06F /* m either side of a face: three times the noise */
#define OWN_SHARE 0.9F  /* of the car's size behind a face, that surely are not the next car */
#define MOST_GAP_LENGTHS 0.35F /* to the neighbour, in a slot too long to share evenly */
#define MOST_GAP_WIDTHS 0.45F  /* the same in a bay */
#define OPEN_BAY_WIDTHS 2.3F   /* that are taken to be free beside a lone neighbour */
#define UNHEARD_WIDTHS 0.25F   /* that are taken to be free beyond the goal, with no back heard */
#define MOST_PROTRUSION 0.22F  /* of the car's width, by which it may stand out of the row */
#define NOSE_IN_LEAN 0.17F     /* rad: a bay that leans forward by more is entered forwards */
#define HIDING_LEAN 0.26F      /* rad: beyond this, no ray of a side sensor's cone meets the face */
#define HIDDEN_WIDTHS 0.07F    /* by which a corner usually goes on, after its last echo */
#define BACK_LEEWAY 0.1F       /* m beyond the margin, between a bay's back and the goal */
#define ROW_REACH 30.0F        /* m for which the row and the road are taken to go on */

/* The mean x of the points on a face, and not of the innermost alone, which is also the noisiest.
 * Rounded corners are left out, unless they are all that was heard. */
static float mean_face(const cornu_cloud *cloud, cornu_patch face, float fallback)
{
    float sum = 0.0F;
    float count = 0.0F;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        if (cornu_patch_holds(face, cloud->points[i])) {
            sum += cloud->points[i].x;
            count += 1.0F;
        }
    }
    return (count > 0.0F) ? (sum / count) : fallback;
}

/* `outward` is -1 for the rear neighbour and +1 for the front one. */
static cornu_neighbour measure_neighbour(const cornu_slot *slot, const cornu_cloud *cloud,
                                         float outward, const cornu_vehicle *vehicle)
{
    const bool hidden = (outward * slot->row.heading) > HIDING_LEAN;
    const float reach = cornu_cloud_reach(cloud, (cornu_point){outward, 0.0F}, hidden ? 1U : 2U);
    if (reach == FLT_MAX) {
        return (cornu_neighbour){.present = false};
    }
    const float near = outward * reach;
    const float far = near + (outward * OWN_SHARE * cornu_parked_size(vehicle, slot->kind));
    const cornu_patch car = {cornu_min(near, far) - FACE_GATE, cornu_max(near, far) + FACE_GATE,
                             -FLT_MAX, FLT_MAX};
    const float shoulder = cornu_cloud_bounds(cloud, car).outer;
    const cornu_patch face = {near - FACE_GATE, near + FACE_GATE,
                              shoulder + (CORNU_CORNER_WIDTHS * vehicle->width), FLT_MAX};
    const float guess = near - (outward * HIDDEN_WIDTHS * vehicle->width);

    return (cornu_neighbour){true, hidden, hidden ? guess : mean_face(cloud, face, near), shoulder};
}

static void measure_neighbours(cornu_slot *slot, const cornu_cloud *cloud, cornu_row_gap gap,
                               const cornu_vehicle *vehicle)
{
    const float open = (slot->kind == CORNU_SLOT_KIND_PARALLEL)
                           ? (gap.front - gap.rear)
                           : (OPEN_BAY_WIDTHS * vehicle->width);
    cornu_neighbour *neighbours = slot->neighbours;

    if (gap.has_rear) {
        neighbours[0] = measure_neighbour(slot, cloud, -1.0F, vehicle);
    }
    if (gap.has_front) {
        neighbours[1] = measure_neighbour(slot, cloud, 1.0F, vehicle);
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        if (!neighbours[i].present) {
            neighbours[i].face = neighbours[1U - i].face + ((i == 0U) ? -open : open);
            neighbours[i].shoulder = cornu_slot_row_at(slot, neighbours[i].face);
        }
    }
}

/* The x for the middle of the parked car. */
static float place_across(const cornu_slot *slot, float size)
{
    const cornu_neighbour *neighbours = slot->neighbours;
    const float share =
        (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? MOST_GAP_LENGTHS : MOST_GAP_WIDTHS;
    const float reach = cornu_min(0.5F * cornu_slot_length(slot), (0.5F + share) * size);

    return neighbours[0].present ? (neighbours[0].face + reach) : (neighbours[1].face - reach);
}

/* The y of the nearest thing behind a bay, or FLT_MAX. One or two points are not believed. */
static float bay_back(const cornu_cloud *cloud, float middle, float half_width)
{
    float nearest = FLT_MAX;
    float second = FLT_MAX;
    float third = FLT_MAX;

    for (uint32_t i = cloud->count; i < cloud->total; i++) {
        const cornu_point point = cloud->points[i];
        if (cornu_abs(point.x - middle) < half_width) {
            third = cornu_clamp(point.y, second, third);
            second = cornu_clamp(point.y, nearest, second);
            nearest = cornu_min(nearest, point.y);
        }
    }
    return third;
}

/* Stand the car in a bay with its outermost corner on the row's line, if the back allows.
 * Returns by how much it juts out. */
static float place_in_bay(cornu_slot *slot, const cornu_cloud *cloud, float middle,
                          const cornu_vehicle *vehicle, float margin)
{
    const float half_width = 0.5F * vehicle->width;
    const float flush = cornu_max(cornu_slot_row_at(slot, middle - half_width),
                                  cornu_slot_row_at(slot, middle + half_width));

    slot->back = bay_back(cloud, middle, half_width);
    slot->has_back = slot->back < FLT_MAX;
    const float outer = cornu_min(flush, slot->back - margin - BACK_LEEWAY - vehicle->length);
    if (slot->row.heading > NOSE_IN_LEAN) {
        slot->goal = (cornu_pose){middle, outer + vehicle->rear_overhang, CORNU_HALF_PI};
    } else {
        slot->goal = (cornu_pose){middle, (outer + vehicle->length) - vehicle->rear_overhang,
                                  -CORNU_HALF_PI};
    }
    if (!slot->has_back) {
        slot->back = outer + vehicle->length + margin + (UNHEARD_WIDTHS * vehicle->width);
    }
    return flush - outer;
}

static float place_along_kerb(cornu_slot *slot, float middle, float line,
                              const cornu_vehicle *vehicle, float margin)
{
    slot->goal =
        (cornu_pose){(middle - (0.5F * vehicle->length)) + vehicle->rear_overhang, line, 0.0F};
    if (!slot->has_back) {
        slot->back = line + margin + ((0.5F + UNHEARD_WIDTHS) * vehicle->width);
    }
    return cornu_slot_mouth(slot) - (line - (0.5F * vehicle->width));
}

/* Move the origin into the gap, beside a neighbour and as deep as a bay is sure to be open. */
static cornu_row_gap enter_gap(cornu_cloud *cloud, cornu_row_gap gap, const cornu_vehicle *vehicle,
                               cornu_slot_kind kind)
{
    const float size = cornu_parked_size(vehicle, kind);
    const float reach = cornu_min(0.5F * (gap.front - gap.rear), size);
    const float x = gap.has_rear ? (gap.rear + reach) : (gap.front - reach);
    const float y = (kind == CORNU_SLOT_KIND_PARALLEL) ? 0.0F : cornu_row_depth(vehicle);

    cornu_cloud_move(cloud, (cornu_pose){x, y, 0.0F});
    return (cornu_row_gap){gap.rear - x, gap.front - x, gap.has_rear, gap.has_front};
}

void cornu_slot_measure(cornu_slot *slot, cornu_cloud *cloud, cornu_row_gap gap,
                        const cornu_vehicle *vehicle, const cornu_slot_spec *spec)
{
    const bool parallel = spec->kind == CORNU_SLOT_KIND_PARALLEL;
    const float size = cornu_parked_size(vehicle, spec->kind);
    const cornu_pose row = cloud->view.pose;
    const cornu_row_gap around = enter_gap(cloud, gap, vehicle, spec->kind);
    float line = 0.0F;

    *slot = (cornu_slot){.kind = spec->kind, .finding = CORNU_FINDING_FITS};
    if (parallel) {
        line = cornu_align_parallel(slot, cloud, around, vehicle, spec->margin);
    } else {
        cornu_align_bay(cloud, around, vehicle, spec->kind);
    }
    slot->view = cloud->view;
    slot->row = cornu_view_to_local(slot->view, row);
    measure_neighbours(slot, cloud, around, vehicle);

    const float middle = place_across(slot, size);
    const float protrusion = parallel ? place_along_kerb(slot, middle, line, vehicle, spec->margin)
                                      : place_in_bay(slot, cloud, middle, vehicle, spec->margin);
    if (protrusion > (MOST_PROTRUSION * vehicle->width)) {
        slot->finding = CORNU_FINDING_TOO_SHALLOW;
    }
    /* A gap whose neighbour is a stray point or two is not believed either. */
    if ((cornu_slot_length(slot) < (size + spec->least_spare)) ||
        (slot->neighbours[0].present != gap.has_rear) ||
        (slot->neighbours[1].present != gap.has_front)) {
        slot->finding = CORNU_FINDING_TOO_SHORT;
    }
}

/* Three edges: the neighbour's face, its end as far as the row's line, and the rest of the row. */
static void outline_neighbour(const cornu_slot *slot, uint32_t which, cornu_edge edges[3])
{
    const cornu_neighbour *neighbour = &slot->neighbours[which];
    const float outward = (which == 0U) ? -1.0F : 1.0F;
    const bool parallel = slot->kind == CORNU_SLOT_KIND_PARALLEL;
    const cornu_point along = cornu_unit(parallel ? 0.0F : slot->row.heading);
    const float row = parallel ? neighbour->shoulder : cornu_slot_row_at(slot, neighbour->face);
    const bool is_overhung = ((outward * along.y) > NOSE_IN_LEAN) && (neighbour->shoulder > row);
    const float y = is_overhung ? neighbour->shoulder : cornu_min(neighbour->shoulder, row);
    const float knee = neighbour->face + (is_overhung ? (((y - row) * along.x) / along.y) : 0.0F);
    const cornu_point corners[] = {
        cornu_view_point_to_world(slot->view, neighbour->face, slot->back),
        cornu_view_point_to_world(slot->view, neighbour->face, y),
        cornu_view_point_to_world(slot->view, knee, y),
        cornu_view_point_to_world(slot->view, knee + (outward * ROW_REACH * along.x),
                                  y + (outward * ROW_REACH * along.y))};

    for (uint32_t i = 0U; i < 3U; i++) {
        edges[i] = (cornu_edge){corners[i], corners[i + 1U]};
    }
}

void cornu_slot_outline(const cornu_slot *slot, cornu_edge edges[CORNU_SLOT_EDGES])
{
    const cornu_view row = {cornu_view_to_world(slot->view, slot->row), slot->view.side};

    outline_neighbour(slot, 0U, &edges[0]);
    outline_neighbour(slot, 1U, &edges[3]);
    edges[6] = (cornu_edge){edges[0].a, edges[3].a};
    edges[7] = (cornu_edge){cornu_view_point_to_world(row, -ROW_REACH, -slot->road),
                            cornu_view_point_to_world(row, ROW_REACH, -slot->road)};
}
