#include "plan/auto.h"

#include "plan/attempts.h"
#include "plan/search.h"
#include "plan/shuffle.h"

#define RIVAL_NODES 40U   /* for each move of a route in hand, spent on finding a rival */
#define STUCK_NODES 4000U /* spent on other ways out of a slot in which shuffling gets nowhere */

static uint32_t patience_for(const cornu_task *task, const cornu_route *route, bool stuck)
{
    if (!route->found) {
        return stuck ? STUCK_NODES : UINT32_MAX;
    }
    if (task->nodes_needed > 300U) {
        return 2000U + (4U * task->nodes_needed);
    }
    const uint32_t nodes = task->nodes_needed + (RIVAL_NODES * route->rank.moves);
    return (nodes < 300U) ? nodes : 300U;
}

/* Root a tree at the exits of a shuffle if there are any, and otherwise at the end itself. */
static void choose_roots(const cornu_task *task, uint32_t end, const cornu_shuffle *shuffle,
                         cornu_roots *roots)
{
    float places[3];
    const bool shuffled = (shuffle->exit_count > 0U);
    roots->count = shuffled ? shuffle->exit_count : cornu_task_root_places(task, end, places);
    for (uint32_t i = 0U; i < roots->count; i++) {
        roots->stances[i] =
            shuffled ? shuffle->exits[i]->stance : cornu_task_root(task, end, places[i]);
    }
}

static void search_between(cornu_task *task, const cornu_shuffle shuffles[2], bool stuck,
                           cornu_route *route)
{
    cornu_roots roots[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        choose_roots(task, end, &shuffles[end], &roots[end]);
    }
    if (!cornu_task_may_go_on(task) ||
        !cornu_search(task, roots, patience_for(task, route, stuck), route)) {
        return;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_shuffle *shuffle = &shuffles[end];
        const uint32_t chosen = roots[end].chosen;
        const float root =
            (shuffle->exit_count > 0U)
                ? cornu_trail_retrace(task, &shuffle->trail, shuffle->exits[chosen], end, route)
                : roots[end].stances[chosen].pose.x;
        route->along = (end == CORNU_TAIL) ? root : route->along;
    }
}

static void attempt(cornu_task *task, cornu_route *route)
{
    cornu_shuffle_in(task, route);
    cornu_shuffle shuffles[2] = {{.exit_count = 0U}, {.exit_count = 0U}};
    const bool inside = cornu_start_is_inside(task);
    bool stuck = false;
    for (uint32_t end = 0U; end < 2U; end++) {
        if (!inside && cornu_is_boxed_in(task, end)) {
            cornu_shuffle_out(task, end, task->most_moves - 1U, &shuffles[end]);
            stuck = stuck || (shuffles[end].exit_count == 0U);
        }
    }
    if (!(stuck && route->found)) {
        search_between(task, shuffles, stuck, route);
    }
}

cornu_plan_status cornu_plan_auto(const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path)
{
    return cornu_plan_by_attempts(&attempt, problem, resources, path);
}
