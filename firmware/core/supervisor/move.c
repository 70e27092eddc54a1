#include "supervisor/move.h"

#include "control/pace.h"
#include "geometry/maths.h"
#include "sense/clock.h"
#include "sense/scale.h"
#include "supervisor/actuation.h"

#define SWING_ALLOWANCE 2.0F /* s beyond a swing from lock to lock, for the wheels to settle */
#define HEAD_START 0.12F     /* s for which the wheels may still be turning as the car moves off */
#define STALL_SECONDS 0.3F   /* for which a stalled EPAS has made no headway */
#define LEAST_HEADWAY 0.004F /* rad */
#define LEAST_PROGRESS 0.02F /* m */
#define STOP_TOLERANCE 0.05F /* m: a car that stops this near has finished the move */
#define STOPPED_SHORT 0.3F   /* m: so has a driver who stops this near and stays there */
#define STOPPED_SHORT_SECONDS 4.0F
#define WHEEL_STOP_REACH 0.9F   /* m from the end of a move */
#define WHEEL_STOP_SECONDS 1.3F /* of pushing: a bump would be climbed by then */
#define NEARLY_THERE 0.2F       /* m from the goal */
#define SLIPPING_PULSES 2.0F    /* between the wheels, where one pushes against something */
#define MOVE_OFF_SECONDS 1.0F   /* beyond the drive's delays, to make good a roll-back */
#define MOST_NUDGES 3U          /* after a stop that fell short */
#define NUDGE_SECONDS 0.15F     /* by which each is longer than the one before */
#define CLIMB_SECONDS 0.4F      /* lost to a roll-back, for each m/s^2 of gravity */
#define ROLLS_BY_ITSELF 0.5F    /* m/s^2 of gravity */
#define PULSE_SHARE 0.6F        /* of the shortest move: less is made by a timed pulse */
#define SPEED_NOISE 0.04F       /* m/s */
#define CREEP_SMOOTHING 0.2F    /* s */
#define SURGE_SECONDS 1.0F
#define DRIFT_SHARE 0.6F  /* of the margin that the body may drift before a halt */
#define LEAST_DRIFT 0.05F /* m */
#define MOST_DRIFT 0.12F  /* m */

static float scaled(const cornu_situation *now, float metres)
{
    return cornu_scaled(&now->config->vehicle, metres);
}

/* The mean of two steps: wheel signals that come in every other would make the steering buzz. */
static float wanted_steer(const cornu_move *move, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    const float steer =
        cornu_calibrated_steer(&now->odometry->estimator.calibration, vehicle,
                               0.5F * (move->tracking.curvature + move->curvature_before));
    return cornu_clamp(steer, -lock, lock);
}

/* Near rest the tyres hold the steering back, and running ahead of it would look like a fault. */
static void steer_along(const cornu_move *move, const cornu_situation *now, cornu_intent *intent)
{
    const bool scrubs = cornu_abs(now->odometry->speed) < CORNU_SCRUB_SPEED;

    if (!cornu_slope_is_deceiving(&move->slope, now->odometry, move->tracking.course.direction)) {
        cornu_steer_towards(intent, now, wanted_steer(move, now),
                            scrubs ? CORNU_STANDSTILL_RATE : CORNU_RATE_HEADROOM);
    }
    intent->drift = cornu_course_drift(&move->tracking.course, &now->config->vehicle);
}

void cornu_move_begin(cornu_move *move, cornu_tracker tracker, const cornu_path *path,
                      cornu_pose pose)
{
    move->pending = true;
    move->nudges = 0U;
    cornu_tracking_begin(&move->tracking, tracker, path, pose);
}

void cornu_move_cancel(cornu_move *move)
{
    move->pending = false;
    move->slope = (cornu_slope){.tried = false};
    move->stalled_way = 0.0F;
}

void cornu_move_prepare(cornu_move *move, const cornu_vehicle *vehicle, float margin)
{
    move->drift_allowed =
        cornu_course_drift(&move->tracking.course, vehicle) +
        cornu_clamp(DRIFT_SHARE * margin, cornu_scaled(vehicle, LEAST_DRIFT), MOST_DRIFT);
    move->in_gear = 0.0F;
    move->stalled = 0.0F;
    move->headway_age = 0.0F;
    move->has_moved = false;
    move->blocked = 0.0F;
    move->surge = 0.0F;
    move->under_way = 0.0F;
    move->braked_from = 0.0F;
    cornu_slope_prepare(&move->slope);
}

void cornu_move_follow(cornu_move *move, const cornu_situation *now)
{
    const cornu_odometry *odometry = now->odometry;
    cornu_tracking *tracking = &move->tracking;
    const float speed = cornu_max(tracking->course.direction * odometry->speed, 0.0F);
    /* At a creep each pulse jerks the speed, which would shake the steering. */
    const float kept =
        (odometry->rolling.brisk > 0.0F) ? 0.0F : cornu_kept_over(now->seconds, CREEP_SMOOTHING);

    move->speed = speed + (kept * (move->speed - speed));
    const float preview = move->speed * (now->config->steering_delay + (1.5F * CORNU_STEP_SECONDS));
    move->curvature_before = tracking->curvature;
    cornu_tracking_update(tracking, odometry->pose, odometry->travel, preview);
    move->remaining = cornu_course_remaining(&tracking->course);
}

/* True once the wheels are turned, or will be by the time that the car rolls. An EPAS that stalls
 * near the lock will finish as soon as the tyres roll. */
static bool turn_wheels(cornu_move *move, const cornu_situation *now, cornu_intent *intent)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float target = wanted_steer(move, now);
    const float steer = now->odometry->steer;
    const float head_start = intent->automatic ? HEAD_START : 0.0F;

    if (cornu_abs(steer - move->headway_steer) > LEAST_HEADWAY) {
        move->headway_steer = steer;
        move->headway_age = 0.0F;
    }
    move->headway_age += now->seconds;
    const bool stalls = (move->headway_age > STALL_SECONDS) && ((steer * target) > 0.0F) &&
                        (cornu_abs(steer) > (CORNU_STALL_SHARE * vehicle->max_steer));

    return cornu_steer_at_rest(intent, now, target) || (stalls && (intent->steer == target)) ||
           (cornu_abs(steer - target) <
            (head_start * CORNU_STANDSTILL_RATE * vehicle->max_steer_rate));
}

cornu_outcome cornu_move_shift(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, cornu_intent *intent)
{
    const bool steered = turn_wheels(move, now, intent);
    cornu_action prompt = CORNU_ACTION_WAIT;

    intent->gear = (move->tracking.course.direction < 0.0F) ? CORNU_GEAR_REVERSE : CORNU_GEAR_DRIVE;
    if (must_stop) {
        return cornu_report(CORNU_EVENT_STOP, prompt);
    }
    if (cornu_is_in_gear(intent, now)) {
        move->in_gear += now->seconds;
        if (steered) {
            return cornu_report(CORNU_EVENT_READY, prompt);
        }
        if (move->in_gear > (cornu_lock_to_lock_seconds(&now->config->vehicle) + SWING_ALLOWANCE)) {
            return cornu_fail(CORNU_REASON_STEERING_NOT_FOLLOWING);
        }
    } else if (intent->automatic) {
        return cornu_stay_or_fail(prompt, elapsed > CORNU_SHIFT_TIMEOUT,
                                  CORNU_REASON_WRONG_DIRECTION);
    } else {
        prompt = CORNU_ACTION_SELECT_GEAR;
    }
    return cornu_stay_or_fail(prompt, elapsed > CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

/* Gravity's pull the way that the move goes. */
static float pull_along(const cornu_move *move, const cornu_situation *now)
{
    return -move->tracking.course.direction * cornu_slope_gravity(&move->slope, now->odometry);
}

static bool is_time_to_brake(cornu_move *move, const cornu_situation *now, float elapsed,
                             float wanted)
{
    const cornu_drive *drive = &now->config->drive;
    const float speed = cornu_max(move->tracking.course.direction * now->odometry->speed, 0.0F);
    const float pull = pull_along(move, now);
    const float slack = (pull > ROLLS_BY_ITSELF) ? 0.0F : (NUDGE_SECONDS * (float)move->nudges);
    const float lost = slack + (CLIMB_SECONDS * cornu_max(-pull, 0.0F));
    const bool is_held = move->stalled > ((2.0F * drive->delay) + lost);
    const bool has_settled = elapsed > (lost + (2.0F * drive->delay) + (2.0F * CORNU_DRIVE_LAG));
    const float lacking =
        cornu_min(wanted, cornu_approach_speed(now->config)) - speed - SPEED_NOISE;

    move->surge = cornu_max(move->surge * cornu_kept_over(now->seconds, SURGE_SECONDS),
                            has_settled ? lacking : 0.0F);
    move->under_way = ((speed > SPEED_NOISE) || (move->under_way > 0.0F))
                          ? (move->under_way + now->seconds)
                          : 0.0F;

    /* How long a drive takes to move off varies. So wait to see it, unless the stop is too near. */
    const bool is_pulse =
        (move->under_way == 0.0F) &&
        (move->remaining < (PULSE_SHARE * cornu_shortest_move(now->config, pull)));
    const float seen =
        (move->under_way > 0.0F) ? (move->under_way + drive->delay - HEAD_START) : 0.0F;
    const float released = is_pulse ? cornu_max(elapsed - lost, 0.0F) : seen;
    const float overrun =
        cornu_overrun(drive, &move->lessons, speed + (2.0F * move->surge), wanted, released, pull);
    if (move->remaining > (is_held ? 0.0F : overrun)) {
        return false;
    }
    move->braked_from = ((move->surge < SPEED_NOISE) && (speed > (0.7F * wanted))) ? speed : 0.0F;
    move->was_steady =
        has_settled && (speed < (cornu_max(wanted, drive->creep_speed) + SPEED_NOISE));
    move->foreseen = move->remaining - overrun;
    return true;
}

static bool driver_is_at_stop(const cornu_move *move, const cornu_situation *now)
{
    return (move->remaining <= 0.0F) ||
           (move->has_moved && now->odometry->at_rest &&
            (move->remaining < scaled(now, STOP_TOLERANCE))) ||
           ((move->stalled > STOPPED_SHORT_SECONDS) &&
            (move->remaining < scaled(now, STOPPED_SHORT)));
}

/* Whatever holds the car here is not worth climbing, and a strong drive would climb a wheel stop.
 */
static bool is_nearly_there(const cornu_move *move, const cornu_situation *now)
{
    return cornu_course_is_last_move(&move->tracking.course) &&
           (move->remaining < scaled(now, NEARLY_THERE));
}

/* A driver who stays put once, or briefly, may only have had enough. What held the car as it went
 * the other way has been climbed, and is no end of the slot from this side. */
static bool meets_wheel_stop(const cornu_move *move, const cornu_situation *now, bool automatic)
{
    const float to_move_off = MOVE_OFF_SECONDS + (2.0F * now->config->drive.delay);
    const float pushing =
        is_nearly_there(move, now) ? (0.4F * WHEEL_STOP_SECONDS) : WHEEL_STOP_SECONDS;
    const float by_drive = pushing + (move->has_advanced ? 0.0F : to_move_off);
    const float by_driver = STOPPED_SHORT_SECONDS * ((move->stalled_way != 0.0F) ? 1.0F : 2.0F);
    const bool slips =
        is_nearly_there(move, now) &&
        (now->odometry->disagreement > (SLIPPING_PULSES * now->config->metres_per_pulse));

    return (slips || (move->stalled > (automatic ? by_drive : by_driver))) &&
           ((move->stalled_way * move->tracking.course.direction) >= 0.0F) &&
           (move->remaining < scaled(now, WHEEL_STOP_REACH));
}

static void note_motion(cornu_move *move, const cornu_situation *now, float elapsed, bool automatic)
{
    const bool at_rest = now->odometry->at_rest;

    if (automatic && !at_rest && !move->has_moved) {
        cornu_learn_start(&now->config->drive, &move->lessons, elapsed);
    }
    move->has_moved = move->has_moved || !at_rest;
    /* Against a wheel stop the car may rock without getting anywhere. */
    if ((elapsed <= now->seconds) ||
        (move->remaining < (move->least_remaining - scaled(now, LEAST_PROGRESS)))) {
        move->has_advanced = elapsed > now->seconds;
        move->least_remaining = move->remaining;
        move->stalled = 0.0F;
    }
    move->stalled += now->seconds;
}

cornu_outcome cornu_move_drive(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, float speed_limit, cornu_intent *intent)
{
    const cornu_course *course = &move->tracking.course;
    const float speed = now->odometry->speed;
    const float pace =
        intent->automatic
            ? cornu_pace_for_drive(now->config, &move->tracking, speed, move->remaining)
            : cornu_pace_for_driver(now->config, &move->tracking, speed);
    const float trial = intent->automatic ? cornu_slope_pace(&move->slope, now->odometry) : FLT_MAX;
    const float wanted = cornu_min(cornu_min(pace, trial), speed_limit);
    /* A slope that the plan did not know of needs room at each cusp. */
    const bool is_steeper = cornu_slope_feel(&move->slope, now->config, now->odometry,
                                             course->direction, intent->automatic, now->seconds) &&
                            !cornu_course_is_last_move(course);

    note_motion(move, now, elapsed, intent->automatic);
    const bool blocked = (wanted > 0.0F) && meets_wheel_stop(move, now, intent->automatic);
    move->blocked = blocked ? course->direction : 0.0F;
    move->finished = blocked || (intent->automatic ? is_time_to_brake(move, now, elapsed, wanted)
                                                   : driver_is_at_stop(move, now));
    steer_along(move, now, intent);
    if (move->finished || must_stop || is_steeper || (intent->drift > move->drift_allowed)) {
        if ((move->stalled > STOPPED_SHORT_SECONDS) && (move->stalled_way == 0.0F)) {
            move->stalled_way = course->direction;
        }
        return cornu_report(CORNU_EVENT_STOP, CORNU_ACTION_STOP);
    }
    intent->speed = wanted;
    return cornu_check_progress(intent, now, move->stalled,
                                cornu_is_in_gear(intent, now) ? CORNU_ACTION_DRIVE
                                                              : CORNU_ACTION_SELECT_GEAR);
}

/* With the brake still on its way, a car at rest may yet move. */
static bool stands(const cornu_situation *now, float elapsed, bool automatic)
{
    return now->odometry->at_rest &&
           (!automatic || (elapsed > (1.5F * cornu_dead_time(&now->config->drive))));
}

/* The car has stopped sooner than its brake could have made it. */
static bool was_cut_short(const cornu_move *move, const cornu_situation *now)
{
    const float doubt =
        3.0F * move->braked_from * cornu_delay_error(&now->config->drive, &move->lessons);

    return move->was_steady && (move->braked_from > 0.0F) && is_nearly_there(move, now) &&
           ((move->remaining - move->foreseen) > (scaled(now, 2.0F * LEAST_PROGRESS) + doubt));
}

static void learn_from_stop(cornu_move *move, const cornu_situation *now, float elapsed)
{
    const cornu_config *config = now->config;
    const cornu_rolling *rolling = &now->odometry->rolling;
    const float counters = rolling->by_axle ? 1.0F : (float)CORNU_WHEEL_COUNT;

    if (move->was_steady) {
        cornu_learn_stop(&config->drive, &move->lessons, move->braked_from,
                         move->foreseen - move->remaining);
    } else {
        cornu_learn_stop_time(&config->drive, &move->lessons, move->braked_from,
                              pull_along(move, now), elapsed - rolling->quiet,
                              config->metres_per_pulse / counters);
    }
}

cornu_outcome cornu_move_halt(cornu_move *move, const cornu_situation *now, float elapsed,
                              cornu_intent *intent)
{
    const bool is_last = cornu_course_is_last_move(&move->tracking.course);
    /* Before a cusp, stopping short costs less than another start. */
    const float shortest = cornu_shortest_move(now->config, pull_along(move, now));
    const float tolerance = scaled(now, STOP_TOLERANCE) + (is_last ? 0.0F : shortest);

    if (!stands(now, elapsed, intent->automatic)) {
        if (!now->odometry->at_rest) {
            steer_along(move, now, intent);
        }
        return cornu_stay(CORNU_ACTION_STOP);
    }
    if (was_cut_short(move, now)) {
        move->blocked = move->tracking.course.direction;
    }
    if ((move->braked_from > 0.0F) && (move->blocked == 0.0F)) {
        learn_from_stop(move, now, elapsed);
    }
    const bool fell_short = intent->automatic && move->finished && (move->remaining > tolerance);
    move->nudged_from = (move->nudges == 0U) ? move->remaining : move->nudged_from;
    if (fell_short && (move->nudges == MOST_NUDGES) &&
        ((move->nudged_from - move->remaining) < scaled(now, LEAST_PROGRESS))) {
        move->blocked = move->tracking.course.direction;
    }
    if (fell_short && (move->blocked == 0.0F) && (move->nudges < MOST_NUDGES)) {
        move->nudges++;
    } else if (move->finished || (move->remaining <= (0.5F * tolerance))) {
        move->pending = !is_last;
        move->nudges = 0U;
        if (move->pending) {
            cornu_tracking_next_move(&move->tracking, now->odometry->pose);
        }
    } else {
        /* It was interrupted, and the rest is still to be driven. */
    }
    return cornu_report(CORNU_EVENT_AT_REST, CORNU_ACTION_STOP);
}
