#include "sense/obstacle_memory.h"

#include "sense/cone.h"
#include "sense/sighting.h"

#define RANGE_SLACK 0.1F    /* m short of an echo, to which a cone counts as empty */
#define SURE_SHARE 0.6F     /* of a sensor's range: a person beyond it often fails to answer */
#define AHEAD_SHARE 0.85F   /* but one straight ahead is heard again as the car comes nearer */
#define MOVING_RIM (-0.05F) /* rad: what has just slid out of a cone must not count as gone */
#define RESTING_RIM 0.01F   /* rad: but after a long rest a sensor may clear all of its own arc */
#define BEYOND_TRACK 0.15F  /* m: what stands out farther is a mirror, above open ground */
#define UNDER_CAR 0.1F      /* m inside the body */

/* The work of one step. */
#define EDGES_PER_STEP 64U /* that are tried, before further echoes are left for the next */
#define ARCS_PER_STEP 3U   /* new and old together */
#define LEAST_OLD_ARCS 1U

static bool is_within(cornu_point seen, cornu_empty_cone cone, float slack)
{
    return (cornu_dot(seen, seen) < ((cone.reach + slack) * (cone.reach + slack))) &&
           (cornu_cone_depth(cone.rim, (cornu_point){seen.x, cornu_abs(seen.y)}) > -slack);
}

/* Drop the points that lie within the empty part of any sensor's cone, or under the car. */
static void narrow_down(cornu_echo_arc *arc, const cornu_obstacle_memory *memory,
                        const cornu_config *config, const cornu_ranges *ranges,
                        const cornu_axes *car)
{
    cornu_body body = cornu_body_of(&config->vehicle);
    cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};

    body.half_width = cornu_min(body.half_width, (0.5F * config->track) + BEYOND_TRACK);
    cornu_arc_points(arc, points);
    const cornu_point middle = points[arc->count / 2U];
    const float radius = cornu_max(cornu_distance(middle, points[0]),
                                   cornu_distance(middle, points[arc->count - 1U]));

    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_empty_cone cone = memory->cones[i];
        const bool is_near =
            is_within(cornu_to_local(ranges->sensors[i].place, middle), cone, radius);

        for (uint32_t left = is_near ? arc->count : 0U; left > 0U; left--) {
            if (is_within(cornu_to_local(ranges->sensors[i].place, points[left - 1U]), cone,
                          0.0F)) {
                cornu_arc_drop(arc, points, left - 1U);
            }
        }
    }
    for (uint32_t left = (car != NULL) ? arc->count : 0U; left > 0U; left--) {
        if (cornu_body_signed_gap(&body, cornu_to_local(*car, points[left - 1U])) < -UNDER_CAR) {
            cornu_arc_drop(arc, points, left - 1U);
        }
    }
    arc->updated = true;
}

/* Silence proves little: nothing beyond a thing that is being followed, and nothing far away unless
 * it has lasted. */
static cornu_empty_cone empty_cone(const cornu_sonar *sonar, const cornu_sonar_reading *reading,
                                   const cornu_echo_track *track)
{
    const float followed = (track->echoes > 1U) ? (track->range + track->least) : FLT_MAX;
    const float clear = cornu_min(reading->clear, followed) - RANGE_SLACK;
    /* The two take turns, for each clears what the other cannot. */
    const bool rested = (track->rest_clear > RANGE_SLACK) && ((track->rest_pings % 8U) >= 4U);
    const float share = cornu_sonar_is_splayed(sonar) ? SURE_SHARE : AHEAD_SHARE;
    const float reach = rested ? cornu_min(sonar->max_range, track->rest_clear - RANGE_SLACK)
                               : (share * sonar->max_range);

    return (cornu_empty_cone){
        cornu_unit(cornu_max(sonar->half_angle + (rested ? RESTING_RIM : MOVING_RIM), 0.0F)),
        cornu_max(cornu_min(clear, reach), 0.0F)};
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
            if (cornu_sighting_check(memory, sensor, config, ranges, expected)) {
                narrow_down(&memory->arcs[sensor], memory, config, ranges, NULL);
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
        const cornu_axes axes = cornu_axes_of(car);

        narrow_down(arc, memory, config, ranges, &axes);
        checked++;
        if (arc->doubtful && (expected != NULL) && (expected->close_range <= 0.0F)) {
            const cornu_echo echo =
                cornu_echo_at(arc->place, &config->sonars[arc->sensor], arc->range, ranges);

            arc->doubtful = false;
            if (cornu_explain_echo(&echo, expected) != CORNU_ECHO_UNMAPPED) {
                arc->count = 0U;
            }
            checked = most;
        }
    }
}

void cornu_obstacle_memory_update(cornu_obstacle_memory *memory, const cornu_config *config,
                                  const cornu_ranges *ranges, const cornu_odometry *odometry,
                                  const cornu_expected_echoes *expected, float seconds)
{
    memory->walker = cornu_max(memory->walker - seconds, 0.0F);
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
            if (cornu_echo_track_age(track, &config->sonars[i], reading, odometry->at_rest)) {
                cornu_sighting_lose(memory, i, config, reading);
                cornu_echo_track_drop(track);
            }
            memory->cones[i] = empty_cone(&config->sonars[i], reading, track);
            if (expected != NULL) {
                cornu_sighting_count_ping(memory);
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
        memory->arcs[i].doubtful = memory->arcs[i].plain;
    }
}
