#include "plan/search.h"

#include "plan/pull_away.h"
#include "plan/search_trees.h"

#define NODE_SPACING 0.15F /* car lengths between the places on a ray, and across a cell */
#define MOST_RAY_SAMPLES 200.0F
#define REFINEMENTS 3U /* fresh starts with half the spacing, when a tree has nowhere to go */
#define LONG_RAY 2.0F  /* car lengths; on a longer one the places lie farther apart */
#define VISIT_WORK 3U

/* The order of visits. Delays count as so many car lengths of driving. */
#define HEURISTIC_WEIGHT 1.3F /* weight of the distance still to go */
#define LEG_DELAY 1.0F        /* simple paths come first */
#define MOVE_DELAY 1.5F
#define DENSITY_DELAY 0.3F /* for each node nearby; this is what gets a tree out of dead ends */
#define STALE_DELAY 0.5F   /* a place whose delay has grown by more is queued again */

#define PARTNERS 96U /* nodes of the other tree, among which one is chosen to connect to */
#define PARTNER_WEIGHT 2.0F
#define WIDE_PAIRS 6U

/* Nodes spent on improving a path. */
#define LEAST_EXTRA_NODES 4U
#define MOST_RIVAL_NODES 450U
#define LEAST_RIVAL_NODES 24U
#define NODES_FOR_ONE_MOVE 8U /* one move to spare is nearly always needed */
#define NODES_PER_SPARE_MOVE 24U
#define NODES_PER_DETOUR 50.0F /* for each car length beyond a fair one */
#define FAIR_DETOUR 4.5F       /* car lengths of turning and shunting, beyond the distance */
#define FAIR_LOOP 2.5F       /* the same for one move with a loop, which a halt often cuts short */
#define LOOP_ANGLE 3.6F      /* rad turned in one connection */
#define HARDER_BY_NODES 100U /* as many again for each so many that the first path took */
#define MOST_EXTRA_NODES 200U

typedef struct {
    cornu_task *task;
    cornu_trees trees;
    uint32_t anchors[2]; /* each tree's first root */
    bool pulls_away[2];
    float spacing;
    uint32_t limit;       /* of nodes */
    uint32_t first_found; /* the count of nodes at the first path, or 0 */
    cornu_rank best;
    cornu_connection connection;
    uint32_t joined[2];
} searcher;

static const cornu_waypoint *anchor(const searcher *search, uint32_t end)
{
    return &search->trees.nodes[search->anchors[end]].waypoint;
}

/* The leg to a place on a ray. Places count from 1, and the last of `samples` is the ray's end.
 * Beyond the six rays come the same again for pulling away, with the halvings as their one place.
 */
static cornu_leg leg_to(const searcher *search, const cornu_node *from, uint32_t ray,
                        uint32_t sample, uint32_t *samples)
{
    if (ray >= CORNU_RAYS) {
        *samples = sample;
        return cornu_pull_away_leg(search->task, &from->waypoint, ray - CORNU_RAYS, sample);
    }
    cornu_leg leg = cornu_ray_leg(search->task, &from->waypoint, ray);
    const float spacing =
        search->spacing * cornu_max(leg.length / (LONG_RAY * search->task->vehicle->length), 1.0F);
    const float reach = cornu_min(leg.length, cornu_node_reach(from, ray));
    *samples = (reach < search->task->shortest_move)
                   ? 0U
                   : (1U + (uint32_t)cornu_min(reach / spacing, MOST_RAY_SAMPLES));
    leg.length = (*samples > 0U) ? (reach * ((float)sample / (float)*samples)) : 0.0F;
    return leg;
}

/* The cost of the shortest path that there could be between two poses. */
static float least_cost(const cornu_task *task, cornu_pose a, cornu_pose b)
{
    return task->metre_cost * cornu_max(cornu_hypot(a.x - b.x, a.y - b.y),
                                        cornu_abs(cornu_wrap(a.heading - b.heading)) / task->lock);
}

static bool could_improve(const searcher *search, const cornu_waypoint *own,
                          const cornu_waypoint *other)
{
    const uint32_t shared = ((own->moves > 0U) && (other->moves > 0U)) ? 1U : 0U;
    const cornu_rank rank = {((uint32_t)own->moves + other->moves) - shared,
                             own->cost + other->cost +
                                 least_cost(search->task, own->pose, other->pose)};
    return cornu_rank_beats(search->task, rank, search->best);
}

static float delay_cost(const cornu_task *task, float car_lengths)
{
    return car_lengths * task->vehicle->length * task->metre_cost;
}

static float priority_of(const searcher *search, const cornu_node *parent,
                         const cornu_waypoint *waypoint)
{
    const float density = (float)cornu_trees_density(&search->trees, parent->end, waypoint->pose);
    const float delay = (LEG_DELAY * (float)parent->depth) + (MOVE_DELAY * (float)waypoint->moves) +
                        (DENSITY_DELAY * density);
    return waypoint->cost + delay_cost(search->task, delay) +
           (HEURISTIC_WEIGHT *
            least_cost(search->task, waypoint->pose, anchor(search, 1U - parent->end)->pose));
}

/* Queue a place on a ray, if there is such a place. */
static void enqueue(searcher *search, uint32_t index, uint32_t ray, uint32_t sample)
{
    const cornu_node *from = &search->trees.nodes[index];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, from, ray, sample, &samples);
    if (sample > samples) {
        return;
    }
    const cornu_waypoint waypoint = cornu_leg_end(search->task, &from->waypoint, &leg);
    if (cornu_task_knows_ground(search->task, waypoint.pose) &&
        could_improve(search, &waypoint, anchor(search, 1U - from->end))) {
        const cornu_candidate candidate = {priority_of(search, from, &waypoint), (uint16_t)index,
                                           (uint8_t)ray, (uint8_t)sample};
        cornu_frontier_push(&search->trees.frontiers[from->end], candidate);
    }
}

/* Moves that the best path has beyond those that its roots make certain. An attempt that only has
 * to match an earlier one has none to spare: that one has looked for fewer. */
static uint32_t spare_moves(const searcher *search)
{
    const uint32_t fewest =
        1U + anchor(search, CORNU_HEAD)->moves + anchor(search, CORNU_TAIL)->moves;
    const bool matches = search->best.moves == search->task->most_moves;
    return ((search->best.moves > fewest) && !(matches && (search->first_found > 0U)))
               ? (search->best.moves - fewest)
               : 0U;
}

/* How far the best path goes out of its way, in car lengths. The first to be found past an obstacle
 * is often a loop, because a swerve takes more turns than one connection has. */
static float detour(const searcher *search)
{
    const cornu_waypoint *head = anchor(search, CORNU_HEAD);
    const cornu_waypoint *tail = anchor(search, CORNU_TAIL);
    const float least = head->cost + tail->cost + least_cost(search->task, head->pose, tail->pose);
    const float excess = (search->best.cost - least) / delay_cost(search->task, 1.0F);
    const cornu_turn *turns = search->connection.turns;
    const bool loops =
        (search->best.moves == 1U) &&
        ((cornu_abs(turns[CORNU_HEAD].angle) + cornu_abs(turns[CORNU_TAIL].angle)) > LOOP_ANGLE);
    const float fair = loops ? FAIR_LOOP : FAIR_DETOUR;
    return cornu_clamp(excess - fair, 0.0F, (float)CORNU_EVERYDAY_NODES);
}

/* The nodes allowed in all, given how many a first path took. */
static uint32_t limit_after(const searcher *search, uint32_t first)
{
    const float for_detour = NODES_PER_DETOUR * detour(search);
    const uint32_t spare = spare_moves(search);
    const uint32_t extra = LEAST_EXTRA_NODES +
                           (spare * ((spare > 1U) ? NODES_PER_SPARE_MOVE : NODES_FOR_ONE_MOVE)) +
                           (uint32_t)for_detour;
    const uint32_t in_a_maze = extra * (first / HARDER_BY_NODES);
    if (first <= CORNU_EVERYDAY_NODES) {
        return cornu_fewer(first + extra + in_a_maze, CORNU_EVERYDAY_NODES);
    }
    return cornu_fewer(first + cornu_fewer(in_a_maze, MOST_EXTRA_NODES), CORNU_MOST_NODES);
}

/* A rival is harder to find than the first path was. */
static uint32_t rival_limit(const searcher *search)
{
    const uint32_t needed = search->task->nodes_needed;
    return cornu_fewer(limit_after(search, LEAST_RIVAL_NODES + needed + (needed / 2U)),
                       MOST_RIVAL_NODES);
}

/* Join two nodes of different trees, with a share of the lock at each. */
static void try_connection(searcher *search, uint32_t own, uint32_t other, const float shares[2])
{
    const cornu_node *nodes = search->trees.nodes;
    if (!could_improve(search, &nodes[own].waypoint, &nodes[other].waypoint)) {
        return;
    }
    uint32_t pair[2];
    cornu_ray_fan fans[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        pair[end] = (nodes[own].end == end) ? own : other;
        fans[end] = cornu_node_fan(search->task, &nodes[pair[end]]);
        if (shares[end] < 1.0F) {
            fans[end] = cornu_fan_widened(&fans[end], shares[end]);
        }
    }
    if (cornu_connection_find(search->task, &fans[CORNU_HEAD], &fans[CORNU_TAIL], &search->best,
                              &search->connection)) {
        search->joined[CORNU_HEAD] = pair[CORNU_HEAD];
        search->joined[CORNU_TAIL] = pair[CORNU_TAIL];
        search->first_found =
            (search->first_found == 0U) ? search->trees.count : search->first_found;
        search->limit = limit_after(search, search->first_found);
    }
}

/* The most promising node of the other tree, from a sample that differs from node to node. */
static uint32_t partner_of(const searcher *search, const cornu_node *own)
{
    cornu_task *task = search->task;
    const uint32_t count = search->trees.count;
    const uint32_t stride = 1U + (count / PARTNERS);
    uint32_t partner = CORNU_NO_NODE;
    float least = FLT_MAX;
    for (uint32_t i = count % stride; i < count; i += stride) {
        const cornu_node *other = &search->trees.nodes[i];
        if ((other->end != own->end) && (i != search->anchors[other->end])) {
            const float score =
                other->waypoint.cost + (task->move_cost * (float)other->waypoint.moves) +
                (PARTNER_WEIGHT * least_cost(task, own->waypoint.pose, other->waypoint.pose));
            partner = (score < least) ? i : partner;
            least = cornu_min(score, least);
        }
    }
    task->scene.work += count / (8U * stride);
    return partner;
}

/* Only an end of the path is held against a kerb; elsewhere, a node farther off serves as well. */
static bool is_held_by_its_root(const cornu_node *node)
{
    return (node->depth == 0U) || (node->ray >= CORNU_RAYS) ||
           ((node->depth == 1U) && (cornu_ray_side(node->ray) == 0.0F));
}

static void enqueue_pull_away(searcher *search, uint32_t index, uint32_t ray)
{
    const cornu_node *from = &search->trees.nodes[index];
    const int32_t direction = cornu_ray_direction(ray);
    const float swing = cornu_swing_length(search->task, direction);
    const float reach = cornu_node_reach(from, ray);
    const float ahead = cornu_node_reach(from, cornu_straight_ray((float)direction));
    const bool turns_back = (from->ray < CORNU_RAYS) && (from->waypoint.direction != direction);
    const bool goes_on = (from->depth == 0U) || (from->ray == (CORNU_RAYS + ray)) || turns_back;
    if (goes_on && (reach >= 0.0F) && (reach < swing) && ((ahead < 0.0F) || (ahead > swing))) {
        const uint32_t halvings = cornu_pull_away_halvings(search->task, &from->waypoint, ray);
        if (halvings > 0U) {
            enqueue(search, index, CORNU_RAYS + ray, halvings);
        }
    }
}

/* Connect from a new node, and queue its rays. */
static void expand(searcher *search, uint32_t index)
{
    static const float full_lock[2] = {1.0F, 1.0F};
    const cornu_node *own = &search->trees.nodes[index];
    const uint32_t partner = partner_of(search, own);
    try_connection(search, index, search->anchors[1U - own->end], full_lock);
    if (partner != CORNU_NO_NODE) {
        try_connection(search, index, partner, full_lock);
    }
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        enqueue(search, index, ray, 1U);
        if (search->pulls_away[own->end] && (cornu_ray_side(ray) != 0.0F) &&
            is_held_by_its_root(own)) {
            enqueue_pull_away(search, index, ray);
        }
    }
}

/* The rays that begin a move more, if no better path has room for one. */
static uint32_t hopeless_rays(const searcher *search, const cornu_node *node)
{
    cornu_waypoint halted = node->waypoint;
    halted.moves++;
    return could_improve(search, &halted, anchor(search, 1U - node->end))
               ? 0U
               : cornu_rays_after_halt(&node->waypoint);
}

/* Visit the cheapest place of one tree. Returns false if that made no new node. */
static bool visit(searcher *search, uint32_t end)
{
    cornu_trees *trees = &search->trees;
    cornu_candidate next = cornu_frontier_pop(&trees->frontiers[end]);
    const cornu_node *parent = &trees->nodes[next.node];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, parent, next.ray, next.sample, &samples);
    const bool pulls_away = next.ray >= CORNU_RAYS;
    const float reach = pulls_away ? leg.length : cornu_node_reach(parent, next.ray);
    cornu_node fresh = {.waypoint = cornu_leg_end(search->task, &parent->waypoint, &leg),
                        .parent = next.node,
                        .ray = next.ray,
                        .sample = next.sample,
                        .end = (uint8_t)end,
                        .depth = (uint8_t)cornu_fewer(parent->depth + 1U, UINT8_MAX)};
    search->task->scene.work += VISIT_WORK;
    const bool is_new = (cornu_trees_locate(trees, &fresh, reach) || pulls_away) &&
                        could_improve(search, &fresh.waypoint, anchor(search, 1U - end));
    const float promised = next.priority;
    next.priority = is_new ? priority_of(search, parent, &fresh.waypoint) : promised;
    if (next.priority > (promised + delay_cost(search->task, STALE_DELAY))) {
        cornu_frontier_push(&trees->frontiers[end], next);
        return false;
    }
    if (!pulls_away) {
        enqueue(search, next.node, next.ray, next.sample + 1U);
    }
    if (is_new) {
        /* The parent's ray covers driving back, and driving on unless it was open to its end. */
        const uint32_t back =
            (fresh.waypoint.curvature == leg.target) ? (1U << ((next.ray + 3U) % CORNU_RAYS)) : 0U;
        const uint32_t onward =
            ((next.sample == samples) && (reach == FLT_MAX)) ? 0U : (1U << next.ray);
        cornu_trees_add(trees, &fresh,
                        (pulls_away ? 0U : (back | onward)) | hopeless_rays(search, &fresh));
        expand(search, trees->count - 1U);
    }
    return is_new;
}

/* In a narrow road, or beside a kerb, full lock swings the nose or the tail out too far. */
static void try_wide_connections(searcher *search)
{
    static const float shares[WIDE_PAIRS][2] = {{0.65F, 1.0F}, {1.0F, 0.65F}, {0.45F, 1.0F},
                                                {1.0F, 0.45F}, {0.3F, 0.65F}, {0.65F, 0.3F}};
    const uint32_t first = search->anchors[CORNU_TAIL];
    const bool shuffled = (anchor(search, CORNU_TAIL)->moves > 0U) && (search->first_found > 0U);
    for (uint32_t root = first; root < (shuffled ? (first + 1U) : search->trees.count); root++) {
        for (uint32_t i = 0U;
             (i < WIDE_PAIRS) && ((search->first_found == 0U) || (spare_moves(search) > 0U)); i++) {
            try_connection(search, root, search->anchors[CORNU_HEAD], shares[i]);
        }
    }
}

static void add_roots(searcher *search, const cornu_roots roots[2])
{
    cornu_trees_clear(&search->trees, search->spacing);
    for (uint32_t end = 0U; end < 2U; end++) {
        search->anchors[end] = search->trees.count;
        for (uint32_t i = 0U; i < roots[end].count; i++) {
            const cornu_node root = {.waypoint = roots[end].waypoints[i],
                                     .parent = CORNU_NO_NODE,
                                     .ray = (uint8_t)i,
                                     .end = (uint8_t)end};
            cornu_trees_add(&search->trees, &root, 0U);
        }
    }
    for (uint32_t i = 0U; i < search->trees.count; i++) {
        expand(search, i);
    }
    try_wide_connections(search);
}

/* Grow the trees in turn. With no path in hand, an exhausted tree is shut in, and that ends it. */
static void grow(searcher *search, bool improving)
{
    const cornu_frontier *frontiers = search->trees.frontiers;
    uint32_t end = CORNU_TAIL;
    while ((search->trees.count < search->limit) && cornu_task_may_go_on(search->task) &&
           cornu_trees_has_room(&search->trees)) {
        if (frontiers[end].count > 0U) {
            end = visit(search, end) ? (1U - end) : end;
        } else if ((frontiers[1U - end].count > 0U) && (improving || (search->first_found > 0U))) {
            end = 1U - end;
        } else {
            break;
        }
    }
}

static void write_route(const searcher *search, cornu_roots roots[2], cornu_route *route)
{
    cornu_route_begin(route, search->task->along, search->best);
    route->connection = search->connection;
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_node *at = &search->trees.nodes[search->joined[end]];
        while (at->parent != CORNU_NO_NODE) {
            uint32_t samples = 0U;
            const cornu_node *parent = &search->trees.nodes[at->parent];
            cornu_route_prepend(route, end, leg_to(search, parent, at->ray, at->sample, &samples));
            at = parent;
        }
        roots[end].chosen = at->ray;
    }
}

bool cornu_search(cornu_task *task, cornu_roots roots[2], uint32_t most_nodes, cornu_route *route)
{
    searcher search = {.task = task,
                       .spacing = NODE_SPACING * task->vehicle->length,
                       .limit = cornu_fewer(most_nodes, CORNU_MOST_NODES),
                       .pulls_away = {task->slots[CORNU_HEAD].kind != CORNU_LAYOUT_BAY,
                                      task->slots[CORNU_TAIL].kind != CORNU_LAYOUT_BAY},
                       .best = route->rank};
    if (!cornu_trees_init(&search.trees, task)) {
        return false;
    }
    for (uint32_t round = 0U; round < REFINEMENTS; round++) {
        add_roots(&search, roots);
        if ((most_nodes == 0U) && (search.first_found == 0U)) {
            search.limit = rival_limit(&search);
        }
        grow(&search, route->found);
        if (search.first_found > 0U) {
            write_route(&search, roots, route);
            task->nodes_needed = search.first_found;
            return true;
        }
        if (route->found || (search.trees.count >= search.limit) || !cornu_task_may_go_on(task)) {
            break;
        }
        search.spacing *= 0.5F;
    }
    return false;
}
