#include "supervisor/guard.h"

#include "control/stopping.h"
#include "supervisor/detour.h"

#define SEARCH_HORIZON 2.0F   /* m: beyond it one bumper sensor cannot check another */
#define HEARING_SECONDS 0.35F /* for three pings and a lost one, and the bus */
#define DRIVER_SECONDS 0.8F   /* a late driver, who also runs over the limit */
#define HORIZON_MARGIN 1.5F
#define ALL_CLEAR 1.0F     /* s */
#define ASK_AFTER 8.0F     /* s: by then it is not someone who is passing */
#define LOOK_SECONDS 1.0F  /* for the driver to look at a side */
#define ROUND_SECONDS 0.4F /* in which every arc of a full memory is updated */
#define LEAST_SHARE 0.2F   /* of full speed: plans pass nearer than the sensors' least range */
#define WARY_RANGE 1.7F    /* m within which something dead ahead slows a search */
#define WARY_SECONDS 2.0F  /* to reach it, at the speed that is then asked for */
#define WARY_SPEED 0.5F    /* m/s at least */
#define RECOVERY 1.0F      /* m/s^2 */
#define FASTEST 10.0F      /* m/s: beyond any search */
#define USUAL_BRAKING 3.0F /* m/s^2 */
#define SLOPE_DOUBT 1.05F  /* of a stopping distance, from the error of a level road's slope */
#define MOST_DETOURS 2U

void cornu_guard_init(cornu_guard *guard, const cornu_config *config)
{
    const cornu_shape shape = cornu_config_shape(config);

    guard->body = cornu_bounding_body(&config->vehicle, &shape);
    guard->blind_spots[0] = cornu_find_blind_spot(config, 1.0F);
    guard->blind_spots[1] = cornu_find_blind_spot(config, -1.0F);
}

void cornu_guard_begin(cornu_guard *guard)
{
    guard->watch = (uint32_t)CORNU_WATCH_NONE;
    guard->detours = 0U;
}

void cornu_guard_move(cornu_guard *guard, cornu_pose from, cornu_pose to)
{
    cornu_obstacle_memory_move(&guard->memory, from, to);
}

void cornu_guard_take_scene(cornu_guard *guard)
{
    cornu_obstacle_memory_doubt(&guard->memory);
}

void cornu_guard_forget(cornu_guard *guard)
{
    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        guard->memory.arcs[i].count = 0U;
    }
}

static float parking_horizon(const cornu_situation *now, float direction, bool automatic)
{
    const float speed = now->config->vehicle.max_speed;
    const float reaction = HEARING_SECONDS + (automatic ? 0.0F : DRIVER_SECONDS);
    const float pull = -direction * now->odometry->gravity;

    return HORIZON_MARGIN *
           ((speed * reaction) + cornu_stopping_distance(&now->config->drive, speed, pull));
}

static bool meets_obstacle(const cornu_guard *guard, const cornu_stretch *stretch)
{
    cornu_swept_body sweep;
    bool swept = false;

    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        const cornu_echo_arc *arc = &guard->memory.arcs[i];

        if (arc->updated && (arc->count > 0U)) {
            if (!swept) {
                cornu_swept_body_along(&sweep, stretch, guard->body);
                swept = true;
            }
            if (cornu_swept_body_meets(&sweep, arc, guard->detours > 0U)) {
                return true;
            }
        }
    }
    return false;
}

static void choose_sides(cornu_guard *guard, const cornu_stretch *stretch)
{
    if (stretch->course == NULL) {
        guard->notice = cornu_max(guard->notice, ROUND_SECONDS);
        return;
    }
    const uint32_t sides =
        cornu_sides_to_watch(guard->blind_spots, stretch->course, cornu_abs(stretch->travel));

    if ((sides & ~guard->watch) != 0U) {
        guard->notice = LOOK_SECONDS;
    }
    guard->watch = sides;
}

static float wary_speed(const cornu_guard *guard, const cornu_situation *now)
{
    float speed = (guard->wary > 0.0F) ? (guard->wary + (RECOVERY * now->seconds)) : FASTEST;

    for (uint32_t i = 0U; i < now->config->sonar_count; i++) {
        const cornu_echo_track *track = &guard->memory.tracks[i];

        if ((track->range < WARY_RANGE) && (track->misses == 0U) && cornu_is_dead_ahead(track) &&
            (cornu_cos(now->config->sonars[i].mount.heading) > 0.5F)) {
            speed = cornu_min(speed, cornu_max(track->range / WARY_SECONDS, WARY_SPEED));
        }
    }
    return (speed < FASTEST) ? speed : 0.0F;
}

void cornu_guard_step(cornu_guard *guard, const cornu_situation *now, cornu_stretch stretch,
                      bool automatic, const cornu_expected_echoes *expected)
{
    const float horizon = (stretch.course == NULL)
                              ? SEARCH_HORIZON
                              : parking_horizon(now, stretch.course->direction, automatic);
    cornu_stretch ahead = stretch;

    ahead.travel = cornu_clamp(stretch.travel, -horizon, horizon);
    cornu_obstacle_memory_update(&guard->memory, now->config, now->ranges, now->odometry, expected,
                                 now->seconds);
    guard->alarm =
        ((ahead.travel != 0.0F) && ((guard->memory.walker > 0.0F) || meets_obstacle(guard, &ahead)))
            ? ALL_CLEAR
            : cornu_max(guard->alarm - now->seconds, 0.0F);
    guard->wary = (stretch.course == NULL) ? wary_speed(guard, now) : 0.0F;
    guard->notice = cornu_max(guard->notice - now->seconds, 0.0F);
    choose_sides(guard, &stretch);
}

/* The sides on which the body is about to swing towards someone who walked out of view. */
static uint32_t occupied_sides(const cornu_guard *guard)
{
    const float *beside = guard->memory.beside;

    return guard->watch & (((beside[0] > 0.0F) ? (uint32_t)CORNU_WATCH_LEFT : 0U) |
                           ((beside[1] > 0.0F) ? (uint32_t)CORNU_WATCH_RIGHT : 0U));
}

bool cornu_guard_is_blocked(const cornu_guard *guard)
{
    return (guard->alarm > 0.0F) || (occupied_sides(guard) != 0U);
}

float cornu_guard_speed(const cornu_situation *now, float direction)
{
    const float share = cornu_caution_share(now->config, now->ranges, direction);
    return now->config->vehicle.max_speed * cornu_max(share, LEAST_SHARE);
}

float cornu_guard_cruise(const cornu_situation *now, float asked)
{
    const cornu_drive usual = {.delay = CORNU_DRIVE_LAG, .braking = USUAL_BRAKING};
    const float hearing = asked * HEARING_SECONDS;
    const float room = SLOPE_DOUBT * (hearing + cornu_stopping_distance(&usual, asked, 0.0F));
    const float needed =
        hearing + cornu_stopping_distance(&now->config->drive, asked, -now->odometry->gravity);

    return (needed > room) ? (asked * (room / needed)) : asked;
}

cornu_outcome cornu_guard_wait(cornu_guard *guard, const cornu_situation *now, float elapsed,
                               bool consents, cornu_scene_store *scene)
{
    if (!cornu_guard_is_blocked(guard)) {
        return cornu_report(CORNU_EVENT_PATH_CLEAR, CORNU_ACTION_WAIT);
    }
    /* There is no way round someone who may be anywhere beside the car. */
    const bool asks = (elapsed > ASK_AFTER) && (guard->detours < MOST_DETOURS) &&
                      (occupied_sides(guard) == 0U) && (guard->memory.walker <= 0.0F);

    if (!asks || !consents) {
        return cornu_stay_or_fail(asks ? CORNU_ACTION_CONFIRM : CORNU_ACTION_WAIT,
                                  elapsed > CORNU_OBSTACLE_TIMEOUT, CORNU_REASON_OBSTRUCTED);
    }
    if (!cornu_fence_obstacles(scene, &guard->memory, &guard->body, now->odometry->pose)) {
        return cornu_fail(CORNU_REASON_OBSTRUCTED);
    }
    guard->detours++;
    guard->alarm = 0.0F;
    return cornu_report(CORNU_EVENT_DETOUR, CORNU_ACTION_WAIT);
}
