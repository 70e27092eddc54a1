#include "supervisor/manoeuvre.h"

#include "control/pace.h"
#include "geometry/maths.h"
#include "geometry/path.h"
#include "sense/clock.h"
#include "supervisor/listening.h"
#include "supervisor/states.h"

#define HANDSHAKE_TIMEOUT 2.0F    /* s */
#define SWING_ALLOWANCE 2.0F      /* s beyond a swing from lock to lock, for the wheels to settle */
#define RELEASE_TIMEOUT 3.0F      /* s: any car has stopped by then, whatever its wheels say */
#define IDLE_SECONDS 0.1F         /* of idle requests, so that the EPAS hears of the hand-back */
#define MOST_PLANS 12U            /* for one request; more means that it is not converging */
#define MOST_SINUSOIDAL_PLANS 40U /* that planner plans again before every move */

#define BRAKING_DISTANCE 0.006F    /* m from a creep */
#define NEAR_MARK 0.06F            /* m: a driver who stops this near has finished the move */
#define STOPPED_SHORT 0.3F         /* m: so has one who stops this near, and then... */
#define STOPPED_SHORT_SECONDS 4.0F /* ...does not go on */
#define DRIFT_SHARE 0.6F           /* of the margin that the body may drift before a halt */
#define LEAST_DRIFT 0.05F          /* m */
#define MOST_DRIFT 0.12F           /* m */
#define MOST_CORRECTION 0.15F      /* m: any more, and the old plan leaves the corridor */

static void set_reason(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    manoeuvre->reason = reason;
    manoeuvre->reason_state = manoeuvre->state;
    manoeuvre->fault_count += cornu_reason_is_fault(reason) ? 1U : 0U;
}

static float wanted_steer(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    return cornu_clamp(cornu_atan(vehicle->wheelbase * manoeuvre->tracking.curvature), -lock, lock);
}

static void ask_for_review(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                           const cornu_scene_store *scene)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = cornu_lock_curvature(vehicle);
    const bool straight = cornu_abs(now->odometry->steer) < CORNU_STEER_SETTLED;
    cornu_review *review = &manoeuvre->mailbox.review;

    review->problem = cornu_scene_problem(scene, vehicle, now->odometry->pose);
    review->problem.start_curvature =
        straight ? 0.0F : cornu_clamp(now->odometry->curvature, -lock, lock);
    review->planner = (cornu_planner)manoeuvre->request.planner;
    review->automatic = manoeuvre->intent.automatic;
    review->first = manoeuvre->plans == 0U;
    review->may_replan =
        manoeuvre->plans <
        ((review->planner == CORNU_PLANNER_SINUSOIDAL) ? MOST_SINUSOIDAL_PLANS : MOST_PLANS);
    review->has_rest = manoeuvre->on_course &&
                       !(manoeuvre->found_slot && (cornu_course_drift(&manoeuvre->tracking.course,
                                                                      vehicle) > MOST_CORRECTION));
    review->rest = manoeuvre->tracking;
    cornu_mailbox_post(&manoeuvre->mailbox, CORNU_ERRAND_REVIEW);
    manoeuvre->asked = true;
}

static void adopt_plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    manoeuvre->path = manoeuvre->mailbox.review.path;
    manoeuvre->plans++;
    manoeuvre->plan_number = (manoeuvre->plan_number % UINT8_MAX) + 1U; /* never zero */
    manoeuvre->on_course = true;
    cornu_tracking_begin(&manoeuvre->tracking, (cornu_tracker)manoeuvre->request.tracker,
                         &manoeuvre->path, now->odometry->pose);
}

static void take_advice(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                        const cornu_scene_store *scene)
{
    const cornu_advice advice = manoeuvre->mailbox.review.advice;

    if (advice == CORNU_ADVICE_GIVE_UP) {
        const bool at_end = (manoeuvre->plans > 0U) && !manoeuvre->on_course;
        const cornu_reason cause = at_end ? CORNU_REASON_OFF_GOAL : CORNU_REASON_NO_PLAN;
        cornu_manoeuvre_abort(manoeuvre,
                              (manoeuvre->detours > 0U) ? CORNU_REASON_OBSTRUCTED : cause);
    } else if (advice == CORNU_ADVICE_PARKED) {
        cornu_enter_state(manoeuvre,
                          manoeuvre->intent.engaged ? CORNU_STATE_RELEASING : CORNU_STATE_PARKED);
    } else {
        if (advice == CORNU_ADVICE_NEW_PLAN) {
            adopt_plan(manoeuvre, now);
        }
        manoeuvre->drift_allowed =
            cornu_course_drift(&manoeuvre->tracking.course, &now->config->vehicle) +
            cornu_clamp(DRIFT_SHARE * scene->margin, LEAST_DRIFT, MOST_DRIFT);
        cornu_enter_state(manoeuvre,
                          manoeuvre->intent.engaged ? CORNU_STATE_SHIFTING : CORNU_STATE_ENGAGING);
    }
}

static void plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now, cornu_scene_store *scene)
{
    if (!manoeuvre->intent.engaged && !now->odometry->at_rest) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_NOT_AT_REST); /* the driver has not waited */
    } else if (cornu_mailbox_is_busy(&manoeuvre->mailbox)) {
        cornu_abort_after(manoeuvre, CORNU_ANSWER_TIMEOUT, CORNU_REASON_NO_PLAN);
    } else if (manoeuvre->asked) {
        take_advice(manoeuvre, now, scene);
    } else if (scene->order.pending) {
        scene->edge_count = 0U;
        scene->stranger_edges = 0U;
        manoeuvre->intent.searching = true;
        cornu_vigilance_forget(&manoeuvre->vigilance);
        cornu_searching_begin(&manoeuvre->search, now, scene, manoeuvre->request);
        cornu_enter_state(manoeuvre, CORNU_STATE_ENGAGING);
    } else {
        if (manoeuvre->detours == 0U) { /* what blocked an earlier request may have gone */
            scene->edge_count -= scene->stranger_edges;
            scene->stranger_edges = 0U;
        }
        ask_for_review(manoeuvre, now, scene);
    }
}

static void engage(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const float epas = now->inputs->readings[CORNU_IN_EPAS_STATE].value;

    intent->steer = now->odometry->steer;
    if (!intent->engaged) {
        intent->engaged = true;
        intent->steer_mode = CORNU_STEER_ARM;
    } else if ((intent->steer_mode == CORNU_STEER_ACTIVE) && (epas == (float)CORNU_EPAS_ACTIVE)) {
        intent->handshake_done = true;
        cornu_enter_state(manoeuvre,
                          intent->searching ? CORNU_STATE_SEARCHING : CORNU_STATE_SHIFTING);
    } else if (epas != (float)CORNU_EPAS_OFF) {
        intent->steer_mode = CORNU_STEER_ACTIVE;
    } else {
        /* Still waiting for ready. */
    }
    cornu_abort_after(manoeuvre, HANDSHAKE_TIMEOUT, CORNU_REASON_HANDSHAKE_TIMEOUT);
}

static float lock_to_lock_seconds(const cornu_vehicle *vehicle)
{
    return (2.0F * vehicle->max_steer) / (CORNU_STANDSTILL_RATE * vehicle->max_steer_rate);
}

/* Get the gear and the wheels ready for the move. */
static void shift(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const bool steered = cornu_steer_at_rest(intent, now, wanted_steer(manoeuvre, now));
    const float lock_to_lock = lock_to_lock_seconds(&now->config->vehicle);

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

static void drive(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const cornu_course *course = &manoeuvre->tracking.course;
    const float speed = now->odometry->speed;

    manoeuvre->resting = now->odometry->at_rest ? (manoeuvre->resting + now->seconds) : 0.0F;
    manoeuvre->move_done = is_at_mark(manoeuvre);
    manoeuvre->action =
        cornu_is_in_gear(manoeuvre, now) ? CORNU_ACTION_DRIVE : CORNU_ACTION_SELECT_GEAR;
    intent->steer = wanted_steer(manoeuvre, now);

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

/* Keep to the path until the car stands. */
static void halt(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    manoeuvre->action = CORNU_ACTION_STOP;
    if (!now->odometry->at_rest) {
        manoeuvre->intent.steer = wanted_steer(manoeuvre, now);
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

static void stay_paused(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    if (!manoeuvre->pause_wanted && now->odometry->at_rest) {
        cornu_enter_state(manoeuvre, CORNU_STATE_PLANNING);
    }
    cornu_abort_after(manoeuvre, CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

/* Once the car stands: straighten the wheels if it is parked, select park, and let go. */
static void release(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const bool parked = manoeuvre->reason == CORNU_REASON_NONE;
    const float swing = parked ? lock_to_lock_seconds(&now->config->vehicle) : 0.0F;
    const bool overdue = manoeuvre->state_seconds > (RELEASE_TIMEOUT + swing);
    const bool stands = now->odometry->at_rest && (cornu_odometry_fault(now) == CORNU_REASON_NONE);
    const bool straight = !parked || cornu_steer_at_rest(intent, now, 0.0F);

    if (stands || overdue) {
        intent->gear = CORNU_GEAR_PARK;
    }
    const bool secured = !intent->automatic || cornu_is_in_gear(manoeuvre, now);
    if ((stands && straight && secured) || overdue) {
        intent->steer_mode = CORNU_STEER_IDLE;
        intent->handshake_done = false;
    }
    manoeuvre->idle_seconds += (intent->steer_mode == CORNU_STEER_IDLE) ? now->seconds : 0.0F;
    manoeuvre->action = parked ? CORNU_ACTION_WAIT : CORNU_ACTION_TAKE_OVER;
    if (manoeuvre->idle_seconds > IDLE_SECONDS) {
        intent->engaged = false;
        cornu_enter_state(manoeuvre, parked ? CORNU_STATE_PARKED : CORNU_STATE_ABORTED);
    }
}

/* Keep up with the car in every state, for it may roll at any time. */
static void follow(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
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

bool cornu_manoeuvre_is_active(const cornu_manoeuvre *manoeuvre)
{
    return (manoeuvre->state != CORNU_STATE_PASSIVE) && (manoeuvre->state != CORNU_STATE_PARKED) &&
           (manoeuvre->state != CORNU_STATE_ABORTED);
}

bool cornu_reason_is_fault(cornu_reason reason)
{
    return ((reason >= CORNU_REASON_WHEEL_TIMEOUT) && (reason != CORNU_REASON_DRIVER_OVERRIDE)) ||
           (reason == CORNU_REASON_BUS_LOST) || (reason == CORNU_REASON_HANDSHAKE_TIMEOUT) ||
           (reason == CORNU_REASON_NO_PROGRESS);
}

void cornu_manoeuvre_begin(cornu_manoeuvre *manoeuvre, cornu_press request, cornu_reason obstacle)
{
    manoeuvre->request = request;
    manoeuvre->intent = (cornu_intent){.automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC};
    manoeuvre->pause_wanted = false;
    manoeuvre->on_course = false;
    manoeuvre->plans = 0U;
    manoeuvre->idle_seconds = 0.0F;
    manoeuvre->detours = 0U;
    cornu_vigilance_forget(&manoeuvre->vigilance);
    set_reason(manoeuvre, obstacle);
    cornu_enter_state(manoeuvre,
                      (obstacle == CORNU_REASON_NONE) ? CORNU_STATE_PLANNING : CORNU_STATE_ABORTED);
}

void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->reason == CORNU_REASON_NONE)) {
        set_reason(manoeuvre, reason);
        manoeuvre->intent.speed = 0.0F;
        manoeuvre->action = CORNU_ACTION_TAKE_OVER;
        cornu_enter_state(manoeuvre,
                          manoeuvre->intent.engaged ? CORNU_STATE_RELEASING : CORNU_STATE_ABORTED);
    }
}

void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene, cornu_button button)
{
    if (button == CORNU_BUTTON_ABORT) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_ABORT_REQUESTED);
    } else if (button != CORNU_BUTTON_NONE) {
        manoeuvre->pause_wanted = button == CORNU_BUTTON_PAUSE;
    } else {
        /* No news from the driver. */
    }
    manoeuvre->state_seconds += now->seconds;
    manoeuvre->intent.speed = 0.0F;
    manoeuvre->intent.drift = 0.0F;
    manoeuvre->action = CORNU_ACTION_WAIT;
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->plans > 0U)) {
        follow(manoeuvre, now);
    }
    if (cornu_manoeuvre_is_active(manoeuvre)) {
        cornu_keep_watch(manoeuvre, now, scene);
    }

    switch (manoeuvre->state) {
    case CORNU_STATE_PLANNING:
        plan(manoeuvre, now, scene);
        break;
    case CORNU_STATE_ENGAGING:
        engage(manoeuvre, now);
        break;
    case CORNU_STATE_SEARCHING:
        cornu_search_for_slot(manoeuvre, now, scene);
        break;
    case CORNU_STATE_OFFERING:
        cornu_offer_slot(manoeuvre, now, scene, button);
        break;
    case CORNU_STATE_WAITING:
        cornu_wait_for_way(manoeuvre, scene);
        break;
    case CORNU_STATE_SHIFTING:
        shift(manoeuvre, now);
        break;
    case CORNU_STATE_DRIVING:
        drive(manoeuvre, now);
        break;
    case CORNU_STATE_HALTING:
        halt(manoeuvre, now);
        break;
    case CORNU_STATE_PAUSED:
        stay_paused(manoeuvre, now);
        break;
    case CORNU_STATE_RELEASING:
        release(manoeuvre, now);
        break;
    case CORNU_STATE_PARKED:
        manoeuvre->action = CORNU_ACTION_DONE;
        break;
    case CORNU_STATE_ABORTED:
        manoeuvre->action = CORNU_ACTION_TAKE_OVER;
        break;
    default:
        manoeuvre->action = CORNU_ACTION_NONE;
        break;
    }
}
