#include "supervisor/start_point.h"

#include "geometry/path.h"
#include "plan/election.h"
#include "plan/published/restricted_sets.h"

#define LONGEST_RANGE 0.4F  /* car lengths: beside a long slot the range has no far end */
#define STOPPING_ROOM 0.25F /* car lengths, for a stop that is wanted at once */
#define EASING_SHARE 0.6F   /* of full speed, at which the steering is taken to be turned */

/* Forward displacements, as x along the row's line. */
typedef struct {
    float least;
    float most;
    float size; /* m of slot beyond the least for one move */
} start_range;

/* Eq. 23, for a car that leaves from as far back as it may be parked. */
static start_range parallel_range(const cornu_slot *slot, const cornu_leaving_car *leaving,
                                  float gap, float margin)
{
    const cornu_neighbour *ahead = &slot->neighbours[1];
    const float rear = cornu_max(slot->neighbours[0].face + margin + leaving->trailing,
                                 slot->goal.x - leaving->trailing);
    const float inside = slot->goal.y + (0.5F * leaving->width); /* y of the point I */
    const float row = inside - cornu_slot_row_at(slot, ahead->face);
    const float height = cornu_max((inside - ahead->shoulder) + margin, margin);
    const cornu_parallel_place place = {*leaving,
                                        {ahead->face - margin - rear, height},
                                        cornu_max(row + gap, height + margin),
                                        (row + slot->road) - margin};
    const cornu_parallel_extremes ends =
        cornu_parallel_extremes_of(&place, cornu_parallel_first_radii(&place).least);
    const float origin = cornu_pose_relative(slot->row, (cornu_pose){rear, inside, 0.0F}).x;

    /* On a road too narrow for one move, the least swing is the best there is. */
    return (start_range){origin + cornu_min(ends.shortest.advance, ends.least_swing.advance),
                         origin + ends.least_swing.advance,
                         place.corner.x - cornu_parallel_least_length(&place)};
}

/* Eq. 27, counted from where the parked car's inner side would cross the line that it drives on. */
static start_range diagonal_range(const cornu_slot *slot, const cornu_leaving_car *leaving,
                                  float gap, float margin)
{
    const cornu_pose side = cornu_pose_relative(
        slot->row, cornu_pose_compose(slot->goal, (cornu_pose){0.0F, 0.5F * leaving->width, 0.0F}));
    const float angle = -side.heading;
    const cornu_diagonal_place place = {*leaving, angle,
                                        side.y + gap + (leaving->trailing * cornu_sin(angle)),
                                        slot->road - gap - margin};
    const cornu_radii radii = cornu_diagonal_radii(&place);
    const float origin = side.x + ((side.y + gap) * cornu_tan(CORNU_HALF_PI - angle));
    const float reach = cornu_tan(0.5F * angle);

    return (start_range){origin + (reach * cornu_min(radii.least, radii.most)),
                         origin + (reach * radii.most), 0.0F};
}

cornu_pose cornu_start_point(const cornu_slot *slot, const cornu_vehicle *vehicle, cornu_pose car,
                             float margin)
{
    const bool parallel = slot->kind == CORNU_SLOT_KIND_PARALLEL;
    const cornu_view row = {cornu_view_to_world(slot->view, slot->row), slot->view.side};
    const cornu_pose here = cornu_view_to_local(row, car);
    const float gap = -here.y - (0.5F * vehicle->width);
    const float lock = cornu_lock_curvature(vehicle);
    const cornu_leaving_car leaving = {vehicle->width, vehicle->length - vehicle->rear_overhang,
                                       vehicle->rear_overhang, 1.0F / lock};
    float x = here.x + (STOPPING_ROOM * vehicle->length);

    if (!parallel && cornu_slot_is_nose_in(slot)) {
        const cornu_neighbour *ahead = &slot->neighbours[1];
        const cornu_pose corner = {ahead->face, ahead->shoulder, 0.0F};

        /* Far enough for the rear sensor too to hear the corner that hides the slot's side. */
        if (ahead->present) {
            x = cornu_max(x, cornu_pose_relative(slot->row, corner).x + vehicle->rear_overhang);
        }
    } else {
        const start_range range = parallel ? parallel_range(slot, &leaving, gap, margin)
                                           : diagonal_range(slot, &leaving, gap, margin);
        const float scale = CORNU_ELECTION_WIDTH / vehicle->width;
        const float size = scale * range.size;
        const float share = cornu_elect_displacement(
            scale * gap, scale * (slot->road - gap - vehicle->width), parallel ? &size : NULL);

        /* The paper's arcs begin at full lock. A car that steers as it rolls needs half a turn's
         * clothoid more for each. */
        const float easing = lock / cornu_sharpness_at(vehicle, EASING_SHARE * vehicle->max_speed);
        x = cornu_max(
            x, range.least + ((parallel ? 1.0F : 0.5F) * easing) +
                   (share * cornu_min(range.most - range.least, LONGEST_RANGE * vehicle->length)));
    }
    return cornu_view_to_world(row, (cornu_pose){x, here.y, 0.0F});
}
