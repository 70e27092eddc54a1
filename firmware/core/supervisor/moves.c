#include "supervisor/moves.h"

#include "control/pace.h"
#include "geometry/maths.h"
#include "sense/clock.h"
#include "supervisor/states.h"

#define SWING_ALLOWANCE 2.0F    /* s beyond a swing from lock to lock, for the wheels to settle */
#define BRAKING_DISTANCE 0.006F /* m from a creep */
#define NEAR_MARK 0.06F         /* m: a driver who stops this near has finished the move */
#define STOPPED_SHORT 0.3F      /* m: so has one who stops this near, and then... */
#define STOPPED_SHORT_SECONDS 4.0F /* ...does not go on */

static float wanted_steer(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    return cornu_clamp(cornu_atan(vehicle->wheelbase * manoeuvre->tracking.curvature), -lock, lock);
}

/* Near rest the tyres hold the steering back, and running ahead of it would look like a fault. */
static void steer_along(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    const bool scrubs = cornu_abs(now->odometry->speed) < CORNU_SCRUB_SPEED;
    cornu_steer_towards(&manoeuvre->intent, now, wanted_steer(manoeuvre, now),
                        scrubs ? CORNU_STANDSTILL_RATE : CORNU_RATE_HEADROOM);
}

void cornu_prepare_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const bool steered = cornu_steer_at_rest(intent, now, wanted_steer(manoeuvre, now));
    const float lock_to_lock = cornu_lock_to_lock_seconds(&now->config->vehicle);

    intent->gear =
        (manoeuvre->tracking.course.direction < 0.0F) ? CORNU_GEAR_REVERSE : CORNU_GEAR_DRIVE;
    if (manoeuvre->pause_wanted) {
        cornu_enter_state(manoeuvre, CORNU_STATE_PAUSED);
    } else if (cornu_vigilance_is_blocked(&manoeuvre->vigilance)) {
        cornu_enter_state(manoeuvre, CORNU_STATE_WAITING);
    } else if (cornu_is_in_gear(manoeuvre, now)) {
        manoeuvre->resting += now->seconds;
        if (steered) {
            cornu_enter_state(manoeuvre, CORNU_STATE_DRIVING);
        } else if (manoeuvre->resting > (lock_to_lock + SWING_ALLOWANCE)) {
            cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_STEERING_NOT_FOLLOWING);
        } else {
            /* The wheels are on their way. */
        }
    } else if (intent->automatic) {
        cornu_abort_after(manoeuvre, CORNU_SHIFT_TIMEOUT, CORNU_REASON_WRONG_DIRECTION);
    } else {
        manoeuvre->action = CORNU_ACTION_SELECT_GEAR;
    }
    cornu_abort_after(manoeuvre, CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

static bool is_at_mark(const cornu_manoeuvre *manoeuvre)
{
    const float remaining = manoeuvre->remaining;

    if (manoeuvre->intent.automatic) {
        return remaining <= BRAKING_DISTANCE;
    }
    const bool has_moved = manoeuvre->resting < manoeuvre->state_seconds;
    return (remaining <= 0.0F) ||
           (has_moved && (manoeuvre->resting > 0.0F) && (remaining < NEAR_MARK)) ||
           ((manoeuvre->resting > STOPPED_SHORT_SECONDS) && (remaining < STOPPED_SHORT));
}

void cornu_drive_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const cornu_course *course = &manoeuvre->tracking.course;
    const float speed = now->odometry->speed;

    manoeuvre->resting = now->odometry->at_rest ? (manoeuvre->resting + now->seconds) : 0.0F;
    manoeuvre->move_done = is_at_mark(manoeuvre);
    manoeuvre->action =
        cornu_is_in_gear(manoeuvre, now) ? CORNU_ACTION_DRIVE : CORNU_ACTION_SELECT_GEAR;
    steer_along(manoeuvre, now);

    if (manoeuvre->move_done || manoeuvre->pause_wanted ||
        (intent->drift > manoeuvre->drift_allowed) ||
        cornu_vigilance_is_blocked(&manoeuvre->vigilance) ||
        (manoeuvre->found_slot &&
         cornu_correction_is_urgent(&manoeuvre->correction, &now->config->vehicle))) {
        manoeuvre->action = CORNU_ACTION_STOP;
        cornu_enter_state(manoeuvre, CORNU_STATE_HALTING);
    } else {
        const float pace = intent->automatic
                               ? cornu_pace_for_drive(course, speed, manoeuvre->remaining)
                               : cornu_pace_for_driver(course, speed);
        intent->speed = cornu_min(pace, cornu_vigilance_speed(now, course->direction));
        cornu_mind_progress(manoeuvre);
    }
}

void cornu_end_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    manoeuvre->action = CORNU_ACTION_STOP;
    if (!now->odometry->at_rest) {
        steer_along(manoeuvre, now);
        return;
    }
    if (manoeuvre->move_done || (manoeuvre->remaining <= BRAKING_DISTANCE)) {
        manoeuvre->on_course = !cornu_course_is_last_move(&manoeuvre->tracking.course);
        if (manoeuvre->on_course) {
            cornu_tracking_next_move(&manoeuvre->tracking, now->odometry->pose);
        }
    }
    cornu_enter_state(manoeuvre,
                      manoeuvre->pause_wanted ? CORNU_STATE_PAUSED : CORNU_STATE_PLANNING);
}

void cornu_stay_paused(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    if (!manoeuvre->pause_wanted && now->odometry->at_rest) {
        cornu_enter_state(manoeuvre, CORNU_STATE_PLANNING);
    }
    cornu_abort_after(manoeuvre, CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

void cornu_keep_up(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    const cornu_odometry *odometry = now->odometry;
    cornu_tracking *tracking = &manoeuvre->tracking;
    const float speed = cornu_max(tracking->course.direction * odometry->speed, 0.0F);
    const float preview = speed * (now->config->steering_delay + CORNU_STEP_SECONDS);

    cornu_tracking_update(tracking, odometry->pose, odometry->travel, preview);
    manoeuvre->remaining = cornu_course_remaining(&tracking->course);
    if ((manoeuvre->state == CORNU_STATE_DRIVING) ||
        ((manoeuvre->state == CORNU_STATE_HALTING) && !odometry->at_rest)) {
        manoeuvre->intent.drift = cornu_course_drift(&tracking->course, &now->config->vehicle);
    }
}
