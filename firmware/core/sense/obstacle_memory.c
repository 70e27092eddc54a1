#include "sense/obstacle_memory.h"

#include "sense/cone.h"

#define MAP_SLACK 0.18F     /* m: the errors of map, odometry and range together */
#define WIDEST_CONE 1.55F   /* rad */
#define RANGE_SLACK 0.1F    /* m short of an echo, to which a cone counts as empty */
#define MOVING_RIM (-0.05F) /* rad: what has just slid out of a cone must not count as gone */
#define RESTING_RIM 0.01F   /* rad: but after a long rest a sensor may clear all of its own arc */
#define CREEP_SHARE 0.55F   /* of the close range, to which an expected echo may creep */
#define SIDEWAYS 0.9F       /* the sine of a heading that counts as looking to the side */
#define SIGHTINGS 3U        /* that prove a thing: two false echoes agree about once in a run */
#define SIDE_SIGHTINGS 2U   /* but a side sensor passes a person within a few pings */
#define LOST_PINGS 4U       /* without a sighting, after which a thing is out of view */
#define SAME_THING 0.5F     /* m between the ranges of two arcs that follow each other */
#define SAME_ARC 0.1F       /* m */
#define SWEEP_SHARE 1.5F    /* of an arc's half width, after which a new arc covers other ground */
#define BESIDE_RANGE 1.5F   /* m: farther than any flank swings out */
#define PASSING_PINGS 30U   /* within which someone who walks has crossed a side cone */
#define RIM_RISE 0.08F      /* m by which the range grows as someone steps out over a rim */
#define UNDER_CAR 0.1F      /* m inside the body */

/* The work of one step. */
#define EDGES_PER_STEP 64U /* that are tried, before further echoes are left for the next */
#define MOST_CUTS 128U     /* edges within an echo's reach; among more, it may count as unmapped */
#define ARCS_PER_STEP 3U   /* new and old together */
#define LEAST_OLD_ARCS 1U

static bool looks_sideways(const cornu_sonar *sonar)
{
    return cornu_abs(cornu_sin(sonar->mount.heading)) > SIDEWAYS;
}

static float distance(cornu_point a, cornu_point b)
{
    return cornu_hypot(b.x - a.x, b.y - a.y);
}

/* Drop the points that lie within the empty part of a sensor's cone. */
static void see_through(cornu_echo_arc *arc, cornu_axes sensor, cornu_empty_cone cone)
{
    uint8_t kept = 0U;

    for (uint32_t i = 0U; i < arc->count; i++) {
        const cornu_point seen = cornu_to_local(sensor, arc->points[i]);
        if ((cornu_dot(seen, seen) >= (cone.reach * cone.reach)) ||
            (cornu_cone_depth(cone.rim, (cornu_point){seen.x, cornu_abs(seen.y)}) < 0.0F)) {
            arc->points[kept] = arc->points[i];
            kept++;
        }
    }
    arc->count = kept;
}

static void narrow_down(cornu_echo_arc *arc, const cornu_obstacle_memory *memory,
                        const cornu_config *config, const cornu_ranges *ranges)
{
    const cornu_point middle = arc->points[arc->count / 2U];
    const float radius =
        cornu_max(distance(middle, arc->points[0]), distance(middle, arc->points[arc->count - 1U]));

    for (uint32_t i = 0U; (i < config->sonar_count) && (arc->count > 0U); i++) {
        const cornu_empty_cone cone = memory->cones[i];
        const cornu_point seen = cornu_to_local(ranges->sensors[i].place, middle);

        if ((cornu_dot(seen, seen) < ((cone.reach + radius) * (cone.reach + radius))) &&
            (cornu_cone_depth(cone.rim, (cornu_point){seen.x, cornu_abs(seen.y)}) > -radius)) {
            see_through(arc, ranges->sensors[i].place, cone);
        }
    }
    arc->updated = true;
}

/* Where the car itself stands, there is nothing else. */
static void drop_under_car(cornu_echo_arc *arc, const cornu_vehicle *vehicle, cornu_axes car)
{
    const cornu_body body = cornu_body_of(vehicle);
    uint8_t kept = 0U;

    for (uint32_t i = 0U; i < arc->count; i++) {
        if (cornu_body_signed_gap(&body, cornu_to_local(car, arc->points[i])) > -UNDER_CAR) {
            arc->points[kept] = arc->points[i];
            kept++;
        }
    }
    arc->count = kept;
}

static cornu_empty_cone empty_cone(const cornu_sonar *sonar, const cornu_sonar_reading *reading,
                                   const cornu_echo_track *track)
{
    const float clear = cornu_min(reading->clear - RANGE_SLACK, sonar->max_range);
    /* The two take turns, for each clears what the other cannot. */
    const bool rested = (track->rest_clear > RANGE_SLACK) && ((track->rest_pings % 8U) >= 4U);

    if (rested) {
        return (cornu_empty_cone){
            cornu_unit(sonar->half_angle + RESTING_RIM),
            cornu_max(cornu_min(clear, track->rest_clear - RANGE_SLACK), 0.0F)};
    }
    return (cornu_empty_cone){cornu_unit(cornu_max(sonar->half_angle + MOVING_RIM, 0.0F)),
                              cornu_max(clear, 0.0F)};
}

static bool is_out_of_reach(const cornu_edge *edge, cornu_point sensor, float reach)
{
    return ((edge->a.x > (sensor.x + reach)) && (edge->b.x > (sensor.x + reach))) ||
           ((edge->a.x < (sensor.x - reach)) && (edge->b.x < (sensor.x - reach))) ||
           ((edge->a.y > (sensor.y + reach)) && (edge->b.y > (sensor.y + reach))) ||
           ((edge->a.y < (sensor.y - reach)) && (edge->b.y < (sensor.y - reach)));
}

/* Whether the arc of an echo passes near an edge of the map. */
static bool is_mapped(const cornu_sonar *sonar, cornu_axes place, float range,
                      const cornu_expected_echoes *expected)
{
    const cornu_point rim =
        cornu_unit(cornu_min(sonar->half_angle + (MAP_SLACK / range), WIDEST_CONE));
    uint32_t cuts = 0U;

    for (uint32_t i = 0U; (i < expected->count) && (cuts < MOST_CUTS); i++) {
        if (is_out_of_reach(&expected->edges[i], place.origin, range + MAP_SLACK)) {
            continue;
        }
        cuts++;
        const cornu_cone_cut cut =
            cornu_cone_cut_edge(rim, cornu_edge_to_local(place, expected->edges[i]));
        if ((cut.nearest < (range + MAP_SLACK)) &&
            ((cut.farthest > (range - MAP_SLACK)) || (expected->close_range > 0.0F))) {
            return true;
        }
    }
    return false;
}

static bool is_hidden(cornu_point sensor, cornu_point point, const cornu_expected_echoes *expected)
{
    const cornu_point ray = cornu_between(sensor, point);

    for (uint32_t i = 0U; i < expected->count; i++) {
        const cornu_point a = cornu_between(sensor, expected->edges[i].a);
        const cornu_point b = cornu_between(sensor, expected->edges[i].b);
        const cornu_point along = cornu_between(a, b);

        if (((cornu_cross(ray, a) * cornu_cross(ray, b)) <= 0.0F) &&
            ((cornu_cross(along, a) * cornu_cross(along, cornu_between(ray, a))) < 0.0F)) {
            return true;
        }
    }
    return false;
}

/* Behind a measured outline are the parked cars themselves, and no plan leads there. */
static void drop_hidden(cornu_echo_arc *arc, const cornu_expected_echoes *expected)
{
    uint8_t kept = 0U;

    for (uint32_t i = 0U; i < arc->count; i++) {
        if (!is_hidden(arc->place.origin, arc->points[i], expected)) {
            arc->points[kept] = arc->points[i];
            kept++;
        }
    }
    arc->count = kept;
}

/* In a search: an echo from beside the lane, or one that has crept in from there. Had it been in
 * the path, a sensor that looks ahead would have heard it. */
static bool is_from_row_ahead(const cornu_echo_track *track, const cornu_sonar *sonar,
                              const cornu_expected_echoes *expected)
{
    const float close_range = expected->close_range;
    const bool crept = cornu_abs(track->range - track->expected) < MAP_SLACK;

    return (close_range > 0.0F) && (sonar->mount.x > expected->unmapped_from) &&
           (track->range > (close_range * (crept ? CREEP_SHARE : 1.0F))) &&
           cornu_sonar_is_splayed(sonar);
}

/* Move a sensor's latest arc among the old ones. It takes the place of its own like, or an empty
 * one, or else of the farthest. */
static void keep(cornu_obstacle_memory *memory, const cornu_echo_arc *arc)
{
    uint32_t choice = CORNU_MAX_SONARS;
    float farthest = 0.0F;

    for (uint32_t i = CORNU_MAX_SONARS; i < CORNU_MEMORY_ARCS; i++) {
        const cornu_echo_arc *old = &memory->arcs[i];
        const cornu_point apart = cornu_between(old->place.origin, arc->place.origin);
        const float squared = (old->count > 0U) ? cornu_dot(apart, apart) : FLT_MAX;

        if ((squared < (SAME_ARC * SAME_ARC)) && (old->sensor == arc->sensor) &&
            (cornu_abs(old->range - arc->range) < SAME_ARC)) {
            choice = i;
            break;
        }
        if (squared > farthest) {
            farthest = squared;
            choice = i;
        }
    }
    memory->arcs[choice] = *arc;
    memory->arcs[choice].approaches = false;
}

static void draw_arc(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_sonar *sonar,
                     cornu_axes place)
{
    cornu_echo_track *track = &memory->tracks[sensor];
    cornu_echo_arc *arc = &memory->arcs[sensor];
    const cornu_point edge = cornu_unit(-sonar->half_angle);
    const cornu_point stride =
        cornu_unit((2.0F * sonar->half_angle) / ((float)CORNU_ARC_POINTS - 1.0F));
    const float swept = cornu_abs(cornu_to_local(place, memory->anchors[sensor]).y);
    const bool same_thing =
        (track->age <= LOST_PINGS) && (cornu_abs(track->range - arc->range) < SAME_THING);
    const uint8_t drawn = same_thing ? arc->drawn : 0U;
    cornu_point ray = {track->range * edge.x, track->range * edge.y};

    /* A wall passes as one thing, and all of it is to be remembered. Someone who walks leaves
     * nothing behind. */
    if (!same_thing || ((track->motion == 0) && (swept > (SWEEP_SHARE * cornu_abs(ray.y))))) {
        if (arc->count > 0U) {
            keep(memory, arc);
        }
        memory->anchors[sensor] = cornu_to_world(place, (cornu_point){track->range, 0.0F});
    }
    *arc = (cornu_echo_arc){.count = (uint8_t)CORNU_ARC_POINTS,
                            .sensor = (uint8_t)sensor,
                            .drawn = (drawn < PASSING_PINGS) ? (uint8_t)(drawn + 1U) : drawn,
                            .approaches = track->motion < 0,
                            .range = track->range,
                            .place = place};
    for (uint32_t i = 0U; i < CORNU_ARC_POINTS; i++) {
        arc->points[i] = cornu_to_world(place, ray);
        ray = cornu_rotate(ray, stride);
    }
    track->age = 0U;
}

static uint32_t side_of(const cornu_sonar *sonar)
{
    return (cornu_sin(sonar->mount.heading) > 0.0F) ? 0U : 1U;
}

/* True if the newest echo has drawn an arc. */
static bool check_echo(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_sonar *sonar,
                       const cornu_sonar_reading *reading, const cornu_expected_echoes *expected)
{
    cornu_echo_track *track = &memory->tracks[sensor];
    const bool sideways = looks_sideways(sonar);
    const bool walks_up = !sideways && (track->motion < 0);

    if ((!walks_up && is_from_row_ahead(track, sonar, expected)) ||
        is_mapped(sonar, reading->place, track->range, expected)) {
        track->expected = reading->confirmed ? track->range : track->expected;
        track->sightings = 0U;
        return false;
    }
    if (track->sightings < SIGHTINGS) {
        track->sightings++;
    }
    if ((track->sightings < SIGHTINGS) &&
        !(sideways && reading->confirmed && (track->sightings == SIDE_SIGHTINGS))) {
        return false;
    }
    draw_arc(memory, sensor, sonar, reading->place);
    if (expected->measured) {
        drop_hidden(&memory->arcs[sensor], expected);
    }
    if (memory->arcs[sensor].count == 0U) {
        track->age = UINT8_MAX; /* nothing is in sight that could be lost */
        return false;
    }
    if ((track->motion > 0) && !sideways && cornu_sonar_is_splayed(sonar)) {
        memory->beside[side_of(sonar)] = 0.0F; /* they are walking away past the corner */
    }
    return true;
}

/* A sensor has lost the thing that it followed. If that moved, it is no longer where it was. */
static void lose_sight(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_config *config,
                       const cornu_sonar_reading *reading)
{
    const cornu_sonar *sonar = &config->sonars[sensor];
    const cornu_echo_track *track = &memory->tracks[sensor];
    cornu_echo_arc *arc = &memory->arcs[sensor];
    const bool has_gone = reading->clear > (arc->range + RANGE_SLACK);
    const bool stepped_aside = (track->rest_clear > 0.0F) && looks_sideways(sonar) &&
                               ((arc->drawn < PASSING_PINGS) || (track->leaving > RIM_RISE));

    arc->approaches = false;
    if (!has_gone || (arc->range <= 0.0F) || ((track->motion == 0) && !stepped_aside)) {
        return;
    }
    if ((arc->range < BESIDE_RANGE) && cornu_sonar_is_splayed(sonar) &&
        ((track->motion < 0) || looks_sideways(sonar))) {
        memory->beside[side_of(sonar)] = config->vehicle.length;
    }
    if (track->motion != 0) {
        arc->count = 0U;
    }
}

/* Returns how many arcs were drawn. */
static uint32_t check_echoes(cornu_obstacle_memory *memory, const cornu_config *config,
                             const cornu_ranges *ranges, const cornu_expected_echoes *expected)
{
    uint32_t tried = 0U;
    uint32_t drawn = 0U;

    for (uint32_t visits = 0U; (visits < config->sonar_count) && (tried < EDGES_PER_STEP) &&
                               (drawn < (ARCS_PER_STEP - LEAST_OLD_ARCS));
         visits++) {
        const uint32_t sensor = memory->next_sensor;

        if (memory->tracks[sensor].due) {
            memory->tracks[sensor].due = false;
            tried += expected->count;
            if (check_echo(memory, sensor, &config->sonars[sensor], &ranges->sensors[sensor],
                           expected)) {
                narrow_down(&memory->arcs[sensor], memory, config, ranges);
                drawn++;
            }
        }
        memory->next_sensor = (sensor + 1U) % config->sonar_count;
    }
    return drawn;
}

static void check_old_arcs(cornu_obstacle_memory *memory, const cornu_config *config,
                           const cornu_ranges *ranges, cornu_pose car,
                           const cornu_expected_echoes *expected, uint32_t most)
{
    uint32_t checked = 0U;

    for (uint32_t visits = 0U; (visits < CORNU_MEMORY_ARCS) && (checked < most); visits++) {
        cornu_echo_arc *arc = &memory->arcs[memory->next_arc];

        memory->next_arc = (memory->next_arc + 1U) % CORNU_MEMORY_ARCS;
        if ((arc->count == 0U) || arc->updated) {
            continue;
        }
        narrow_down(arc, memory, config, ranges);
        drop_under_car(arc, &config->vehicle, cornu_axes_of(car));
        checked++;
        if (arc->doubtful && (expected != NULL) && (expected->close_range <= 0.0F)) {
            arc->doubtful = false;
            if (is_mapped(&config->sonars[arc->sensor], arc->place, arc->range, expected)) {
                arc->count = 0U;
            }
            checked = most;
        }
    }
}

void cornu_obstacle_memory_update(cornu_obstacle_memory *memory, const cornu_config *config,
                                  const cornu_ranges *ranges, const cornu_odometry *odometry,
                                  const cornu_expected_echoes *expected)
{
    if (!ranges->present) {
        return;
    }
    const bool sound = ranges->fault == CORNU_REASON_NONE;

    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        memory->arcs[i].updated = false;
    }
    for (uint32_t side = 0U; side < 2U; side++) {
        memory->beside[side] = cornu_max(memory->beside[side] - cornu_abs(odometry->travel), 0.0F);
    }
    for (uint32_t i = 0U; sound && (i < config->sonar_count); i++) {
        const cornu_sonar_reading *reading = &ranges->sensors[i];
        cornu_echo_track *track = &memory->tracks[i];

        if (reading->fresh) {
            cornu_echo_track_update(track, reading, odometry->at_rest);
            memory->cones[i] = empty_cone(&config->sonars[i], reading, track);
            if (track->age == LOST_PINGS) {
                lose_sight(memory, i, config, reading);
            }
        }
    }
    if (sound) { /* a blind sensor hears nothing, which must not pass for empty ground */
        const uint32_t drawn =
            (expected != NULL) ? check_echoes(memory, config, ranges, expected) : 0U;
        check_old_arcs(memory, config, ranges, odometry->pose, expected, ARCS_PER_STEP - drawn);
    }
}

void cornu_obstacle_memory_move(cornu_obstacle_memory *memory, cornu_pose from, cornu_pose to)
{
    const cornu_axes shift =
        cornu_axes_of(cornu_pose_compose(to, cornu_pose_relative(from, (cornu_pose){0})));

    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        cornu_echo_arc *arc = &memory->arcs[i];

        arc->place = (cornu_axes){cornu_to_world(shift, arc->place.origin),
                                  cornu_rotate(arc->place.axis, shift.axis)};
        for (uint32_t point = 0U; point < arc->count; point++) {
            arc->points[point] = cornu_to_world(shift, arc->points[point]);
        }
    }
    for (uint32_t i = 0U; i < CORNU_MAX_SONARS; i++) {
        memory->anchors[i] = cornu_to_world(shift, memory->anchors[i]);
        memory->tracks[i].origin = cornu_to_world(shift, memory->tracks[i].origin);
        memory->cones[i].reach = 0.0F; /* until the sensor has a place in the new frame */
    }
}

void cornu_obstacle_memory_doubt(cornu_obstacle_memory *memory)
{
    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        memory->arcs[i].doubtful = true;
    }
}
