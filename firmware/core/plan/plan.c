#include "cornu/plan.h"

#include "geometry/path.h"
#include "plan/auto.h"
#include "plan/geometric.h"
#include "plan/problem.h"
#include "plan/published/planners.h"

/* A planner gets a valid problem with a free start and goal, and a budget that is not 0. It adds
 * segments to an empty path. Those that it leaves without a speed limit get the highest. */
static cornu_plan_status dispatch(cornu_planner planner, const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path)
{
    switch (planner) {
    case CORNU_PLANNER_AUTO:
        return cornu_plan_auto(problem, resources, path);
    case CORNU_PLANNER_GEOMETRIC:
        return cornu_plan_geometric(problem, resources, path);
#ifndef CORNU_WITHOUT_SEVEN_SEGMENT
    case CORNU_PLANNER_SEVEN_SEGMENT:
        return cornu_plan_seven_segment(problem, resources, path);
#endif
#ifndef CORNU_WITHOUT_TWO_STEP
    case CORNU_PLANNER_TWO_STEP:
        return cornu_plan_two_step(problem, resources, path);
#endif
#ifndef CORNU_WITHOUT_RESTRICTED
    case CORNU_PLANNER_RESTRICTED:
        return cornu_plan_restricted(problem, resources, path);
#endif
#ifndef CORNU_WITHOUT_SINUSOIDAL
    case CORNU_PLANNER_SINUSOIDAL:
        return cornu_plan_sinusoidal(problem, resources, path);
#endif
    default:
        return CORNU_PLAN_NOT_BUILT;
    }
}

static void fill_speed_limits(const cornu_vehicle *vehicle, cornu_path *path)
{
    for (uint32_t i = 0U; i < path->count; i++) {
        cornu_segment *segment = &path->segments[i];
        if (segment->speed_limit == 0.0F) {
            segment->speed_limit = cornu_speed_limit(vehicle, segment);
        }
    }
}

static cornu_plan_status plan_checked(cornu_planner planner, const cornu_problem *problem,
                                      const cornu_plan_resources *resources, cornu_path *path)
{
    cornu_plan_resources granted = *resources;
    if (granted.budget == 0U) {
        granted.budget = CORNU_PLAN_DEFAULT_BUDGET;
    }
    const cornu_plan_status status = dispatch(planner, problem, &granted, path);
    if (status != CORNU_PLAN_FOUND) {
        return status;
    }
    path->start = problem->start;
    fill_speed_limits(&problem->vehicle, path);
    return cornu_problem_is_solved_by(problem, path) ? CORNU_PLAN_FOUND : CORNU_PLAN_NO_PATH;
}

cornu_plan_status cornu_plan(cornu_planner planner, const cornu_problem *problem,
                             const cornu_plan_resources *resources, cornu_path *path)
{
    if (path == NULL) {
        return CORNU_PLAN_BAD_PROBLEM;
    }
    path->count = 0U;
    if ((problem == NULL) || (resources == NULL) || !cornu_problem_is_valid(problem) ||
        ((resources->workspace == NULL) && (resources->workspace_bytes > 0U))) {
        return CORNU_PLAN_BAD_PROBLEM;
    }
    path->start = problem->start;
    if (cornu_problem_starts_in_contact(problem)) {
        return CORNU_PLAN_START_BLOCKED;
    }
    if (cornu_offset_within(cornu_pose_offset(problem->goal, problem->start), problem->tolerance)) {
        return CORNU_PLAN_FOUND;
    }
    float along = 0.0F;
    if (!cornu_problem_free_goal(problem, &along)) {
        return CORNU_PLAN_GOAL_BLOCKED;
    }
    const cornu_plan_status status = plan_checked(planner, problem, resources, path);
    if (status != CORNU_PLAN_FOUND) {
        path->count = 0U;
    }
    return status;
}
