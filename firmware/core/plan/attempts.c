#include "plan/attempts.h"

#include <string.h>

#include "plan/path_cost.h"
#include "plan/polish.h"

static bool steers_at_standstill(cornu_task *task, cornu_route *route, cornu_path *scratch)
{
    cornu_pose last;
    return !cornu_route_trace(task, route, scratch, &last) ||
           cornu_path_steers_at_standstill(task, scratch);
}

cornu_plan_status cornu_plan_by_attempts(cornu_attempt attempt, const cornu_problem *problem,
                                         const cornu_plan_resources *resources, cornu_path *path)
{
    cornu_task task;
    if (!cornu_task_prepare(&task, problem, resources)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    cornu_route *route = cornu_arena_take(&task.arena, sizeof(cornu_route));
    if (route == NULL) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    (void)memset(route, 0, sizeof(cornu_route));
    route->rank = (cornu_rank){task.most_moves, 0.5F * CORNU_FORBIDDEN};
    const cornu_arena unused = task.arena;
    if (problem->standstill_steering) {
        task.standstill = true;
        attempt(&task, route);
    }
    const bool jumps = route->found && steers_at_standstill(&task, route, path);
    if (!route->found || jumps || (route->rank.moves > 1U)) {
        task.standstill = false;
        task.arena = unused;
        task.searched_enough = route->found && (task.searched_enough || !jumps);
        task.most_moves = route->rank.moves;
        route->rank.cost += jumps ? task.move_cost : 0.0F; /* worth as long a detour as a move is */
        attempt(&task, route);
    }
    if (!route->found || (task.failure == CORNU_PLAN_OUT_OF_WORKSPACE)) {
        return task.failure;
    }
    cornu_route_polish(&task, route, path);
    cornu_pose last;
    return cornu_route_trace(&task, route, path, &last) ? CORNU_PLAN_FOUND : CORNU_PLAN_NO_PATH;
}
