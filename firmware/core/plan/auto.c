#include "plan/auto.h"

#include "plan/attempts.h"
#include "plan/geometric.h"
#include "plan/search.h"
#include "plan/shuffle.h"

/* Efforts, in nodes of the search. */
#define RIVAL_NODES 16U /* for each move of a route in hand */
#define HARD_RIVAL_NODES 1000U
#define FIRST_LOOK_NODES 70U /* before a bay is tried by retrieval */
#define STUCK_NODES 4000U    /* for other ways out of a slot in which shuffling gets nowhere */

#define NEAR_BAY 5.0F /* car lengths; from farther off, retrieval seldom finds the best way */
#define MANY_BAY_MOVES 4U

/* How long to look for a path that beats the route in hand. */
static uint32_t rival_patience(const cornu_task *task, const cornu_route *route)
{
    if (task->nodes_needed > CORNU_EVERYDAY_NODES) {
        return HARD_RIVAL_NODES + (2U * task->nodes_needed);
    }
    return cornu_fewer(task->nodes_needed + (RIVAL_NODES * route->rank.moves),
                       CORNU_EVERYDAY_NODES);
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

/* `patience` holds while there is no route yet. */
static bool search_between(cornu_task *task, const cornu_shuffle shuffles[2], uint32_t patience,
                           cornu_route *route)
{
    cornu_roots roots[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        choose_roots(task, end, &shuffles[end], &roots[end]);
    }
    if (!cornu_task_may_go_on(task) ||
        !cornu_search(task, roots, route->found ? rival_patience(task, route) : patience, route)) {
        return false;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_shuffle *shuffle = &shuffles[end];
        const uint32_t chosen = roots[end].chosen;
        const float root =
            (shuffle->exit_count > 0U)
                ? cornu_trail_retrace(task, &shuffle->trail, shuffle->exits[chosen], end, route)
                : roots[end].stances[chosen].pose.x;
        if ((shuffle->exit_count > 0U) &&
            !cornu_rolling_could_match(task, end, roots[end].stances[chosen].moves)) {
            task->needs_standstill = true;
        }
        route->along = (end == CORNU_TAIL) ? root : route->along;
    }
    return true;
}

static bool is_near_a_bay(const cornu_task *task)
{
    return ((task->berths[CORNU_HEAD].kind == CORNU_BERTH_BAY) ||
            (task->berths[CORNU_TAIL].kind == CORNU_BERTH_BAY)) &&
           (cornu_hypot(task->start.pose.x, task->start.pose.y) <
            (NEAR_BAY * task->vehicle->length));
}

static bool has_short_shuffle(const cornu_shuffle shuffles[2])
{
    uint32_t moves = 0U;
    for (uint32_t end = 0U; end < 2U; end++) {
        moves += (shuffles[end].exit_count > 0U) ? shuffles[end].exits[0]->stance.moves : 0U;
    }
    return (moves > 0U) && (moves <= 2U);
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
    if (!inside && is_near_a_bay(task)) {
        /* In a narrow aisle the trees have much to try, and rocking the car is what works. */
        if (!search_between(task, shuffles, FIRST_LOOK_NODES, route) ||
            (route->rank.moves >= MANY_BAY_MOVES)) {
            cornu_retrieve(task, route);
        }
        if (route->found && (task->nodes_needed <= CORNU_EVERYDAY_NODES)) {
            return;
        }
    }
    if (!(stuck && route->found)) {
        (void)search_between(task, shuffles, stuck ? STUCK_NODES : UINT32_MAX, route);
    }
    if (has_short_shuffle(
            shuffles)) { /* its moves steer for all they are worth; plain turns may do */
        cornu_retrieve(task, route);
    }
}

cornu_plan_status cornu_plan_auto(const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path)
{
    return cornu_plan_by_attempts(&attempt, problem, resources, path);
}
