#include "supervisor/manoeuvre.h"

#include "control/pace.h"
#include "geometry/maths.h"
#include "sense/clock.h"

#define PLANNING_TIMEOUT 10.0F /* s */
#define HANDSHAKE_TIMEOUT 2.0F /* s */
#define SHIFT_TIMEOUT 3.0F     /* s for the gearbox to obey */
#define STALL_TIMEOUT 1.5F     /* s for the drive to get the car moving */
#define PAUSE_TIMEOUT 60.0F    /* s that the ECU holds the steering for a driver who waits */
#define RELEASE_TIMEOUT 3.0F   /* s: any car has stopped by then, whatever its wheels say */
#define IDLE_SECONDS 0.1F      /* of idle requests, so that the EPAS hears of the hand-back */
#define MOST_PLANS 12U         /* for one request; more means that it is not converging */

#define STANDSTILL_RATE 0.8F       /* of the steering rate: the tyres resist at rest */
#define STEER_SETTLED 0.01F        /* rad at the road wheels */
#define BRAKING_DISTANCE 0.006F    /* m from a creep */
#define NEAR_MARK 0.06F            /* m: a driver who stops this near has finished the move */
#define STOPPED_SHORT 0.3F         /* m: so has one who stops this near, and then... */
#define STOPPED_SHORT_SECONDS 4.0F /* ...does not go on */
#define DRIFT_SHARE 0.6F           /* of the margin that the body may drift before a halt */
#define LEAST_DRIFT 0.05F          /* m */
#define MOST_DRIFT 0.12F           /* m */

static void enter(cornu_manoeuvre *manoeuvre, cornu_state state)
{
    manoeuvre->state = state;
    manoeuvre->state_seconds = 0.0F;
    manoeuvre->asked = false;
    manoeuvre->resting = 0.0F;
}

static void set_reason(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    manoeuvre->reason = reason;
    manoeuvre->reason_state = manoeuvre->state;
    manoeuvre->fault_count += cornu_reason_is_fault(reason) ? 1U : 0U;
}

static void abort_after(cornu_manoeuvre *manoeuvre, float seconds, cornu_reason reason)
{
    if (manoeuvre->state_seconds > seconds) {
        cornu_manoeuvre_abort(manoeuvre, reason);
    }
}

static float wanted_steer(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    return cornu_clamp(cornu_atan(vehicle->wheelbase * manoeuvre->tracking.curvature), -lock, lock);
}

/* Turn the wheels of a standing car. True once they are there. */
static bool steer_at_rest(cornu_intent *intent, const cornu_situation *now, float target)
{
    const float stride = STANDSTILL_RATE * now->config->vehicle.max_steer_rate * CORNU_STEP_SECONDS;
    intent->steer = cornu_clamp(target, intent->steer - stride, intent->steer + stride);
    return cornu_abs(now->odometry->steer - target) < STEER_SETTLED;
}

static void ask_for_review(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                           const cornu_scene_store *scene)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = cornu_tan(vehicle->max_steer) / vehicle->wheelbase;
    const bool straight = cornu_abs(now->odometry->steer) < STEER_SETTLED;
    cornu_review *review = &manoeuvre->mailbox.review;

    review->problem = (cornu_problem){
        .vehicle = *vehicle,
        .start = now->odometry->pose,
        .start_curvature = straight ? 0.0F : cornu_clamp(now->odometry->curvature, -lock, lock),
        .goal = scene->goal,
        .tolerance = scene->tolerance,
        .margin = scene->margin,
        .standstill_steering = scene->standstill_steering,
        .edges = scene->edges,
        .edge_count = scene->edge_count};
    review->planner = (cornu_planner)manoeuvre->request.planner;
    review->automatic = manoeuvre->intent.automatic;
    review->first = manoeuvre->plans == 0U;
    review->may_replan = manoeuvre->plans < MOST_PLANS;
    review->has_rest = manoeuvre->on_course;
    review->rest = manoeuvre->tracking;
    cornu_mailbox_post(&manoeuvre->mailbox);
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
        cornu_manoeuvre_abort(manoeuvre, at_end ? CORNU_REASON_OFF_GOAL : CORNU_REASON_NO_PLAN);
    } else if (advice == CORNU_ADVICE_PARKED) {
        enter(manoeuvre, manoeuvre->intent.engaged ? CORNU_STATE_RELEASING : CORNU_STATE_PARKED);
    } else {
        if (advice == CORNU_ADVICE_NEW_PLAN) {
            adopt_plan(manoeuvre, now);
        }
        manoeuvre->drift_allowed =
            cornu_course_drift(&manoeuvre->tracking.course, &now->config->vehicle) +
            cornu_clamp(DRIFT_SHARE * scene->margin, LEAST_DRIFT, MOST_DRIFT);
        enter(manoeuvre, manoeuvre->intent.engaged ? CORNU_STATE_SHIFTING : CORNU_STATE_ENGAGING);
    }
}

static void plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                 const cornu_scene_store *scene)
{
    if (cornu_mailbox_is_busy(&manoeuvre->mailbox)) {
        abort_after(manoeuvre, PLANNING_TIMEOUT, CORNU_REASON_NO_PLAN);
    } else if (manoeuvre->asked) {
        take_advice(manoeuvre, now, scene);
    } else {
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
        enter(manoeuvre, CORNU_STATE_SHIFTING);
    } else if (epas != (float)CORNU_EPAS_OFF) {
        intent->steer_mode = CORNU_STEER_ACTIVE;
    } else {
        /* Still waiting for ready. */
    }
    abort_after(manoeuvre, HANDSHAKE_TIMEOUT, CORNU_REASON_HANDSHAKE_TIMEOUT);
}

static bool is_in_gear(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    return now->inputs->readings[CORNU_IN_GEAR].value == (float)manoeuvre->intent.gear;
}

/* Get the gear and the wheels ready for the move. */
static void shift(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const bool steered = steer_at_rest(intent, now, wanted_steer(manoeuvre, now));

    intent->gear =
        (manoeuvre->tracking.course.direction < 0.0F) ? CORNU_GEAR_REVERSE : CORNU_GEAR_DRIVE;
    if (manoeuvre->pause_wanted) {
        enter(manoeuvre, CORNU_STATE_PAUSED);
    } else if (is_in_gear(manoeuvre, now)) {
        if (steered) {
            enter(manoeuvre, CORNU_STATE_DRIVING);
        }
    } else if (intent->automatic) {
        abort_after(manoeuvre, SHIFT_TIMEOUT, CORNU_REASON_WRONG_DIRECTION);
    } else {
        manoeuvre->action = CORNU_ACTION_SELECT_GEAR;
    }
    abort_after(manoeuvre, PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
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
    manoeuvre->action = is_in_gear(manoeuvre, now) ? CORNU_ACTION_DRIVE : CORNU_ACTION_SELECT_GEAR;
    intent->steer = wanted_steer(manoeuvre, now);

    if (manoeuvre->move_done || manoeuvre->pause_wanted ||
        (intent->drift > manoeuvre->drift_allowed)) {
        manoeuvre->action = CORNU_ACTION_STOP;
        enter(manoeuvre, CORNU_STATE_HALTING);
    } else if (intent->automatic) {
        intent->speed = cornu_pace_for_drive(course, speed, manoeuvre->remaining);
        if (manoeuvre->resting > STALL_TIMEOUT) {
            cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_NO_PROGRESS);
        }
    } else {
        intent->speed = cornu_pace_for_driver(course, speed);
        if (manoeuvre->resting > PAUSE_TIMEOUT) {
            cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_PAUSE_TIMEOUT);
        }
    }
}

/* Keep to the path until the car stands. */
static void halt(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    manoeuvre->intent.steer = wanted_steer(manoeuvre, now);
    manoeuvre->action = CORNU_ACTION_STOP;
    if (!now->odometry->at_rest) {
        return;
    }
    if (manoeuvre->move_done || (manoeuvre->remaining <= BRAKING_DISTANCE)) {
        manoeuvre->on_course = !cornu_course_is_last_move(&manoeuvre->tracking.course);
        if (manoeuvre->on_course) {
            cornu_tracking_next_move(&manoeuvre->tracking, now->odometry->pose);
        }
    }
    enter(manoeuvre, manoeuvre->pause_wanted ? CORNU_STATE_PAUSED : CORNU_STATE_PLANNING);
}

static void stay_paused(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    if (!manoeuvre->pause_wanted && now->odometry->at_rest) {
        enter(manoeuvre, CORNU_STATE_PLANNING);
    }
    abort_after(manoeuvre, PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

/* Once the car stands: straighten the wheels if it is parked, select park, and let go. */
static void release(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const bool parked = manoeuvre->reason == CORNU_REASON_NONE;
    const bool overdue = manoeuvre->state_seconds > RELEASE_TIMEOUT;
    const bool stands = now->odometry->at_rest && (cornu_odometry_fault(now) == CORNU_REASON_NONE);
    const bool straight = !parked || steer_at_rest(intent, now, 0.0F);

    if (stands || overdue) {
        intent->gear = CORNU_GEAR_PARK;
    }
    const bool secured = !intent->automatic || is_in_gear(manoeuvre, now);
    if ((stands && straight && secured) || overdue) {
        intent->steer_mode = CORNU_STEER_IDLE;
        intent->handshake_done = false;
    }
    manoeuvre->idle_seconds += (intent->steer_mode == CORNU_STEER_IDLE) ? now->seconds : 0.0F;
    manoeuvre->action = parked ? CORNU_ACTION_WAIT : CORNU_ACTION_TAKE_OVER;
    if (manoeuvre->idle_seconds > IDLE_SECONDS) {
        intent->engaged = false;
        enter(manoeuvre, parked ? CORNU_STATE_PARKED : CORNU_STATE_ABORTED);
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
    if ((manoeuvre->state == CORNU_STATE_DRIVING) || (manoeuvre->state == CORNU_STATE_HALTING)) {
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
    set_reason(manoeuvre, obstacle);
    enter(manoeuvre, (obstacle == CORNU_REASON_NONE) ? CORNU_STATE_PLANNING : CORNU_STATE_ABORTED);
}

void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->reason == CORNU_REASON_NONE)) {
        set_reason(manoeuvre, reason);
        manoeuvre->intent.speed = 0.0F;
        manoeuvre->action = CORNU_ACTION_TAKE_OVER;
        enter(manoeuvre, manoeuvre->intent.engaged ? CORNU_STATE_RELEASING : CORNU_STATE_ABORTED);
    }
}

void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          const cornu_scene_store *scene, cornu_button button)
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

    switch (manoeuvre->state) {
    case CORNU_STATE_PLANNING:
        plan(manoeuvre, now, scene);
        break;
    case CORNU_STATE_ENGAGING:
        engage(manoeuvre, now);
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
