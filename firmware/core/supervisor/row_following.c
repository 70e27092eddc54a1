#include "supervisor/row_following.h"

#include "sense/scale.h"

/* The gaps to the row, in car widths, within which the car is left to run straight. */
#define LEAST_GAP 0.5F
#define MOST_GAP 0.7F
#define ANGLED_GAP 0.45F /* nearer, so that the corner sensors reach the ends of angled cars */

#define STRETCH_LENGTHS 0.7F /* of the car, within which an angled row has a corner or two */
#define CORNER_STRIDE 0.11F  /* m between pings: a sharp corner is in the cone for four of them */
#define SLOWEST 1.0F         /* m/s, however slow the sensors are */

/* The least range that was heard lately, be it only once. */
static float nearest_echo(cornu_row_following *following, const cornu_situation *now, uint32_t sensor)
{
    const float range = cornu_max(now->ranges->sensors[sensor].pings[0], FLT_EPSILON);

    following->driven += cornu_abs(now->odometry->travel);
    if (following->driven > (STRETCH_LENGTHS * now->config->vehicle.length)) {
        *following = (cornu_row_following){0.0F, {0.0F, following->closeness[0]}};
    }
    following->closeness[0] = cornu_max(following->closeness[0], 1.0F / range);
    return 1.0F / cornu_max(following->closeness[0], following->closeness[1]);
}

static float angled_speed(const cornu_situation *now)
{
    const uint32_t groups = (now->config->sonar_count + CORNU_SONAR_GROUP_SIZE - 1U) / CORNU_SONAR_GROUP_SIZE;
    const float cycle = cornu_max(now->ranges->spacing * (float)groups, FLT_EPSILON);

    return cornu_scaled(&now->config->vehicle, cornu_max(CORNER_STRIDE / cycle, SLOWEST));
}

cornu_behaviour cornu_follow_row(cornu_row_following *following, const cornu_situation *now,
                                 const cornu_street_ahead *street)
{
    const float width = now->config->vehicle.width;
    const float side = street->spec->side;
    const bool angled = street->spec->kind == CORNU_SLOT_KIND_ANGLED;
    const cornu_pose car = cornu_view_to_local((cornu_view){street->row.line, side}, now->odometry->pose);
    const float gap = -car.y - (0.5F * width);
    const float usual = angled ? (ANGLED_GAP * width) : cornu_clamp(gap, LEAST_GAP * width, MOST_GAP * width);
    const float wanted = cornu_min(usual, 0.5F * (street->road - width));

    /* The line may have missed a corner that answered weakly, so the car closes in only on silence. */
    const float room = cornu_max(nearest_echo(following, now, street->sensor) - wanted, 0.0F);
    const cornu_bearings bearings = {
        .side = side,
        .heading = side * car.heading,
        .excess_gap = street->row.known ? cornu_min(gap - wanted, room) : 0.0F,
        .cruise = angled ? cornu_min(street->cruise, angled_speed(now)) : street->cruise,
        .slot_appeal = street->slot_appeal};

    return cornu_behave(&bearings, now->config, now->ranges);
}
