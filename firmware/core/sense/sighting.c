#include "sense/sighting.h"

#include "sense/cone.h"

#define MAP_SLACK 0.18F     /* m: the errors of map, odometry and range together */
#define COLD_STRETCH 0.07F  /* of a range, in air of -15 degrees that the unit takes for 20 */
#define LOCATED_CONE 0.33F  /* rad: three standard deviations of a bearing by cross echoes */
#define CREEP_SHARE 0.55F   /* of the close range, to which an expected echo may creep */
#define MEETING_RANGE 1.2F  /* m within which the row is clearly not dead ahead */
#define SIDEWAYS 0.9F       /* the sine of a heading that counts as looking to the side */
#define SAME_ARC 0.1F       /* m */
#define SAME_THING 0.15F    /* m: half a child */
#define OVERLAP_RANGE 0.45F /* m beyond which no person fits between the cones of a bumper */
#define HANDOVER_RANGE 1.0F /* m within which there are gaps between the cones */
#define SWEEP_SHARE 1.5F    /* of an arc's half width, after which a new arc covers other ground */

/* What proves a thing. Two false echoes agree about once in a run, and on rough ground three. */
#define SIGHTINGS 3U
#define PASSING_STEP 0.12F   /* m a ping, at which a side sensor has time for only two */
#define QUIET_GROUND 0.016F  /* the share of pings with a stray echo, up to which it is smooth */
#define GROUND_MEMORY 400.0F /* pings */
#define FIRST_PINGS 150.0F   /* until which the ground may be rough */
#define GROUND_RANGE 0.5F    /* m within which the beam passes over the ground */

/* People who walk. */
#define SUDDEN_RANGE 1.4F     /* m that someone walks while the car notices that, and stops */
#define LANE_RANGE 0.65F      /* m in a search, where much is unmapped, but nothing so near */
#define SUDDEN_SLACK 0.5F     /* m from the map and the memory */
#define SUDDEN_SECONDS 2.0F   /* within which they have crossed a side cone, if they walk */
#define WALKER_RANGE 2.5F     /* m within which the car waits for someone who comes nearer */
#define FAR_WALKER_RANGE 4.0F /* m: as far as a side sensor hears them */
#define STROLLING 0.5F        /* m/s */
#define WALKED 0.4F           /* m: more than the rim of a cone can feign */
#define BESIDE_RANGE 1.5F     /* m: farther than any flank swings out */
#define RIM_RISE 0.08F        /* m by which the range grows as someone steps out over a rim */
#define AT_REST 0.03F         /* m */
#define GONE 0.1F             /* m beyond them that the next echo comes from */

static bool looks_sideways(const cornu_sonar *sonar)
{
    return cornu_abs(cornu_sin(sonar->mount.heading)) > SIDEWAYS;
}

cornu_echo cornu_echo_at(cornu_axes sensor, const cornu_sonar *sonar, float range,
                         const cornu_ranges *ranges)
{
    const float stretch = ranges->tempered ? 0.0F : (COLD_STRETCH * range);

    return (cornu_echo){sensor, sonar->half_angle, cornu_max(range, FLT_EPSILON),
                        MAP_SLACK + stretch, MAP_SLACK + (0.5F * stretch)};
}

/* Narrow an echo's cone to the part that its cross echoes allow. */
static bool locate(cornu_echo *echo, const cornu_config *config, const cornu_ranges *ranges,
                   uint32_t sensor)
{
    cornu_point source;

    if ((echo->half_angle <= LOCATED_CONE) ||
        !cornu_ranges_locate(ranges, config, sensor, &source)) {
        return false;
    }
    const cornu_point seen = cornu_to_local(echo->sensor, source);
    const float room = echo->half_angle - LOCATED_CONE;
    const float bearing = cornu_clamp(cornu_atan2(seen.y, seen.x), -room, room);

    echo->sensor.axis = cornu_rotate(echo->sensor.axis, cornu_unit(bearing));
    echo->half_angle = LOCATED_CONE;
    return true;
}

/* In a search: an echo from beside the lane, or one that has crept in from there. Had it been in
 * the path, a sensor that looks ahead would have heard it. */
static bool is_from_row_ahead(const cornu_echo_track *track, const cornu_sonar *sonar, float range,
                              const cornu_expected_echoes *expected)
{
    const float close_range = expected->close_range;
    const bool crept = cornu_abs(range - track->expected) < MAP_SLACK;

    return (close_range > 0.0F) && (sonar->mount.x > expected->unmapped_from) &&
           (range > (close_range * (crept ? CREEP_SHARE : 1.0F))) && cornu_sonar_is_splayed(sonar);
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
}

static void draw_arc(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_echo *echo,
                     bool is_plain)
{
    cornu_echo_track *track = &memory->tracks[sensor];
    cornu_echo_arc *arc = &memory->arcs[sensor];
    const float swept = cornu_abs(cornu_to_local(echo->sensor, memory->anchors[sensor]).y);

    /* A wall passes as one thing, and all of it is to be remembered. Someone who walks leaves
     * nothing behind. */
    if (!track->drawn || ((track->motion == 0) &&
                          (swept > (SWEEP_SHARE * echo->range * cornu_sin(echo->half_angle))))) {
        if (arc->count > 0U) {
            keep(memory, arc);
        }
        memory->anchors[sensor] = cornu_to_world(echo->sensor, (cornu_point){echo->range, 0.0F});
    }
    *arc = cornu_arc_of(echo, sensor);
    arc->plain = is_plain;
    track->drawn = true;
}

static uint32_t side_of(const cornu_sonar *sonar)
{
    return (cornu_sin(sonar->mount.heading) > 0.0F) ? 0U : 1U;
}

/* Within which someone who comes nearer is waited for. Far away, a surface that the beam swings
 * over can feign that, so it takes echoes that the map cannot have given. */
static float walker_range(const cornu_echo_track *track)
{
    return ((track->motion < 0) && (track->sightings >= SIGHTINGS)) ? FAR_WALKER_RANGE
                                                                    : WALKER_RANGE;
}

static bool is_on_arc(cornu_point point, const cornu_echo_arc *arc, const cornu_sonar *sonar,
                      float slack)
{
    const cornu_point seen = cornu_to_local(arc->place, point);

    return (cornu_abs(cornu_hypot(seen.x, seen.y) - arc->range) < slack) &&
           (cornu_cone_depth(cornu_unit(sonar->half_angle),
                             (cornu_point){seen.x, cornu_abs(seen.y)}) > -slack);
}

/* A thing that one sensor loses where its neighbour hears it has passed into that cone. The far end
 * of the old arc would else stay for good in the gap beside the other rim. */
static void hand_over(cornu_obstacle_memory *memory, uint32_t sensor, uint32_t neighbour,
                      const cornu_config *config)
{
    cornu_echo_arc *arc = &memory->arcs[sensor];
    const cornu_echo_arc *other = &memory->arcs[neighbour];
    const cornu_sonar *sonar = &config->sonars[neighbour];
    cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};
    bool meets = false;

    if (!memory->tracks[neighbour].drawn || (other->count == 0U) || (arc->count == 0U) ||
        (arc->range > HANDOVER_RANGE)) {
        return;
    }
    cornu_arc_points(other, points);
    for (uint32_t i = 0U; i < other->count; i++) {
        meets = meets || is_on_arc(points[i], arc, &config->sonars[sensor], SAME_THING);
    }
    cornu_arc_points(arc, points);
    for (uint32_t left = meets ? arc->count : 0U; left > 0U; left--) {
        if (!is_on_arc(points[left - 1U], other, sonar, 2.0F * SAME_THING)) {
            cornu_arc_drop(arc, points, left - 1U);
        }
    }
}

void cornu_sighting_lose(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_config *config,
                         const cornu_sonar_reading *reading)
{
    const cornu_sonar *sonar = &config->sonars[sensor];
    const cornu_echo_track *track = &memory->tracks[sensor];
    const bool sideways = looks_sideways(sonar);
    const bool is_brief = track->steady < SUDDEN_SECONDS;
    const bool stepped_aside = sideways && (track->travel < AT_REST) &&
                               (reading->echo > (track->range + GONE)) &&
                               (is_brief || (track->leaving > RIM_RISE));
    const bool slipped_by = track->sudden && is_brief && (track->sightings > (SIGHTINGS + 1U));
    const bool nears = (track->motion < 0) || (track->nearing > RIM_RISE);

    if (track->drawn && !cornu_sonar_is_splayed(sonar)) {
        const uint32_t next = (sensor + 1U) % config->sonar_count;
        const uint32_t last = ((sensor + config->sonar_count) - 1U) % config->sonar_count;

        hand_over(memory, sensor, next, config);
        hand_over(memory, sensor, last, config);
        /* Where the cones overlap, anyone real would have gone on being heard by one of them. */
        if (track->sudden && (track->echoes <= SIGHTINGS) && (track->range > OVERLAP_RANGE) &&
            (memory->tracks[next].sightings == 0U) && (memory->tracks[last].sightings == 0U)) {
            memory->arcs[sensor].count = 0U;
        }
    }
    if (!track->drawn || ((track->motion == 0) && !stepped_aside && !slipped_by)) {
        return;
    }
    if ((track->range < (nears ? walker_range(track) : BESIDE_RANGE)) &&
        cornu_sonar_is_splayed(sonar) && (sideways || (track->motion <= 0))) {
        memory->beside[side_of(sonar)] = config->vehicle.length;
        memory->walker = cornu_max(memory->walker, track->range / STROLLING);
    }
    if (cornu_max(track->nearing, track->leaving) > WALKED) {
        memory->arcs[sensor].count = 0U;
    }
}

static uint32_t sightings_needed(const cornu_obstacle_memory *memory, const cornu_sonar *sonar,
                                 const cornu_sonar_reading *reading, float step, bool is_located)
{
    const bool is_rough = (memory->strays > QUIET_GROUND) || (memory->pings < FIRST_PINGS);
    const bool may_be_ground = is_rough && (reading->pings[0] > GROUND_RANGE) && !is_located &&
                               (reading->height != (uint8_t)CORNU_HEIGHT_HIGH);

    if (looks_sideways(sonar)) { /* a person is soon out of its narrow cone */
        return (reading->confirmed && (step > PASSING_STEP) && !may_be_ground) ? (SIGHTINGS - 1U)
                                                                               : SIGHTINGS;
    }
    return may_be_ground ? (SIGHTINGS + 1U) : SIGHTINGS;
}

/* Whether something that is heard for the first time may have walked up unheard. One that stands
 * would be on the map, or have been heard from farther away. */
static bool is_sudden(const cornu_obstacle_memory *memory, cornu_echo echo,
                      const cornu_expected_echoes *expected)
{
    const cornu_point rim = cornu_unit(echo.half_angle);
    const bool searching = expected->close_range > 0.0F;

    if (echo.range > (searching ? LANE_RANGE : SUDDEN_RANGE)) {
        return false;
    }
    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        const cornu_echo_arc *arc = &memory->arcs[i];
        cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};

        if ((arc->count == 0U) || (cornu_distance(arc->place.origin, echo.sensor.origin) >
                                   (arc->range + echo.range + SUDDEN_SLACK))) {
            continue;
        }
        cornu_arc_points(arc, points);
        for (uint32_t point = 0U; point < arc->count; point += 2U) {
            const cornu_point seen = cornu_to_local(echo.sensor, points[point]);

            if ((cornu_cone_depth(rim, (cornu_point){seen.x, cornu_abs(seen.y)}) > -SUDDEN_SLACK) &&
                (cornu_abs(cornu_hypot(seen.x, seen.y) - echo.range) < SUDDEN_SLACK)) {
                return false;
            }
        }
    }
    echo.nearer = SUDDEN_SLACK;
    echo.farther = SUDDEN_SLACK;
    return !expected->measured || searching ||
           (cornu_explain_echo(&echo, expected) == CORNU_ECHO_UNMAPPED);
}

/* Even what the map explains is followed, for someone may walk at the range of an edge. False if
 * the newest echo is of something else. */
static bool follow_echo(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_config *config,
                        const cornu_sonar_reading *reading, cornu_explanation explanation,
                        bool may_slide)
{
    cornu_echo_track *track = &memory->tracks[sensor];
    const cornu_echo_fit fit = cornu_echo_track_fit(track, reading);

    if (explanation != CORNU_ECHO_UNMAPPED) {
        track->expected = reading->confirmed ? reading->pings[0] : track->expected;
    } else if (fit != CORNU_ECHO_FOLLOWS) {
        memory->strays += 1.0F / cornu_max(memory->pings, 1.0F);
    } else {
        /* It is of something real. */
    }
    if (fit == CORNU_ECHO_OUSTS) {
        cornu_sighting_lose(memory, sensor, config, reading);
    }
    cornu_echo_track_take(track, reading, fit, may_slide);
    if (fit == CORNU_ECHO_STRAYS) {
        return false;
    }
    if (explanation != CORNU_ECHO_UNMAPPED) {
        track->sightings = track->drawn ? track->sightings : 0U;
    } else if (fit == CORNU_ECHO_OUSTS) {
        track->sightings = track->echoes;
    } else if (track->sightings < UINT8_MAX) {
        track->sightings++;
    } else {
        /* That is proof enough. */
    }
    return true;
}

bool cornu_sighting_check(cornu_obstacle_memory *memory, uint32_t sensor,
                          const cornu_config *config, const cornu_ranges *ranges,
                          const cornu_expected_echoes *expected)
{
    const cornu_sonar *sonar = &config->sonars[sensor];
    const cornu_sonar_reading *reading = &ranges->sensors[sensor];
    cornu_echo_track *track = &memory->tracks[sensor];
    const bool searching = expected->close_range > 0.0F;
    const float step = track->travel / cornu_max((float)track->misses, 1.0F);
    cornu_echo echo = cornu_echo_at(reading->place, sonar, reading->pings[0], ranges);
    cornu_explanation explanation = cornu_explain_echo(&echo, expected);
    const bool is_plain = explanation == CORNU_ECHO_UNMAPPED;
    const bool is_located =
        (explanation != CORNU_ECHO_EXPECTED) && locate(&echo, config, ranges, sensor);

    if (is_plain && is_from_row_ahead(track, sonar, echo.range, expected)) {
        explanation = looks_sideways(sonar) ? CORNU_ECHO_EXPECTED : CORNU_ECHO_POSSIBLE;
    } else if (is_located && !is_plain) {
        explanation = cornu_explain_echo(&echo, expected);
    } else {
        /* That is all there is to know. */
    }
    const bool is_unmapped = explanation == CORNU_ECHO_UNMAPPED;
    const bool is_expected = explanation == CORNU_ECHO_EXPECTED;
    const bool may_slide = searching || is_expected || (expected->measured && !is_unmapped);

    if (!follow_echo(memory, sensor, config, reading, explanation, may_slide)) {
        return false;
    }
    const uint32_t needed = sightings_needed(memory, sonar, reading, step, is_located);
    const bool is_proven =
        is_unmapped && (track->drawn || (track->sightings >= needed) ||
                        ((track->sightings >= SIGHTINGS) && (track->echoes >= needed)));
    const bool walks =
        (track->motion != 0) &&
        (track->drawn || ((track->motion < 0) && (!is_expected || (echo.range < SUDDEN_RANGE)))) &&
        (track->echoes > (is_unmapped ? SIGHTINGS : needed));

    /* Whatever it was taken for, the car is about to run into it. */
    const bool is_met =
        searching && !is_expected && (echo.range < MEETING_RANGE) && cornu_is_dead_ahead(track);

    if (!is_proven && !walks && !is_met) {
        return false;
    }
    if (!track->drawn && (is_met || is_sudden(memory, echo, expected))) {
        track->sudden = true;
        memory->walker = cornu_max(memory->walker, SUDDEN_SECONDS);
    }
    draw_arc(memory, sensor, &echo, is_plain && (track->motion == 0));
    if ((track->motion < 0) && (echo.range < walker_range(track))) {
        memory->walker = cornu_max(memory->walker, echo.range / STROLLING);
    }
    if ((track->leaving > WALKED) && !looks_sideways(sonar) && cornu_sonar_is_splayed(sonar)) {
        memory->beside[side_of(sonar)] = 0.0F; /* they are walking away past the corner */
    }
    return true;
}

void cornu_sighting_count_ping(cornu_obstacle_memory *memory)
{
    memory->pings = cornu_min(memory->pings + 1.0F, GROUND_MEMORY);
    memory->strays -= memory->strays / memory->pings;
}
