#include "sense/obstacle_memory.h"

#include "sense/cone.h"

#define MAP_SLACK 0.18F     /* m: the errors of map, odometry and range together */
#define WIDEST_CONE 1.4F    /* rad */
#define RANGE_SLACK 0.1F    /* m short of an echo, to which a cone counts as empty */
#define MOVING_RIM (-0.05F) /* rad: what has just slid out of a cone must not count as gone */
#define RESTING_RIM 0.01F   /* rad: but at rest a sensor must be able to clear its own arc */
#define CREEP_SHARE 0.55F   /* of `aside`, to which an echo may creep */
#define EDGES_PER_STEP 64U  /* that are tried, before further echoes are left for the next */
#define MOST_CUTS 128U      /* edges within an echo's reach; among more, it may count as unmapped */

/* Drop the points that lie within the empty part of a sensor's cone. */
static void see_through(cornu_echo_arc *arc, const cornu_sonar *sonar,
                        const cornu_sonar_reading *reading, bool at_rest)
{
    if (arc->count == 0U) {
        return;
    }
    const cornu_point rim = cornu_unit(sonar->half_angle + (at_rest ? RESTING_RIM : MOVING_RIM));
    const float reach = cornu_max(cornu_min(reading->clear - RANGE_SLACK, sonar->max_range), 0.0F);
    uint8_t kept = 0U;

    for (uint32_t i = 0U; i < arc->count; i++) {
        const cornu_point seen = cornu_to_local(reading->place, arc->points[i]);
        if ((cornu_dot(seen, seen) >= (reach * reach)) ||
            (cornu_cone_depth(rim, (cornu_point){seen.x, cornu_abs(seen.y)}) < 0.0F)) {
            arc->points[kept] = arc->points[i];
            kept++;
        }
    }
    arc->count = kept;
}

static bool is_out_of_reach(const cornu_edge *edge, cornu_point sensor, float reach)
{
    return ((edge->a.x > (sensor.x + reach)) && (edge->b.x > (sensor.x + reach))) ||
           ((edge->a.x < (sensor.x - reach)) && (edge->b.x < (sensor.x - reach))) ||
           ((edge->a.y > (sensor.y + reach)) && (edge->b.y > (sensor.y + reach))) ||
           ((edge->a.y < (sensor.y - reach)) && (edge->b.y < (sensor.y - reach)));
}

/* Whether the echo is from aside, or its arc passes near an edge of the map. */
static bool is_explained(const cornu_echo_arc *arc, const cornu_sonar *sonar,
                         const cornu_sonar_reading *reading, const cornu_expected_echoes *known)
{
    const float range = reading->echo;
    const bool crept = cornu_abs(range - arc->expected) < MAP_SLACK;
    if ((range > (known->aside * (crept ? CREEP_SHARE : 1.0F))) && cornu_sonar_is_splayed(sonar)) {
        return true;
    }
    const cornu_point rim =
        cornu_unit(cornu_min(sonar->half_angle + (MAP_SLACK / range), WIDEST_CONE));
    uint32_t cuts = 0U;

    for (uint32_t i = 0U; (i < known->count) && (cuts < MOST_CUTS); i++) {
        if (is_out_of_reach(&known->edges[i], reading->place.origin, range + MAP_SLACK)) {
            continue;
        }
        cuts++;
        const cornu_cone_cut cut =
            cornu_cone_cut_edge(rim, cornu_edge_to_local(reading->place, known->edges[i]));
        if ((cut.nearest < (range + MAP_SLACK)) && (cut.farthest > (range - MAP_SLACK))) {
            return true;
        }
    }
    return false;
}

static void draw_arc(cornu_echo_arc *arc, const cornu_sonar *sonar,
                     const cornu_sonar_reading *reading)
{
    const cornu_point stride =
        cornu_unit((2.0F * sonar->half_angle) / ((float)CORNU_ARC_POINTS - 1.0F));
    cornu_point ray =
        cornu_rotate((cornu_point){reading->echo, 0.0F}, cornu_unit(-sonar->half_angle));

    for (uint32_t i = 0U; i < CORNU_ARC_POINTS; i++) {
        arc->points[i] = cornu_to_world(reading->place, ray);
        ray = cornu_rotate(ray, stride);
    }
    arc->count = (uint8_t)CORNU_ARC_POINTS;
    arc->sightings = (arc->sightings == 0U) ? 1U : 2U;
    arc->age = 0U;
}

/* Two false echoes in a row agree now and then; what they drew must not be remembered. */
static void grow_older(cornu_echo_arc *arc)
{
    if (arc->age < CORNU_PINGS_KEPT) {
        arc->age++;
    } else {
        arc->count = (arc->sightings == 1U) ? 0U : arc->count;
        arc->sightings = 0U;
    }
}

static void check_echo(cornu_echo_arc *arc, uint32_t sensor, const cornu_config *config,
                       const cornu_ranges *ranges, bool at_rest, const cornu_expected_echoes *known)
{
    const cornu_sonar_reading *reading = &ranges->sensors[sensor];

    if (is_explained(arc, &config->sonars[sensor], reading, known)) {
        arc->expected = reading->echo;
        return;
    }
    draw_arc(arc, &config->sonars[sensor], reading);
    for (uint32_t other = 0U; other < config->sonar_count; other++) {
        see_through(arc, &config->sonars[other], &ranges->sensors[other], at_rest);
    }
}

void cornu_obstacle_memory_update(cornu_obstacle_memory *memory, const cornu_config *config,
                                  const cornu_ranges *ranges, bool at_rest,
                                  const cornu_expected_echoes *known)
{
    const uint32_t count = ranges->present ? config->sonar_count : 0U;
    uint32_t tried = 0U;

    for (uint32_t i = 0U; i < count; i++) {
        if (ranges->sensors[i].fresh) {
            for (uint32_t other = 0U; other < count; other++) {
                see_through(&memory->arcs[other], &config->sonars[i], &ranges->sensors[i], at_rest);
            }
            grow_older(&memory->arcs[i]);
            memory->arcs[i].due = ranges->sensors[i].confirmed;
        }
    }
    for (uint32_t visits = 0U; (visits < count) && (tried < EDGES_PER_STEP); visits++) {
        cornu_echo_arc *arc = &memory->arcs[memory->turn];

        if (arc->due) {
            check_echo(arc, memory->turn, config, ranges, at_rest, known);
            arc->due = false;
            tried += known->count;
        }
        memory->turn = (memory->turn + 1U) % count;
    }
}

uint32_t cornu_obstacle_memory_outline(const cornu_obstacle_memory *memory, cornu_edge *edges,
                                       uint32_t room)
{
    uint32_t written = 0U;

    for (uint32_t sensor = 0U; sensor < CORNU_MAX_SONARS; sensor++) {
        const cornu_echo_arc *arc = &memory->arcs[sensor];
        for (uint32_t i = 0U; (i < arc->count) && (written < room); i++) {
            edges[written] = (cornu_edge){arc->points[(i > 0U) ? (i - 1U) : 0U], arc->points[i]};
            written++;
        }
    }
    return written;
}
