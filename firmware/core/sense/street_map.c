#include "sense/street_map.h"

#include <string.h>

#define RESOLUTION 0.005F /* m */
#define SIDEWAYS 0.9F     /* the sine of a heading that counts as looking to the side */
#define FAR_SPACING 1.0F  /* m */

static int16_t quantised(float metres)
{
    const float steps = cornu_clamp(metres / RESOLUTION, -(float)INT16_MAX, (float)INT16_MAX);
    return (int16_t)(steps + (0.49F * cornu_sign(steps)));
}

static void map_row(cornu_street_map *map, uint32_t which, const cornu_sonar *sonar,
                    const cornu_sonar_reading *reading)
{
    cornu_pings *history = &map->histories[which];
    cornu_point source;

    if (!reading->fresh ||
        !cornu_pings_extend(history, (cornu_ping){reading->place, reading->pings[0]})) {
        return;
    }
    if (which == 0U) {
        map->seen_to = history->pings[CORNU_PINGS_MIDDLE].place.origin;
    }
    if (cornu_pings_locate(history, sonar->half_angle, &source)) {
        map->points[map->count % CORNU_MAP_POINTS] =
            (cornu_map_point){quantised(source.x), quantised(source.y)};
        map->count++;
    }
}

static void map_far_side(cornu_street_map *map, const cornu_sonar_reading *reading)
{
    if (!reading->fresh || !reading->confirmed) {
        return;
    }
    const cornu_point since = cornu_between(map->far_mark, reading->place.origin);

    if ((map->far.count == 0U) || (cornu_hypot(since.x, since.y) > FAR_SPACING)) {
        map->far.count++;
        map->far_mark = reading->place.origin;
        map->far_range = CORNU_NO_ECHO;
    }
    if (reading->echo < map->far_range) {
        map->far_range = reading->echo;
        map->far.points[(map->far.count - 1U) % CORNU_FAR_POINTS] =
            cornu_to_world(reading->place, (cornu_point){reading->echo, 0.0F});
    }
}

uint32_t cornu_side_sensor(const cornu_config *config, float side, bool foremost)
{
    uint32_t best = CORNU_MAX_SONARS;
    float best_reach = -FLT_MAX;

    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_pose mount = config->sonars[i].mount;
        const float reach = foremost ? mount.x : -mount.x;

        if (((side * cornu_sin(mount.heading)) > SIDEWAYS) && (reach > best_reach)) {
            best = i;
            best_reach = reach;
        }
    }
    return best;
}

void cornu_street_map_begin(cornu_street_map *map, const cornu_config *config, float side,
                            cornu_pose car)
{
    (void)memset(map->histories, 0, sizeof map->histories);
    map->count = 0U;
    map->far.count = 0U;
    map->row_sensors[0] = cornu_side_sensor(config, side, true);
    map->row_sensors[1] = cornu_side_sensor(config, side, false);
    map->far_sensor = cornu_side_sensor(config, -side, true);

    const cornu_pose sensor = cornu_pose_compose(car, config->sonars[map->row_sensors[0]].mount);
    map->seen_to = (cornu_point){sensor.x, sensor.y};
}

void cornu_street_map_update(cornu_street_map *map, const cornu_config *config,
                             const cornu_ranges *ranges)
{
    const uint32_t histories =
        (map->row_sensors[0] == map->row_sensors[1]) ? 1U : CORNU_ROW_SENSORS;

    for (uint32_t which = 0U; which < histories; which++) {
        const uint32_t sensor = map->row_sensors[which];
        map_row(map, which, &config->sonars[sensor], &ranges->sensors[sensor]);
    }
    if (map->far_sensor < CORNU_MAX_SONARS) {
        map_far_side(map, &ranges->sensors[map->far_sensor]);
    }
}

cornu_point cornu_street_map_point(const cornu_street_map *map, uint32_t number)
{
    const cornu_map_point point = map->points[number % CORNU_MAP_POINTS];
    return (cornu_point){RESOLUTION * (float)point.x, RESOLUTION * (float)point.y};
}
