#include "sense/slot_survey.h"

#include "sense/lean.h"
#include "sense/slot_contents.h"
#include "sense/slot_fit.h"

#define OWN_SHARE 0.9F       /* of the car's size behind a face, that surely are not the next car */
#define END_WIDTHS 1.1F      /* along the row, within which a neighbour has both corners of its end */
#define OPEN_BAY_WIDTHS 2.0F /* that are taken to be free beside a lone neighbour */
#define LEAST_SHARE 0.7F     /* of the car's width: a narrower gap is no bay at all */
#define HEARD_ROUND 0.52F    /* rad: how far round a corner a side sensor usually hears */
#define HIDING_LEAN 0.17F    /* rad: a neighbour that leans over the slot by more hides its face */
#define SECOND_CORNER 0.14F  /* car widths from where it is expected, at most */

/* Standard deviations of where a face is taken to be, in car widths. */
#define HEARD_ERROR 0.04F
#define HIDDEN_ERROR 0.06F

/* The points of one neighbour, in the slot's frame. */
typedef struct {
    float innermost;       /* x, towards the slot */
    cornu_point outermost; /* towards the road */
} extremes;

static extremes extremes_of(const cornu_cloud *cloud, cornu_patch patch, cornu_axes frame,
                            float outward)
{
    extremes found = {outward * FLT_MAX, {0.0F, 0.0F}};
    float least_depth = FLT_MAX;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        if (cornu_patch_holds(patch, cloud->points[i])) {
            const cornu_point point = cornu_to_local(frame, cloud->points[i]);

            found.innermost = outward * cornu_min(outward * found.innermost, outward * point.x);
            if (cloud->points[i].y < least_depth) {
                least_depth = cloud->points[i].y;
                found.outermost = point;
            }
        }
    }
    return found;
}

/* The y of the nearest to the road of what stands behind a face. The second nearest is less noisy. */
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

/* A first guess at the neighbour that begins at x = `edge` of the row. Its face is hardly ever heard
 * from the road, and lies somewhat beyond the last echo from its corner. */
static cornu_neighbour guess_neighbour(const cornu_slot *slot, const cornu_cloud *cloud,
                                       cornu_pose origin, float edge, float outward,
                                       const cornu_vehicle *vehicle)
{
    const float width = vehicle->width;
    const float from = edge - (outward * CORNU_SAME_POINT);
    const float to = edge + (outward * END_WIDTHS * width);
    const cornu_patch patch = {cornu_min(from, to), cornu_max(from, to), -FLT_MAX,
                               cornu_row_depth_for(vehicle, slot->kind)};
    const cornu_axes frame = cornu_axes_of(origin);
    const extremes heard = extremes_of(cloud, patch, frame, outward);
    const float overhang = outward * slot->row.heading;
    cornu_neighbour car = {
        .present = true,
        .radius = CORNU_USUAL_RADIUS * width,
        .size = cornu_parked_size(vehicle, slot->kind),
        .last_heard = heard.innermost,
        .last_error = HEARD_ERROR * width,
        .unheard = 1.0F - cornu_cos(cornu_max((CORNU_HALF_PI + overhang) - HEARD_ROUND, 0.0F))};

    car.shoulder = shoulder_of(cloud, frame, heard.innermost, outward * OWN_SHARE * car.size);
    car.face = car.last_heard - (outward * car.unheard * car.radius);
    if (overhang > HIDING_LEAN) {
        /* The corner beside the slot is the deeper one, and may have been too weak to hear. */
        const float rounding = car.radius * (1.0F - cornu_sin(overhang));
        const float by_width = heard.outermost.x - (outward * (width - rounding));

        car.last_error = HIDDEN_ERROR * width;
        if ((outward * (car.face - by_width)) > (SECOND_CORNER * width)) {
            car.face = by_width;
            car.last_heard = by_width;
            car.unheard = 0.0F;
        }
    }
    return car;
}

static void guess_slot(cornu_slot *slot, const cornu_cloud *cloud, cornu_row_gap gap, float lean,
                       const cornu_vehicle *vehicle)
{
    const float reach = cornu_min(0.5F * (gap.front - gap.rear), vehicle->length);
    const cornu_pose origin = {gap.has_rear ? (gap.rear + reach) : (gap.front - reach), 0.0F, -lean};
    const float open = (slot->kind == CORNU_SLOT_KIND_PARALLEL) ? (gap.front - gap.rear)
                                                                : (OPEN_BAY_WIDTHS * vehicle->width);
    cornu_neighbour *cars = slot->neighbours;

    slot->view = (cornu_view){cornu_view_to_world(cloud->view, origin), cloud->view.side};
    slot->row = cornu_pose_relative(origin, (cornu_pose){origin.x, 0.0F, 0.0F});
    if (gap.has_rear) {
        cars[0] = guess_neighbour(slot, cloud, origin, gap.rear, -1.0F, vehicle);
    }
    if (gap.has_front) {
        cars[1] = guess_neighbour(slot, cloud, origin, gap.front, 1.0F, vehicle);
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        if (!cars[i].present) {
            cars[i].face = cars[1U - i].face + (cornu_outward(i) * open);
            cars[i].shoulder = cornu_slot_row_at(slot, cars[i].face);
        }
    }
}

void cornu_slot_measure(cornu_slot *slot, const cornu_cloud *cloud, cornu_pings *pings,
                        cornu_row_gap gap, const cornu_vehicle *vehicle, const cornu_slot_spec *spec)
{
    float lean = 0.0F;

    *slot = (cornu_slot){.kind = spec->kind, .finding = CORNU_FINDING_NONE, .sound = 1.0F};
    if ((spec->kind == CORNU_SLOT_KIND_ANGLED) &&
        !cornu_find_lean(pings, cloud, vehicle->width, &lean)) {
        return;
    }
    guess_slot(slot, cloud, gap, lean, vehicle);
    if (cornu_slot_length(slot) < (LEAST_SHARE * vehicle->width)) {
        return;
    }
    cornu_pings_look_from(pings, slot->view);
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
