#include "plan/auto.h"

#include "plan/attempts.h"
#include "plan/geometric.h"
#include "plan/search.h"
#include "plan/shuffle.h"

/* Efforts, in nodes of the search. */
#define FIRST_LOOK_NODES 70U /* before a bay is tried by retrieval */
#define STUCK_NODES 4000U    /* for other ways out of a slot in which shuffling gets nowhere */

#define NEAR_BAY 5.0F  /* car lengths; from farther off, retrieval seldom finds the best way */
#define PLAIN_MOVES 3U /* beyond which plain turns do not keep up with a shuffle */
#define MANY_BAY_MOVES 4U

/* Root a tree at the exits of a shuffle if there are any, and otherwise at the end itself. */
static void choose_roots(const cornu_task *task, uint32_t end, const cornu_shuffle *shuffle,
                         cornu_roots *roots)
{
    float places[3];
    const bool shuffled = (shuffle->exit_count > 0U);
    roots->count = shuffled ? shuffle->exit_count : cornu_task_root_places(task, end, places);
    for (uint32_t i = 0U; i < roots->count; i++) {
        roots->waypoints[i] =
            shuffled ? shuffle->exits[i]->waypoint : cornu_task_root(task, end, places[i]);
    }
}

static bool search_between(cornu_task *task, const cornu_shuffle shuffles[2], uint32_t most_nodes,
                           cornu_route *route)
{
    cornu_roots roots[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        choose_roots(task, end, &shuffles[end], &roots[end]);
    }
    if (!cornu_task_may_go_on(task) || !cornu_search(task, roots, most_nodes, route)) {
        return false;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_shuffle *shuffle = &shuffles[end];
        const uint32_t chosen = roots[end].chosen;
        const float root =
            (shuffle->exit_count > 0U)
                ? cornu_trail_retrace(task, &shuffle->trail, shuffle->exits[chosen], end, route)
                : roots[end].waypoints[chosen].pose.x;
        if ((shuffle->exit_count > 0U) &&
            !cornu_rolling_could_match(task, end, roots[end].waypoints[chosen].moves)) {
            task->searched_enough = true;
        }
        route->along = (end == CORNU_TAIL) ? root : route->along;
    }
    return true;
}

static bool has_slot(const cornu_task *task, cornu_slot_layout kind)
{
    return (task->slots[CORNU_HEAD].kind == kind) || (task->slots[CORNU_TAIL].kind == kind);
}

static bool is_near_a_bay(const cornu_task *task)
{
    return has_slot(task, CORNU_LAYOUT_BAY) &&
           (cornu_hypot(task->start.pose.x, task->start.pose.y) <
            (NEAR_BAY * task->vehicle->length));
}

static void retrieve_within(cornu_task *task, uint32_t most_moves, cornu_route *route)
{
    const uint32_t allowed = task->most_moves;
    task->most_moves = cornu_fewer(allowed, most_moves);
    cornu_retrieve(task, route, false);
    task->most_moves = allowed;
}

/* In a narrow aisle the trees have much to try, and rocking the car is what works. */
static bool settle_bay(cornu_task *task, const cornu_shuffle shuffles[2], cornu_route *route)
{
    if (!search_between(task, shuffles, FIRST_LOOK_NODES, route) ||
        (route->rank.moves >= MANY_BAY_MOVES)) {
        cornu_retrieve(task, route, false);
    } else if ((route->rank.moves == 2U) && !task->standstill) {
        /* Retrieval tries more places to turn in, and polishing may then drop its first move. */
        retrieve_within(task, 2U, route);
    } else {
        /* It would seldom save a move. */
    }
    return route->found && (task->nodes_needed <= CORNU_EVERYDAY_NODES);
}

static void shuffle_and_search(cornu_task *task, cornu_route *route)
{
    cornu_shuffle shuffles[2] = {{.exit_count = 0U}, {.exit_count = 0U}};
    bool stuck = false;
    for (uint32_t end = 0U; end < 2U; end++) {
        if (cornu_is_boxed_in(task, end)) {
            cornu_shuffle_out(task, end, task->most_moves - 1U, &shuffles[end]);
            stuck = stuck || (shuffles[end].exit_count == 0U);
        }
    }
    if ((stuck && route->found) || (is_near_a_bay(task) && settle_bay(task, shuffles, route))) {
        return;
    }
    (void)search_between(task, shuffles, stuck ? STUCK_NODES : UINT32_MAX, route);
}

static void attempt(cornu_task *task, cornu_route *route)
{
    cornu_shuffle_in(task, route);
    if (cornu_start_is_inside(task)) {
        const cornu_shuffle none[2] = {{.exit_count = 0U}, {.exit_count = 0U}};
        (void)search_between(task, none, STUCK_NODES, route);
        return;
    }
    if (!task->searched_enough) {
        shuffle_and_search(task, route);
    }
    /* A shuffle steers as hard as it can, where plain turns may do as well. */
    if (!task->standstill && has_slot(task, CORNU_LAYOUT_PARALLEL)) {
        retrieve_within(task, PLAIN_MOVES, route);
    }
}

cornu_plan_status cornu_plan_auto(const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path)
{
    return cornu_plan_by_attempts(&attempt, problem, resources, path);
}
