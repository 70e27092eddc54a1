#include "supervisor/planning.h"

#include "geometry/maths.h"
#include "geometry/path.h"
#include "supervisor/actuation.h"

#define MOST_PLANS 12U            /* for one request; more means that it is not converging */
#define MOST_SINUSOIDAL_PLANS 40U /* that planner plans again before every move */
#define MOST_CORRECTION 0.15F     /* m: any more, and the old plan leaves the corridor */

static void post_review(const cornu_planning *planning, const cornu_situation *now,
                        const cornu_planning_order *order, cornu_mailbox *mailbox,
                        const cornu_move *move)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = cornu_lock_curvature(vehicle);
    const bool straight = cornu_abs(now->odometry->steer) < CORNU_STEER_SETTLED;
    cornu_review *review = &mailbox->review;

    review->problem = cornu_scene_problem(order->scene, now->config, now->odometry->pose);
    review->problem.start_curvature =
        straight ? 0.0F : cornu_clamp(now->odometry->curvature, -lock, lock);
    review->planner = (cornu_planner)order->request.planner;
    review->automatic = order->request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    review->first = planning->count == 0U;
    review->may_replan =
        planning->count <
        ((review->planner == CORNU_PLANNER_SINUSOIDAL) ? MOST_SINUSOIDAL_PLANS : MOST_PLANS);
    review->has_rest =
        move->pending && !(order->measured &&
                           (cornu_course_drift(&move->tracking.course, vehicle) > MOST_CORRECTION));
    review->rest = move->tracking;
    cornu_mailbox_post(mailbox, CORNU_JOB_REVIEW);
}

static cornu_outcome take_review(cornu_planning *planning, const cornu_situation *now,
                                 const cornu_planning_order *order, const cornu_review *review,
                                 cornu_move *move)
{
    if (review->decision == CORNU_DECISION_GIVE_UP) {
        const bool at_end = (planning->count > 0U) && !move->pending;
        const cornu_reason cause = at_end ? CORNU_REASON_OFF_GOAL : CORNU_REASON_NO_PLAN;
        return cornu_fail(order->detour ? CORNU_REASON_OBSTRUCTED : cause);
    }
    if (review->decision == CORNU_DECISION_PARKED) {
        return cornu_report(CORNU_EVENT_AT_GOAL, CORNU_ACTION_WAIT);
    }
    if (review->decision == CORNU_DECISION_NEW_PLAN) {
        planning->path = review->path;
        planning->count++;
        planning->number = (planning->number % UINT8_MAX) + 1U; /* never zero */
        cornu_move_begin(move, (cornu_tracker)order->request.tracker, &planning->path,
                         now->odometry->pose);
    }
    cornu_move_prepare(move, &now->config->vehicle, order->scene->margin);
    return cornu_report(CORNU_EVENT_PLANNED, CORNU_ACTION_WAIT);
}

void cornu_planning_reset(cornu_planning *planning)
{
    planning->asked = false;
    planning->count = 0U;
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
