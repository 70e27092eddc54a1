#include "supervisor/planning.h"

#include "geometry/maths.h"
#include "geometry/path.h"
#include "supervisor/states.h"

#define MOST_PLANS 12U            /* for one request; more means that it is not converging */
#define MOST_SINUSOIDAL_PLANS 40U /* that planner plans again before every move */
#define DRIFT_SHARE 0.6F          /* of the margin that the body may drift before a halt */
#define LEAST_DRIFT 0.05F         /* m */
#define MOST_DRIFT 0.12F          /* m */
#define MOST_CORRECTION 0.15F     /* m: any more, and the old plan leaves the corridor */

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

void cornu_seek_plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                     cornu_scene_store *scene)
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
