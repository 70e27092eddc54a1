#include "supervisor/review.h"

#include "geometry/clothoid.h"
#include "geometry/maths.h"
#include "geometry/path.h"
#include "geometry/pose.h"
#include "plan/problem.h"
#include "sense/scale.h"
#include "supervisor/prediction.h"

#define ALONG_ALLOWANCE 0.06F /* m beyond the goal's tolerance: twice a driver's usual miss */
#define CLUMSY_MOVE 0.15F     /* m */
#define WEARY_MOVES 4.0F
#define MOST_ACROSS 0.07F     /* m */
#define MOST_ASKEW 0.027F     /* rad */
#define TYRE_SHARE 0.25F      /* of a roll back, by which a tyre may near the kerb */
#define FORECAST_SHARE 0.75F  /* of what counts as parked; driving adds errors of its own */
#define MARGIN_SHARE 0.7F     /* of the margin, that a drifted car must still keep */
#define LAST_RESORT_GAP 0.03F /* m: with no new plan to be had, the old one may pass this near */
#define TOUCHING 0.005F       /* m */
#define REPLAN_SHARE 0.5F     /* of what counts as parked, that a new plan may use up */
#define LONGEST_DETOUR 8.0F   /* car lengths by which a new plan may be longer than the old */

#define HEARD_ERROR 0.05F      /* m: near obstacles, echoes keep the pose's error within this */
#define MOST_ERROR 0.15F       /* wheelbases that a plan's end may be unsure by dead reckoning... */
#define MOST_HEARD_ERROR 0.4F  /* ...or with echoes to mend that on the way */
#define ERROR_PER_METRE 0.004F /* of a path's length, however near its ends are */
#define EXTRA_MOVES 4U         /* that room to miss each stop may cost */

static float scaled(const cornu_review *review, float metres)
{
    return cornu_scaled(&review->problem.vehicle, metres);
}

static float rollback_of(const cornu_review *review)
{
    return cornu_max(review->roll_ahead, review->roll_behind);
}

/* From 0 to 1. A car that cannot make short moves would spoil as much as it mends by another. */
static float clumsiness_of(const cornu_review *review)
{
    return cornu_min(
        (review->problem.shortest_move + rollback_of(review)) / scaled(review, CLUMSY_MOVE), 1.0F);
}

/* How near the goal counts as parked, as a share of the usual allowance. A clumsy car settles for
 * more with every move that it has made. */
static cornu_offset allowance(const cornu_review *review, float share)
{
    const cornu_offset asked = review->problem.tolerance;
    const float weariness = cornu_min((float)review->moves / WEARY_MOVES, 1.0F);
    const float factor = 1.0F + (clumsiness_of(review) * (1.0F + (2.0F * weariness)));
    const float across =
        cornu_min(factor * cornu_max(scaled(review, review->automatic ? 0.018F : 0.035F), 0.01F),
                  cornu_max(scaled(review, MOST_ACROSS), 0.02F));
    const float heading = cornu_min(factor * (review->automatic ? 0.011F : 0.018F), MOST_ASKEW);

    return (cornu_offset){asked.along + (share * scaled(review, ALONG_ALLOWANCE)),
                          cornu_max(asked.across, share * across),
                          cornu_max(asked.heading, share * heading)};
}

static bool is_parked(const cornu_review *review, cornu_pose pose, float share)
{
    const cornu_offset limit = allowance(review, share);
    const cornu_pose off = cornu_pose_relative(review->problem.goal, pose);

    return (cornu_abs(off.x) <= limit.along) && (cornu_abs(off.y) <= limit.across) &&
           (cornu_abs(cornu_wrap(off.heading)) <= limit.heading);
}

/* The goal may still be open by a way round the block, but that is not what the driver asked for,
 * and dead reckoning would not last the distance. */
static bool is_too_long(const cornu_review *review)
{
    const float allowed = LONGEST_DETOUR * review->problem.vehicle.length;
    return !review->first && (cornu_path_length(&review->path) >
                              (cornu_path_length(review->rest.course.path) + allowed));
}

static bool try_plan(cornu_review *review, const cornu_problem *problem,
                     const cornu_plan_resources *resources)
{
    const cornu_plan_status status = cornu_plan(review->planner, problem, resources, &review->path);

    review->out_of_memory = review->out_of_memory || (status == CORNU_PLAN_OUT_OF_WORKSPACE);
    return (status == CORNU_PLAN_FOUND) && (review->path.count > 0U) && !is_too_long(review);
}

/* The problem for a car that is longer at both ends by a share of the room that a stop needs,
 * and keeps a margin that covers the error of its pose. Its outline is written to `outline`. */
static cornu_problem padded_for_driving(const cornu_review *review, const cornu_problem *problem,
                                        float share, cornu_point *outline)
{
    const float most = review->hears ? scaled(review, HEARD_ERROR) : FLT_MAX;
    const cornu_offset error = review->uncertainty.offset;
    const float stop_room = cornu_hypot(review->stop_miss, cornu_min(error.along, most));
    const float side_room =
        scaled(review, LAST_RESORT_GAP) + (share * cornu_min(error.across, most));
    cornu_problem padded = *problem;

    padded.margin = cornu_max(problem->margin, side_room);
    const float ahead = share * cornu_max((stop_room + review->roll_ahead) - padded.margin, 0.0F);
    const float behind = share * cornu_max((stop_room + review->roll_behind) - padded.margin, 0.0F);
    padded.tyre_margin += share * TYRE_SHARE * rollback_of(review);
    padded.vehicle.length += ahead + behind;
    padded.vehicle.rear_overhang += behind;
    for (uint32_t i = 0U; i < problem->shape.outline_count; i++) {
        outline[i] = problem->shape.outline[i];
        outline[i].x += (outline[i].x > (0.5F * problem->vehicle.wheelbase)) ? ahead : -behind;
    }
    padded.shape.outline = outline;
    return padded;
}

static bool is_clear(const cornu_problem *problem, const cornu_path *path)
{
    cornu_scene scene;
    cornu_problem_scene(problem, &scene);
    return cornu_segments_are_clear(&scene, path->start, path->segments, path->count);
}

/* Swap the plan for one with room to miss each stop: all of it if the price is fair, else half
 * of it at any price. */
static bool leave_room_to_stop(cornu_review *review, const cornu_problem *problem,
                               const cornu_plan_resources *resources)
{
    const cornu_path *path = &review->path;
    const uint32_t most_moves = cornu_path_moves(path) + EXTRA_MOVES;
    cornu_point outline[CORNU_MAX_OUTLINE_POINTS];
    cornu_problem padded = padded_for_driving(review, problem, 1.0F, outline);

    if (((padded.vehicle.length <= problem->vehicle.length) &&
         (padded.margin <= problem->margin)) ||
        is_clear(&padded, path) ||
        (try_plan(review, &padded, resources) && (cornu_path_moves(path) <= most_moves))) {
        return true;
    }
    /* There is memory for one path only, so going back to the first means planning it again. */
    padded = padded_for_driving(review, problem, 0.5F, outline);
    return try_plan(review, &padded, resources) || try_plan(review, problem, resources);
}

static bool plan(cornu_review *review, const cornu_plan_resources *resources)
{
    cornu_problem problem = review->problem;

    if (!review->first || (clumsiness_of(review) >= 1.0F)) {
        problem.tolerance = allowance(review, REPLAN_SHARE);
    }
    bool found = try_plan(review, &problem, resources);
    if (!found && !review->first && !problem.standstill_steering) {
        problem.standstill_steering = true; /* better than leaving the car half-way in */
        found = try_plan(review, &problem, resources);
    }
    return found && leave_room_to_stop(review, &problem, resources);
}

static bool can_be_reckoned(const cornu_review *review)
{
    const float error = cornu_hypot(review->uncertainty.position,
                                    ERROR_PER_METRE * cornu_path_length(&review->path));
    const float wheelbase = cornu_max(review->problem.vehicle.wheelbase, CORNU_FULL_SIZE_WHEELBASE);
    return error < (wheelbase * (review->hears ? MOST_HEARD_ERROR : MOST_ERROR));
}

static bool saves_moves(cornu_review *review, const cornu_plan_resources *resources)
{
    const cornu_course *course = &review->rest.course;
    const uint32_t left = (cornu_path_moves(course->path) + 1U) - course->move;

    return review->may_replan && (left > 1U) && plan(review, resources) &&
           (cornu_path_moves(&review->path) < left);
}

static cornu_decision decide(cornu_review *review, const cornu_plan_resources *resources)
{
    const cornu_problem *problem = &review->problem;
    bool old_plan_is_safe = false;

    if (review->has_rest && (review->moves > 0U) && (clumsiness_of(review) > 0.0F) &&
        is_parked(review, problem->start, 1.0F)) {
        return CORNU_DECISION_PARKED;
    }
    if (review->has_rest) {
        const cornu_prediction forecast = cornu_predict(problem, &review->rest);
        const float gap_wanted =
            cornu_min(MARGIN_SHARE * problem->margin, 0.95F * forecast.at_start);

        /* Paromtchik and Laugier measure again before every motion, drift or no drift. */
        const bool always_plans = review->planner == CORNU_PLANNER_SINUSOIDAL;

        if (!always_plans && (forecast.clearance > gap_wanted) &&
            is_parked(review, forecast.end, FORECAST_SHARE)) {
            const bool may_save =
                review->has_grown || ((review->moves > 1U) && (clumsiness_of(review) > 0.0F));
            return (may_save && saves_moves(review, resources)) ? CORNU_DECISION_NEW_PLAN
                                                                : CORNU_DECISION_KEEP_PLAN;
        }
        old_plan_is_safe =
            forecast.clearance > cornu_min(gap_wanted, scaled(review, LAST_RESORT_GAP));
    } else if (is_parked(review, problem->start, 1.0F)) {
        return CORNU_DECISION_PARKED;
    } else {
        /* Only a new plan can help. */
    }
    if (review->may_replan && plan(review, resources)) {
        return can_be_reckoned(review) ? CORNU_DECISION_NEW_PLAN : CORNU_DECISION_TOO_FAR;
    }
    return old_plan_is_safe ? CORNU_DECISION_KEEP_PLAN : CORNU_DECISION_GIVE_UP;
}

/* Better to hand over with the brake on, than to let the car roll back into something. */
static bool would_roll_into_something(const cornu_review *review, float direction, float curvature)
{
    const cornu_segment back = {.direction = (direction > 0.0F) ? -1 : 1,
                                .length = cornu_abs(review->roll_now),
                                .curvature = curvature};
    cornu_scene scene;

    if ((direction * review->roll_now) >= 0.0F) {
        return false;
    }
    cornu_problem_scene(&review->problem, &scene);
    const cornu_pose rolled = cornu_segment_pose(review->problem.start, &back, back.length);
    return cornu_car_clearance(&scene, rolled, curvature) < scaled(review, TOUCHING);
}

void cornu_review_run(cornu_review *review, const cornu_plan_resources *resources)
{
    review->out_of_memory = false;
    const cornu_decision decision = decide(review, resources);
    const bool is_new = decision == CORNU_DECISION_NEW_PLAN;
    const bool drives = is_new || (decision == CORNU_DECISION_KEEP_PLAN);
    const float direction =
        is_new ? (float)review->path.segments[0].direction : review->rest.course.direction;
    const float curvature = is_new ? review->path.segments[0].curvature : review->rest.curvature;

    review->decision = (drives && would_roll_into_something(review, direction, curvature))
                           ? CORNU_DECISION_GIVE_UP
                           : decision;
}
