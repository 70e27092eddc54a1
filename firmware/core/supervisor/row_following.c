#include "supervisor/row_following.h"

#include "sense/scale.h"

/* The gaps to the row, in car widths, within which the car is left to run straight. */
#define LEAST_GAP 0.5F
#define MOST_GAP 0.7F
#define ANGLED_GAP 0.45F /* nearer, so that the corner sensors reach the ends of angled cars */

#define STRETCH_LENGTHS 0.7F /* of the car, within which an angled row has a corner or two */
#define CORNER_STRIDE 0.11F  /* m between pings: a sharp corner is in the cone for four of them */
#define LEAST_RANGE 0.01F    /* m */
#define SURE_SHARE                                                                                 \
    0.75F /* of the gap that is wanted: an echo is remembered for metres, so less is asked */
#define SLOWEST 1.0F /* m/s, however slow the sensors are */

/* An oblique sensor follows a corner for many pings, until it leaves by the cone's outer rim. */
static cornu_closeness closeness_now(const cornu_situation *now, const cornu_street_map *map)
{
    const cornu_config *config = now->config;
    const float abeam = now->ranges->sensors[map->front_sensor].pings[0];
    cornu_closeness heard = {1.0F / cornu_max(abeam, LEAST_RANGE), 0.0F};

    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_sonar *sonar = &config->sonars[i];
        const cornu_sonar_reading *reading = &now->ranges->sensors[i];

        if (reading->fresh && reading->confirmed && cornu_has_sensor(map->oblique, i) &&
            (sonar->mount.x > 0.0F)) {
            const float rim =
                cornu_min(cornu_abs(sonar->mount.heading) + sonar->half_angle, CORNU_HALF_PI);
            const float aside = (cornu_abs(sonar->mount.y) + (reading->echo * cornu_sin(rim))) -
                                (0.5F * config->vehicle.width);

            heard.surely = cornu_max(heard.surely, 1.0F / cornu_max(aside, LEAST_RANGE));
        }
    }
    return heard;
}

static cornu_closeness closer(cornu_closeness a, cornu_closeness b)
{
    return (cornu_closeness){cornu_max(a.at_all, b.at_all), cornu_max(a.surely, b.surely)};
}

/* The line may have missed a corner that answered weakly. So the car closes in no farther than any
 * echo lately allows, and backs off from one that is sure. */
static float room_beside(cornu_row_following *following, const cornu_situation *now,
                         const cornu_street_map *map, float wanted)
{
    following->driven += cornu_abs(now->odometry->travel);
    if (following->driven > (STRETCH_LENGTHS * now->config->vehicle.length)) {
        *following = (cornu_row_following){0.0F, {{0.0F, 0.0F}, following->stretches[0]}};
    }
    following->stretches[0] = closer(following->stretches[0], closeness_now(now, map));

    const cornu_closeness lately = closer(following->stretches[0], following->stretches[1]);
    return cornu_min(cornu_max((1.0F / cornu_max(lately.at_all, FLT_EPSILON)) - wanted, 0.0F),
                     (1.0F / cornu_max(lately.surely, FLT_EPSILON)) - (SURE_SHARE * wanted));
}

static float angled_speed(const cornu_situation *now)
{
    const uint32_t groups =
        (now->config->sonar_count + CORNU_SONAR_GROUP_SIZE - 1U) / CORNU_SONAR_GROUP_SIZE;
    const float cycle = cornu_max(now->ranges->spacing * (float)groups, FLT_EPSILON);

    return cornu_scaled(&now->config->vehicle, cornu_max(CORNER_STRIDE / cycle, SLOWEST));
}

cornu_behaviour cornu_follow_row(cornu_row_following *following, const cornu_situation *now,
                                 const cornu_street_ahead *street)
{
    const float width = now->config->vehicle.width;
    const float side = street->spec->side;
    const bool angled = street->spec->kind == CORNU_SLOT_KIND_ANGLED;
    const cornu_pose car =
        cornu_view_to_local((cornu_view){street->row.line, side}, now->odometry->pose);
    const float gap = -car.y - (0.5F * width);
    const float usual =
        angled ? (ANGLED_GAP * width) : cornu_clamp(gap, LEAST_GAP * width, MOST_GAP * width);
    const float wanted = cornu_min(usual, 0.5F * (street->road - width));
    const float room = room_beside(following, now, street->map, wanted);
    const cornu_bearings bearings = {
        .side = side,
        .heading = side * car.heading,
        .excess_gap = cornu_min(street->row.known ? (gap - wanted) : 0.0F, room),
        .cruise = angled ? cornu_min(street->cruise, angled_speed(now)) : street->cruise,
        .slot_appeal = street->slot_appeal};

    return cornu_behave(&bearings, now->config, now->ranges);
}
