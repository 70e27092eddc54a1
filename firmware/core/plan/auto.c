#include "plan/auto.h"

#include "plan/attempts.h"
#include "plan/geometric.h"
#include "plan/pull_away.h"
#include "plan/search.h"
#include "plan/shuffle.h"
#include "plan/turning.h"

/* Efforts, in nodes of the search. */
#define FIRST_LOOK_NODES 70U    /* before retrieval and turning are tried */
#define AFTER_TURNING_NODES 10U /* that a first path from a turning is taken to need */
#define RIVAL_NODES 150U        /* against a turning */
#define STUCK_NODES 4000U       /* for other ways out of a slot in which shuffling gets nowhere */

#define NEAR_BAY 5.0F       /* car lengths; from farther off, retrieval seldom finds the best way */
#define SHORTEST_SWEEP 0.5F /* turning radii from a bay that is square to the road */
#define LONGEST_SWEEP 3.5F
#define PLAIN_MOVES 3U /* beyond which plain turns do not keep up with a shuffle */
#define MANY_BAY_MOVES 4U
#define ABSURD_MOVES 16U   /* worth a long search for some other way */
#define LEAST_TURNING 0.6F /* rad between the ends; less is no matter of turning round */
#define EITHER_WAY 2.2F    /* rad; from here on, the longer way round may take fewer moves */

/* How the car gets clear of one end, before the search takes over. With neither a shuffle's exits
 * nor a turning's, it is rooted at the end itself. */
typedef struct {
    cornu_shuffle shuffle;
    const cornu_turning *turning;
    uint32_t way; /* which of the turning's exits */
} way_out;

static void choose_roots(const cornu_task *task, uint32_t end, const way_out *out,
                         cornu_roots *roots)
{
    if (out->turning != NULL) {
        roots->count = out->turning->exit_count[out->way];
        for (uint32_t i = 0U; i < roots->count; i++) {
            roots->waypoints[i] = out->turning->steps[out->turning->exits[out->way][i]].waypoint;
        }
        return;
    }
    float places[3];
    const bool shuffled = (out->shuffle.exit_count > 0U);
    roots->count = shuffled ? out->shuffle.exit_count : cornu_task_root_places(task, end, places);
    for (uint32_t i = 0U; i < roots->count; i++) {
        roots->waypoints[i] =
            shuffled ? out->shuffle.exits[i]->waypoint : cornu_task_root(task, end, places[i]);
    }
}

/* Prepend the legs from an end to its chosen root, and return where along the goal they begin. */
static float retrace(cornu_task *task, uint32_t end, const way_out *out, const cornu_roots *roots,
                     cornu_route *route)
{
    const cornu_waypoint *root = &roots->waypoints[roots->chosen];
    if (out->turning != NULL) {
        cornu_turning_retrace(out->turning, out->turning->exits[out->way][roots->chosen], end,
                              route);
        return task->along;
    }
    if (out->shuffle.exit_count == 0U) {
        return root->pose.x;
    }
    if (!cornu_rolling_could_match(task, end, root->moves)) {
        task->searched_enough = true;
    }
    return cornu_trail_retrace(task, &out->shuffle.trail, out->shuffle.exits[roots->chosen], end,
                               route);
}

static bool search_between(cornu_task *task, const way_out outs[2], uint32_t nodes,
                           cornu_route *route)
{
    cornu_roots roots[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        choose_roots(task, end, &outs[end], &roots[end]);
    }
    if (!cornu_task_may_go_on(task) || !cornu_search(task, roots, nodes, route)) {
        return false;
    }
    (void)retrace(task, CORNU_HEAD, &outs[CORNU_HEAD], &roots[CORNU_HEAD], route);
    route->along = retrace(task, CORNU_TAIL, &outs[CORNU_TAIL], &roots[CORNU_TAIL], route);
    return true;
}

/* Up to so many nodes for a first path, but for a rival only about what the route in hand took. */
static uint32_t usual_effort(const cornu_route *route, uint32_t first)
{
    return route->found ? 0U : first;
}

static void turn_and_search(cornu_task *task, way_out outs[2], uint32_t end, float angle,
                            cornu_route *route)
{
    const cornu_arena unused = task->arena;
    const uint32_t nodes_needed = task->nodes_needed;
    cornu_turning turning;
    cornu_turn_round(task, end, angle, route->rank, &turning);
    outs[end].turning = &turning;
    for (uint32_t way = 0U; way < 2U; way++) {
        outs[end].way = way;
        task->nodes_needed = AFTER_TURNING_NODES;
        if (turning.exit_count[way] > 0U) {
            (void)search_between(task, outs, usual_effort(route, CORNU_EVERYDAY_NODES), route);
        }
    }
    outs[end].turning = NULL;
    task->nodes_needed = nodes_needed;
    task->arena = unused;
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

/* Whether a bay lies close by, and in the direction in which it is entered: one move may do. */
static bool is_a_sweep_from_a_bay(const cornu_task *task)
{
    const uint32_t end = cornu_task_has_slot(task, CORNU_TAIL) ? CORNU_TAIL : CORNU_HEAD;
    const cornu_pose bay = cornu_pose_relative(cornu_task_root(task, 1U - end, task->along).pose,
                                               cornu_task_root(task, end, task->along).pose);
    const float ahead = -task->slots[end].side * bay.x * task->lock;
    return has_slot(task, CORNU_LAYOUT_BAY) &&
           (ahead > (SHORTEST_SWEEP * cornu_abs(cornu_sin(bay.heading)))) &&
           ((cornu_hypot(bay.x, bay.y) * task->lock) < LONGEST_SWEEP);
}

/* Turn round where the room is tightest: before a bay, or else at either end. */
static void turn_round(cornu_task *task, way_out outs[2], cornu_route *route)
{
    const float between = task->start.pose.heading;
    if (task->forward_only || (cornu_abs(between) < LEAST_TURNING)) {
        return;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        const bool in_slot = cornu_task_has_slot(task, end);
        const bool other_in_bay =
            cornu_task_has_slot(task, 1U - end) && (task->slots[1U - end].kind == CORNU_LAYOUT_BAY);
        const bool in_bay = in_slot && (task->slots[end].kind == CORNU_LAYOUT_BAY);
        if (in_bay || (!in_slot && !other_in_bay)) {
            const float angle = (end == CORNU_HEAD) ? -between : between;
            turn_and_search(task, outs, end, angle, route);
            if (cornu_abs(angle) > EITHER_WAY) {
                turn_and_search(task, outs, end, angle - (cornu_sign(angle) * CORNU_TWO_PI), route);
            }
        }
    }
}

static void retrieve_within(cornu_task *task, uint32_t most_moves, cornu_route *route)
{
    const uint32_t allowed = task->most_moves;
    task->most_moves = cornu_fewer(allowed, most_moves);
    cornu_retrieve(task, route, false);
    task->most_moves = allowed;
}

/* The moves beyond those that a shuffle at either end makes certain. */
static uint32_t moves_between(const way_out outs[2], const cornu_route *route)
{
    uint32_t moves = route->rank.moves;
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_shuffle *shuffle = &outs[end].shuffle;
        moves -=
            (shuffle->exit_count > 0U) ? cornu_fewer(shuffle->exits[0]->waypoint.moves, moves) : 0U;
    }
    return moves;
}

/* In a narrow aisle the trees have much to try, and rocking the car is what works. */
static void retrieve_from_bay(cornu_task *task, bool searched, cornu_route *route)
{
    if (!searched || (route->rank.moves >= MANY_BAY_MOVES)) {
        cornu_retrieve(task, route, false);
    } else if ((route->rank.moves == 2U) && !task->standstill) {
        /* Retrieval tries more places to turn in, and polishing may then drop its first move. */
        retrieve_within(task, 2U, route);
    } else {
        /* It would seldom save a move. */
    }
}

/* A short search, then the special methods, and a long search only if none of them did well. */
static void join_ends(cornu_task *task, way_out outs[2], cornu_route *route)
{
    const bool at_bay = is_near_a_bay(task);
    const bool in_open = cornu_task_is_in_the_open(task);
    const bool is_rival = route->found;
    const bool searched = search_between(task, outs, usual_effort(route, FIRST_LOOK_NODES), route);
    if (at_bay) {
        retrieve_from_bay(task, searched, route);
    }
    const bool settled = searched || is_rival || (at_bay && route->found);
    const bool has_many_moves = moves_between(outs, route) >= (in_open ? 2U : MANY_BAY_MOVES);
    if (!route->found ||
        (has_many_moves && (!is_rival || (task->nodes_needed <= CORNU_EVERYDAY_NODES)))) {
        turn_round(task, outs, route);
    }
    const uint32_t moves = moves_between(outs, route);
    if (!route->found) {
        (void)search_between(task, outs, usual_effort(route, UINT32_MAX), route);
    } else if (!is_rival &&
               (moves >= ((settled || at_bay || in_open) ? ABSURD_MOVES : MANY_BAY_MOVES))) {
        /* On a long way to a slot, there may well be a better place to turn. */
        (void)search_between(task, outs, STUCK_NODES, route);
    } else if (!settled) {
        (void)search_between(task, outs, RIVAL_NODES, route);
    } else {
        /* The route in hand will do. */
    }
}

/* A shuffle steers at full lock, for which a long tail beside the kerb may have no room. */
static void slide_instead(cornu_task *task, uint32_t end, const cornu_shuffle *shuffle,
                          cornu_route *route)
{
    const uint32_t moves =
        (shuffle->exit_count > 0U) ? shuffle->exits[0]->waypoint.moves : task->most_moves;
    if ((moves > 0U) && cornu_kerb_holds_tail(task, end)) {
        retrieve_within(task, moves, route);
    }
}

static void shuffle_and_search(cornu_task *task, cornu_route *route)
{
    way_out outs[2] = {{.turning = NULL}, {.turning = NULL}};
    bool stuck = false;
    for (uint32_t end = 0U; end < 2U; end++) {
        if (cornu_is_boxed_in(task, end)) {
            cornu_shuffle_out(task, end, task->most_moves - 1U, &outs[end].shuffle);
            stuck = stuck || (outs[end].shuffle.exit_count == 0U);
            slide_instead(task, end, &outs[end].shuffle, route);
        }
    }
    if (!stuck) {
        join_ends(task, outs, route);
    } else if (!route->found) {
        (void)search_between(task, outs, usual_effort(route, STUCK_NODES), route);
    } else {
        /* No search would do better where shuffling does not. */
    }
}

static void attempt(cornu_task *task, cornu_route *route)
{
    cornu_shuffle_in(task, route);
    if (cornu_start_is_inside(task)) {
        const way_out none[2] = {{.turning = NULL}, {.turning = NULL}};
        (void)search_between(task, none, usual_effort(route, STUCK_NODES), route);
        return;
    }
    if (!task->searched_enough) {
        shuffle_and_search(task, route);
    } else if ((route->rank.moves == 2U) && is_a_sweep_from_a_bay(task)) {
        /* Where steering at standstill is allowed, this is all that has not been tried yet. */
        retrieve_within(task, 2U, route);
    } else {
        /* The route in hand rolls already, or no rolling one can match it. */
    }
    /* A shuffle steers as hard as it can, where plain turns may do as well. */
    const bool far_beyond = route->found && (route->rank.moves > (2U * PLAIN_MOVES));
    if (!task->standstill && !far_beyond && has_slot(task, CORNU_LAYOUT_PARALLEL)) {
        retrieve_within(task, PLAIN_MOVES, route);
    }
}

cornu_plan_status cornu_plan_auto(const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path)
{
    return cornu_plan_by_attempts(&attempt, problem, resources, path);
}
