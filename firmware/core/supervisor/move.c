#include "supervisor/move.h"

#include "control/pace.h"
#include "geometry/maths.h"
#include "sense/clock.h"
#include "supervisor/actuation.h"

#define SWING_ALLOWANCE 2.0F    /* s beyond a swing from lock to lock, for the wheels to settle */
#define BRAKING_DISTANCE 0.006F /* m from a creep */
#define STOP_TOLERANCE 0.06F    /* m: a driver who stops this near has finished the move */
#define STOPPED_SHORT 0.3F      /* m: so has one who stops this near and stays there */
#define STOPPED_SHORT_SECONDS 4.0F
#define DRIFT_SHARE 0.6F  /* of the margin that the body may drift before a halt */
#define LEAST_DRIFT 0.05F /* m */
#define MOST_DRIFT 0.12F  /* m */

static float wanted_steer(const cornu_move *move, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    return cornu_clamp(cornu_atan(vehicle->wheelbase * move->tracking.curvature), -lock, lock);
}

/* Near rest the tyres hold the steering back, and running ahead of it would look like a fault. */
static void steer_along(const cornu_move *move, const cornu_situation *now, cornu_intent *intent)
{
    const bool scrubs = cornu_abs(now->odometry->speed) < CORNU_SCRUB_SPEED;

    cornu_steer_towards(intent, now, wanted_steer(move, now),
                        scrubs ? CORNU_STANDSTILL_RATE : CORNU_RATE_HEADROOM);
    intent->drift = cornu_course_drift(&move->tracking.course, &now->config->vehicle);
}

void cornu_move_begin(cornu_move *move, cornu_tracker tracker, const cornu_path *path,
                      cornu_pose pose)
{
    move->pending = true;
    cornu_tracking_begin(&move->tracking, tracker, path, pose);
}

void cornu_move_cancel(cornu_move *move)
{
    move->pending = false;
}

void cornu_move_prepare(cornu_move *move, const cornu_vehicle *vehicle, float margin)
{
    move->drift_allowed = cornu_course_drift(&move->tracking.course, vehicle) +
                          cornu_clamp(DRIFT_SHARE * margin, LEAST_DRIFT, MOST_DRIFT);
    move->in_gear = 0.0F;
    move->stalled = 0.0F;
}

void cornu_move_follow(cornu_move *move, const cornu_situation *now)
{
    const cornu_odometry *odometry = now->odometry;
    cornu_tracking *tracking = &move->tracking;
    const float speed = cornu_max(tracking->course.direction * odometry->speed, 0.0F);
    const float preview = speed * (now->config->steering_delay + CORNU_STEP_SECONDS);

    cornu_tracking_update(tracking, odometry->pose, odometry->travel, preview);
    move->remaining = cornu_course_remaining(&tracking->course);
}

cornu_outcome cornu_move_shift(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, cornu_intent *intent)
{
    const bool steered = cornu_steer_at_rest(intent, now, wanted_steer(move, now));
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

static bool is_at_stop(const cornu_move *move, bool automatic, float elapsed)
{
    if (automatic) {
        return move->remaining <= BRAKING_DISTANCE;
    }
    const bool has_moved = move->stalled < elapsed;
    return (move->remaining <= 0.0F) ||
           (has_moved && (move->stalled > 0.0F) && (move->remaining < STOP_TOLERANCE)) ||
           ((move->stalled > STOPPED_SHORT_SECONDS) && (move->remaining < STOPPED_SHORT));
}

cornu_outcome cornu_move_drive(cornu_move *move, const cornu_situation *now, float elapsed,
                               bool must_stop, float speed_limit, cornu_intent *intent)
{
    const cornu_course *course = &move->tracking.course;
    const float speed = now->odometry->speed;

    move->stalled = now->odometry->at_rest ? (move->stalled + now->seconds) : 0.0F;
    move->finished = is_at_stop(move, intent->automatic, elapsed);
    steer_along(move, now, intent);
    if (move->finished || must_stop || (intent->drift > move->drift_allowed)) {
        return cornu_report(CORNU_EVENT_STOP, CORNU_ACTION_STOP);
    }
    const float pace = intent->automatic ? cornu_pace_for_drive(course, speed, move->remaining)
                                         : cornu_pace_for_driver(course, speed);
    intent->speed = cornu_min(pace, speed_limit);
    return cornu_check_progress(intent, move->stalled,
                                cornu_is_in_gear(intent, now) ? CORNU_ACTION_DRIVE
                                                              : CORNU_ACTION_SELECT_GEAR);
}

cornu_outcome cornu_move_halt(cornu_move *move, const cornu_situation *now, cornu_intent *intent)
{
    if (!now->odometry->at_rest) {
        steer_along(move, now, intent);
        return cornu_stay(CORNU_ACTION_STOP);
    }
    if (move->finished || (move->remaining <= BRAKING_DISTANCE)) {
        move->pending = !cornu_course_is_last_move(&move->tracking.course);
        if (move->pending) {
            cornu_tracking_next_move(&move->tracking, now->odometry->pose);
        }
    }
    return cornu_report(CORNU_EVENT_AT_REST, CORNU_ACTION_STOP);
}
