#include "plan/published/restricted_sets.h"

#include "geometry/maths.h"

/* The paper has one R_min. But point I is outside in the first arc, inside in the second. */
static float tightest_first(const cornu_leaving_car *car)
{
    return car->radius + (0.5F * car->width);
}

/* The least radius at which the outer leading corner Q stays within `room` of I's line, (D.5). */
static float tightest_second(const cornu_leaving_car *car, float room)
{
    const float spare = room - car->width;
    if (spare <= 0.0F) {
        return FLT_MAX;
    }
    const float for_wall =
        ((car->leading * car->leading) / (2.0F * spare)) - (0.5F * (room + car->width));
    return cornu_max(for_wall, car->radius - (0.5F * car->width));
}

float cornu_parallel_least_length(const cornu_parallel_place *place)
{
    const float leading = place->car.leading;
    const float first = tightest_first(&place->car);
    const float height = cornu_min(place->corner.y, first);
    return sqrtf((2.0F * first * height) + (leading * leading) - (height * height));
}

cornu_radii cornu_parallel_first_radii(const cornu_parallel_place *place)
{
    const cornu_point corner = place->corner;
    const float leading = place->car.leading;
    const float square = (corner.x * corner.x) + (corner.y * corner.y) - (leading * leading);
    return (cornu_radii){tightest_first(&place->car), square / (2.0F * corner.y)};
}

/* R_2T, whose arc passes through C. With R2 taken from (11), that condition is a quadratic in the
 * advance, which is simpler than the one in cos(theta) of (C.4) and (C.5). */
static float touching_second(const cornu_parallel_place *place, float first)
{
    const cornu_point corner = place->corner;
    const float shift = place->shift;
    const float power = (corner.x * corner.x) + (corner.y * (corner.y - (2.0F * first)));
    const float root = sqrtf(cornu_max(power * (shift - corner.y) / shift, 0.0F));
    const float advance = (corner.x + root) * shift / corner.y;
    return (((advance * advance) + (shift * shift)) / (2.0F * shift)) - first;
}

static cornu_parallel_manoeuvre manoeuvre_of(const cornu_parallel_place *place, float first,
                                             float second)
{
    const float shift = place->shift;
    const float outer = cornu_hypot(second + place->car.width, place->car.leading);
    return (cornu_parallel_manoeuvre){
        first, second, sqrtf(cornu_max(shift * ((2.0F * (first + second)) - shift), 0.0F)),
        (outer - second) + shift};
}

cornu_parallel_extremes cornu_parallel_extremes_of(const cornu_parallel_place *place, float first)
{
    return (cornu_parallel_extremes){
        manoeuvre_of(place, first, tightest_second(&place->car, place->wall - place->shift)),
        manoeuvre_of(place, first, touching_second(place, first))};
}

cornu_radii cornu_diagonal_radii(const cornu_diagonal_place *place)
{
    const cornu_point turn = cornu_unit(place->angle);
    const float widest =
        (place->depth - (place->car.trailing * turn.y)) / (1.0F - turn.x); /* D.3 */
    return (cornu_radii){tightest_second(&place->car, place->wall), widest};
}
