#include "supervisor/planning.h"

#include "geometry/maths.h"
#include "geometry/path.h"
#include "sense/scale.h"
#include "supervisor/actuation.h"

#define MOST_PLANS 12U            /* for one request; more means that it is not converging */
#define MOST_SINUSOIDAL_PLANS 40U /* that planner plans again before every move */
#define MOST_CORRECTION 0.12F     /* m: any more, and the old plan may leave the corridor */
#define NEAR_ENOUGH 0.1F          /* m */
#define STRAIGHT_ENOUGH 0.035F    /* rad */

/* Room to keep beyond each stop: four times the usual miss. */
#define DRIVER_STOP_ROOM 0.16F
#define DRIVE_STOP_ROOM 0.05F
#define IN_LINE 0.85F          /* the cosine within which the car points along the slot */
#define STEEPER 0.4F           /* m/s^2 more than the plan was made for, that call for another */
#define OVERRUN_PER_PULL 0.02F /* m for each m/s^2: a stop downhill is less sure */
#define DRIVER_ROLLBACK 1.35F  /* times a drive's: a driver who aims for a creep takes up gently */
#define LEVEL 0.2F             /* m/s^2: less may be the accelerometer's bias */

static float stop_miss(const cornu_situation *now, const cornu_move *move, bool automatic)
{
    const cornu_config *config = now->config;
    const float by_delay =
        2.0F * cornu_approach_speed(config) * cornu_delay_error(&config->drive, &move->lessons);

    return automatic ? cornu_hypot(cornu_scaled(&config->vehicle, DRIVE_STOP_ROOM), by_delay)
                     : cornu_scaled(&config->vehicle, DRIVER_STOP_ROOM);
}

/* The car rolls back only towards the lower end of the slot, if it can be told which that is. */
static void expect_rollback(cornu_planning *planning, const cornu_odometry *odometry,
                            const cornu_move *move, cornu_review *review)
{
    const float gravity = cornu_slope_gravity(&move->slope, odometry);
    const float along = cornu_cos(odometry->pose.heading - review->problem.goal.heading);

    planning->steepest =
        cornu_max(planning->steepest, (cornu_abs(gravity) > LEVEL) ? cornu_abs(gravity) : 0.0F);
    const bool is_told =
        (cornu_abs(along) > IN_LINE) && (cornu_abs(gravity) > (0.6F * planning->steepest));
    const float rollback = (CORNU_ROLLBACK_PER_PULL + OVERRUN_PER_PULL) * planning->steepest;

    review->roll_now = (cornu_abs(gravity) > LEVEL) ? (-CORNU_ROLLBACK_PER_PULL * gravity) : 0.0F;
    review->roll_now *= review->automatic ? 1.0F : DRIVER_ROLLBACK;
    review->roll_ahead = (is_told && ((gravity * along) > 0.0F)) ? 0.0F : rollback;
    review->roll_behind = (is_told && ((gravity * along) < 0.0F)) ? 0.0F : rollback;
}

static void allow_for_drive(cornu_review *review, const cornu_config *config, float steepest)
{
    const cornu_vehicle *vehicle = &config->vehicle;

    if (review->automatic) {
        const float least = cornu_least_speed(&config->drive, steepest);
        review->problem.vehicle.min_speed =
            cornu_clamp(least, vehicle->min_speed, vehicle->max_speed);
        review->problem.shortest_move = cornu_shortest_move(config, steepest);
    }
}

void cornu_planning_prepare_trial(cornu_review *review, const cornu_situation *now,
                                  cornu_press request)
{
    const float pull = cornu_abs(now->odometry->gravity);

    review->planner = (cornu_planner)request.planner;
    review->automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    allow_for_drive(review, now->config, (pull > LEVEL) ? pull : 0.0F);
    review->hears = true;
    review->uncertainty = (cornu_uncertainty){.position = 0.0F};
    review->stop_miss = 0.0F;
    review->roll_ahead = 0.0F;
    review->roll_behind = 0.0F;
    review->moves = 0U;
    review->first = true;
    review->may_replan = true;
    review->has_grown = false;
    review->has_rest = false;
}

static void post_review(cornu_planning *planning, const cornu_situation *now,
                        const cornu_planning_order *order, cornu_mailbox *mailbox,
                        const cornu_move *move)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = cornu_lock_curvature(vehicle);
    const bool straight = cornu_abs(now->odometry->steer) < CORNU_STEER_SETTLED;
    cornu_review *review = &mailbox->review;

    review->problem = cornu_scene_problem(order->scene, now->config, now->odometry->pose);
    if ((move->blocked != 0.0F) && (planning->count > 0U)) {
        cornu_wheel_stop_note(&planning->wheel_stop, now->config, &review->problem, move->blocked);
    }
    const uint32_t edge_count = review->problem.edge_count;
    cornu_wheel_stop_apply(
        &planning->wheel_stop, &review->problem,
        (edge_count < cornu_scene_room(order->scene)) ? &order->scene->edges[edge_count] : NULL);
    review->problem.start_curvature =
        straight ? 0.0F : cornu_clamp(now->odometry->curvature, -lock, lock);
    review->planner = (cornu_planner)order->request.planner;
    review->automatic = order->request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    review->stop_miss = stop_miss(now, move, review->automatic);
    expect_rollback(planning, now->odometry, move, review);
    allow_for_drive(review, now->config, planning->steepest);
    review->uncertainty = cornu_odometry_uncertainty(now->odometry, review->problem.goal);
    review->hears = now->ranges->present;
    review->has_grown = order->has_grown;
    review->moves = planning->moves;
    review->first = planning->count == 0U;
    review->may_replan =
        planning->count <
        ((review->planner == CORNU_PLANNER_SINUSOIDAL) ? MOST_SINUSOIDAL_PLANS : MOST_PLANS);
    review->has_rest = move->pending && (planning->steepest < (planning->planned_for + STEEPER)) &&
                       (cornu_course_drift(&move->tracking.course, vehicle) <= MOST_CORRECTION);
    review->rest = move->tracking;
    cornu_mailbox_post(mailbox, CORNU_JOB_REVIEW);
}

static bool is_in_doubt(const cornu_review *review)
{
    const cornu_offset asked = review->problem.tolerance;
    const cornu_offset off = cornu_pose_offset(review->problem.goal, review->problem.start);
    const cornu_offset unsure = review->uncertainty.offset;

    return ((cornu_abs(off.along) + unsure.along) > (asked.along + NEAR_ENOUGH)) ||
           ((cornu_abs(off.across) + unsure.across) > cornu_max(asked.across, NEAR_ENOUGH)) ||
           ((cornu_abs(off.heading) + unsure.heading) > cornu_max(asked.heading, STRAIGHT_ENOUGH));
}

static cornu_outcome take_review(cornu_planning *planning, const cornu_situation *now,
                                 const cornu_planning_order *order, const cornu_review *review,
                                 cornu_move *move)
{
    if (review->decision == CORNU_DECISION_GIVE_UP) {
        const bool at_end = (planning->count > 0U) && !move->pending;
        const cornu_reason no_plan =
            review->out_of_memory ? CORNU_REASON_OUT_OF_MEMORY : CORNU_REASON_NO_PLAN;
        const cornu_reason cause = at_end ? CORNU_REASON_OFF_GOAL : no_plan;
        return cornu_fail(order->detour ? CORNU_REASON_OBSTRUCTED : cause);
    }
    if (review->decision == CORNU_DECISION_TOO_FAR) {
        return cornu_fail(CORNU_REASON_TOO_FAR);
    }
    if (review->decision == CORNU_DECISION_PARKED) {
        planning->end_in_doubt = is_in_doubt(review);
        return cornu_report(CORNU_EVENT_AT_GOAL, CORNU_ACTION_WAIT);
    }
    if (review->decision == CORNU_DECISION_NEW_PLAN) {
        planning->path = review->path;
        planning->planned_for = planning->steepest;
        planning->count++;
        planning->number = (planning->number % UINT8_MAX) + 1U; /* never zero */
        cornu_move_begin(move, (cornu_tracker)order->request.tracker, &planning->path,
                         now->odometry->pose);
    }
    planning->moves += (move->tracking.course.direction != planning->direction) ? 1U : 0U;
    planning->direction = move->tracking.course.direction;
    cornu_move_prepare(move, &now->config->vehicle, order->scene->margin);
    return cornu_report(CORNU_EVENT_PLANNED, CORNU_ACTION_WAIT);
}

void cornu_planning_reset(cornu_planning *planning)
{
    planning->asked = false;
    planning->count = 0U;
    planning->wheel_stop.direction = 0.0F;
    planning->steepest = 0.0F;
    planning->moves = 0U;
}

cornu_outcome cornu_planning_step(cornu_planning *planning, const cornu_situation *now,
                                  float elapsed, const cornu_planning_order *order,
                                  cornu_mailbox *mailbox, cornu_move *move)
{
    if (cornu_mailbox_is_busy(mailbox)) {
        return cornu_stay_or_fail(CORNU_ACTION_WAIT, elapsed > CORNU_ANSWER_TIMEOUT,
                                  CORNU_REASON_NO_PLAN);
    }
    if (planning->asked) {
        planning->asked = false;
        return take_review(planning, now, order, &mailbox->review, move);
    }
    post_review(planning, now, order, mailbox, move);
    planning->asked = true;
    return cornu_stay(CORNU_ACTION_WAIT);
}
