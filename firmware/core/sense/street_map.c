#include "sense/street_map.h"

#include <string.h>

#include "sense/scale.h"

#define SIDEWAYS 0.9F        /* the sine of a heading that counts as looking to the side */
#define SPACING 0.08F        /* m: nearer pings add little but bulk */
#define SILENT_SPACING 0.16F /* m, for an oblique sensor that hears nothing */
#define FAR_SPACING 1.0F     /* m */
#define FAR_SPREAD 0.12F     /* m between three ranges in a row from one thing */

static void log_ping(cornu_street_map *map, const cornu_config *config, const cornu_ranges *ranges,
                     uint32_t sensor)
{
    const cornu_sonar_reading *reading = &ranges->sensors[sensor];
    const bool is_abeam = cornu_has_sensor(map->abeam, sensor);
    const bool is_echo = reading->pings[0] < CORNU_NO_ECHO;
    const bool is_wanted = (map->log.entered > 0U)
                               ? reading->confirmed
                               : (is_abeam || cornu_has_sensor(map->oblique, sensor));
    const float usual = (is_abeam || is_echo) ? SPACING : SILENT_SPACING;
    const bool is_precious = map->wants_corners && is_abeam && is_echo && (map->log.entered == 0U);
    const float spacing = cornu_scaled(&config->vehicle, is_precious ? (0.5F * SPACING) : usual);
    const cornu_point since = cornu_between(map->logged_at[sensor], reading->place.origin);

    if (is_wanted && (cornu_hypot(since.x, since.y) > spacing)) {
        cornu_ping ping = {reading->place,
                           reading->pings[0],
                           sensor,
                           (cornu_height)reading->height,
                           reading->confirmed,
                           false};
        cornu_point source;

        if ((map->log.entered > 0U) && cornu_ranges_locate(ranges, config, sensor, &source)) {
            const cornu_point ray = cornu_between(ping.place.origin, source);

            ping.place.axis = (cornu_point){ray.x / ping.range, ray.y / ping.range};
            ping.aimed = true;
        }
        cornu_ping_log_add(&map->log, &ping);
        map->logged_at[sensor] = reading->place.origin;
        map->echoes += (is_abeam && reading->confirmed) ? 1U : 0U;
    }
}

/* One false echo would narrow the road for two car lengths, so it takes three that agree. */
static void map_far_side(cornu_street_map *map, const cornu_sonar_reading *reading)
{
    const float range = reading->pings[0];

    if ((range >= CORNU_NO_ECHO) || (cornu_abs(reading->pings[1] - range) > FAR_SPREAD) ||
        (cornu_abs(reading->pings[2] - range) > FAR_SPREAD)) {
        return;
    }
    const cornu_point since = cornu_between(map->far_mark, reading->place.origin);

    if ((map->far.count == 0U) || (cornu_hypot(since.x, since.y) > FAR_SPACING)) {
        map->far.count++;
        map->far_mark = reading->place.origin;
        map->far_range = CORNU_NO_ECHO;
    }
    if (range < map->far_range) {
        map->far_range = range;
        map->far.points[(map->far.count - 1U) % CORNU_FAR_POINTS] =
            cornu_to_world(reading->place, (cornu_point){range, 0.0F});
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
                            void *bytes)
{
    (void)memset(map, 0, sizeof *map);
    map->log.bytes = bytes;
    map->front_sensor = cornu_side_sensor(config, side, true);
    map->far_sensor = cornu_side_sensor(config, -side, true);
    map->abeam = ((uint32_t)1U << map->front_sensor) |
                 ((uint32_t)1U << cornu_side_sensor(config, side, false));
    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const float inward = side * cornu_sin(config->sonars[i].mount.heading);

        if (cornu_sonar_is_splayed(&config->sonars[i]) && (inward > 0.0F) && (inward <= SIDEWAYS)) {
            map->oblique |= (uint32_t)1U << i;
        }
    }
}

void cornu_street_map_update(cornu_street_map *map, const cornu_config *config,
                             const cornu_ranges *ranges)
{
    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_sonar_reading *reading = &ranges->sensors[i];

        if (reading->fresh) {
            log_ping(map, config, ranges, i);
            if ((i == map->far_sensor) && (map->log.entered == 0U)) {
                map_far_side(map, reading);
            }
        }
    }
}
