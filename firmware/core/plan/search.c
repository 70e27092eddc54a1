#include "plan/search.h"

#include "plan/forest.h"

#define SPACING 0.15F /* car lengths between the places on a ray, and across a cell */
#define MOST_SAMPLES 200.0F
#define REFINEMENTS 3U /* fresh starts with half the spacing, when a tree has nowhere to go */
#define ROAMING 4.0F   /* turning radii beyond the scene */
#define VISIT_WORK 3U

/* The order of visits. Delays count as so many car lengths of driving. */
#define GREED 1.3F     /* weight of the distance still to go */
#define LEG_DELAY 1.0F /* simple paths come first */
#define MOVE_DELAY 1.5F
#define CROWD_DELAY 0.3F /* for each node nearby; this is what gets a tree out of dead ends */
#define STALE_DELAY 0.5F /* a place whose delay has grown by more is queued again */

#define PARTNERS 96U /* nodes of the other tree, among which one is chosen to bridge to */
#define PARTNER_GREED 2.0F
#define WIDE_PAIRS 6U

/* Nodes spent on improving a path. */
#define LEAST_EXTRA_NODES 14U
#define NODES_PER_SPARE_MOVE 16U
#define NODES_PER_DETOUR 50.0F /* for each car length beyond a fair one */
#define FAIR_DETOUR 4.5F       /* car lengths of turning and shunting, beyond the distance */
#define MOST_EXTRA_NODES 1500U

typedef struct {
    cornu_task *task;
    cornu_forest forest;
    uint32_t anchors[2]; /* each tree's first root */
    cornu_box region;
    float spacing;
    uint32_t limit;       /* of nodes */
    uint32_t first_found; /* the count of nodes at the first path, or 0 */
    cornu_rank best;
    cornu_bridge bridge;
    uint32_t joined[2];
} searcher;

static const cornu_stance *anchor(const searcher *search, uint32_t end)
{
    return &search->forest.nodes[search->anchors[end]].stance;
}

/* The leg to a place on a ray. Places count from 1, and the last of `samples` is the ray's end. */
static cornu_leg leg_to(const searcher *search, const cornu_node *from, uint32_t ray,
                        uint32_t sample, uint32_t *samples)
{
    cornu_leg leg = cornu_ray_leg(search->task, &from->stance, ray);
    const float reach = cornu_min(leg.length, cornu_node_reach(from, ray));
    *samples = (reach < CORNU_SHORTEST_MOVE)
                   ? 0U
                   : (1U + (uint32_t)cornu_min(reach / search->spacing, MOST_SAMPLES));
    leg.length = (*samples > 0U) ? (reach * ((float)sample / (float)*samples)) : 0.0F;
    return leg;
}

/* The cost of the shortest path that there could be between two poses. */
static float least_cost(const cornu_task *task, cornu_pose a, cornu_pose b)
{
    return task->metre_cost * cornu_max(cornu_hypot(a.x - b.x, a.y - b.y),
                                        cornu_abs(cornu_wrap(a.heading - b.heading)) / task->lock);
}

static bool could_improve(const searcher *search, const cornu_stance *own,
                          const cornu_stance *other)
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
                         const cornu_stance *stance)
{
    const float crowd = (float)cornu_forest_crowd(&search->forest, parent->end, stance->pose);
    const float delay = (LEG_DELAY * (float)parent->depth) + (MOVE_DELAY * (float)stance->moves) +
                        (CROWD_DELAY * crowd);
    return stance->cost + delay_cost(search->task, delay) +
           (GREED * least_cost(search->task, stance->pose, anchor(search, 1U - parent->end)->pose));
}

/* Queue a place on a ray, if there is such a place. */
static void foresee(searcher *search, uint32_t index, uint32_t ray, uint32_t sample)
{
    const cornu_node *from = &search->forest.nodes[index];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, from, ray, sample, &samples);
    if (sample > samples) {
        return;
    }
    const cornu_stance stance = cornu_leg_end(search->task, &from->stance, &leg);
    const cornu_point place = {stance.pose.x, stance.pose.y};
    if (cornu_boxes_meet(search->region, (cornu_box){place, place}) &&
        could_improve(search, &stance, anchor(search, 1U - from->end))) {
        const cornu_prospect prospect = {priority_of(search, from, &stance), (uint16_t)index,
                                         (uint8_t)ray, (uint8_t)sample};
        cornu_frontier_push(&search->forest.frontiers[from->end], prospect);
    }
}

/* Moves that the best path has beyond those that its roots make certain. */
static uint32_t spare_moves(const searcher *search)
{
    const uint32_t fewest =
        1U + anchor(search, CORNU_HEAD)->moves + anchor(search, CORNU_TAIL)->moves;
    return (search->best.moves > fewest) ? (search->best.moves - fewest) : 0U;
}

/* How far the best path goes out of its way, in car lengths. The first to be found past an obstacle
 * is often a loop, because a swerve takes more turns than one bridge has. */
static float detour(const searcher *search)
{
    const cornu_stance *head = anchor(search, CORNU_HEAD);
    const cornu_stance *tail = anchor(search, CORNU_TAIL);
    const float least = head->cost + tail->cost + least_cost(search->task, head->pose, tail->pose);
    const float excess = (search->best.cost - least) / delay_cost(search->task, 1.0F);
    return cornu_clamp(excess - FAIR_DETOUR, 0.0F, (float)CORNU_EVERYDAY_NODES);
}

/* The nodes allowed in all, given how many a first path took. */
static uint32_t limit_after(const searcher *search, uint32_t first)
{
    if (first > CORNU_EVERYDAY_NODES) {
        return cornu_fewer(first + cornu_fewer(3U * first, MOST_EXTRA_NODES), CORNU_MOST_NODES);
    }
    const float for_detour = NODES_PER_DETOUR * detour(search);
    const uint32_t extra = (NODES_PER_SPARE_MOVE * spare_moves(search)) + (uint32_t)for_detour;
    return cornu_fewer(first + LEAST_EXTRA_NODES + extra, CORNU_EVERYDAY_NODES);
}

/* Join two nodes of different trees, with a share of the lock at each. */
static void try_bridge(searcher *search, uint32_t own, uint32_t other, const float shares[2])
{
    const cornu_node *nodes = search->forest.nodes;
    if (!could_improve(search, &nodes[own].stance, &nodes[other].stance)) {
        return;
    }
    uint32_t pair[2];
    cornu_tip tips[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        pair[end] = (nodes[own].end == end) ? own : other;
        tips[end] = cornu_node_tip(search->task, &nodes[pair[end]]);
        if (shares[end] < 1.0F) {
            tips[end] = cornu_tip_widened(&tips[end], shares[end]);
        }
    }
    if (cornu_bridge_find(search->task, &tips[CORNU_HEAD], &tips[CORNU_TAIL], &search->best,
                          &search->bridge)) {
        search->joined[CORNU_HEAD] = pair[CORNU_HEAD];
        search->joined[CORNU_TAIL] = pair[CORNU_TAIL];
        search->first_found =
            (search->first_found == 0U) ? search->forest.count : search->first_found;
        search->limit = limit_after(search, search->first_found);
    }
}

/* The most promising node of the other tree, from a sample that differs from node to node. */
static uint32_t partner_of(const searcher *search, const cornu_node *own)
{
    cornu_task *task = search->task;
    const uint32_t count = search->forest.count;
    const uint32_t stride = 1U + (count / PARTNERS);
    uint32_t partner = CORNU_NO_NODE;
    float least = FLT_MAX;
    for (uint32_t i = count % stride; i < count; i += stride) {
        const cornu_node *other = &search->forest.nodes[i];
        if ((other->end != own->end) && (i != search->anchors[other->end])) {
            const float score =
                other->stance.cost + (task->move_cost * (float)other->stance.moves) +
                (PARTNER_GREED * least_cost(task, own->stance.pose, other->stance.pose));
            partner = (score < least) ? i : partner;
            least = cornu_min(score, least);
        }
    }
    task->scene.work += count / (8U * stride);
    return partner;
}

/* Bridge from a new node, and queue its rays. */
static void spread(searcher *search, uint32_t index)
{
    static const float full_lock[2] = {1.0F, 1.0F};
    const cornu_node *own = &search->forest.nodes[index];
    const uint32_t partner = partner_of(search, own);
    try_bridge(search, index, search->anchors[1U - own->end], full_lock);
    if (partner != CORNU_NO_NODE) {
        try_bridge(search, index, partner, full_lock);
    }
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        foresee(search, index, ray, 1U);
    }
}

/* Visit the cheapest place of one tree. Returns false if that made no new node. */
static bool visit(searcher *search, uint32_t end)
{
    cornu_forest *forest = &search->forest;
    cornu_prospect next = cornu_frontier_pop(&forest->frontiers[end]);
    const cornu_node *parent = &forest->nodes[next.node];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, parent, next.ray, next.sample, &samples);
    const float reach = cornu_node_reach(parent, next.ray);
    cornu_node fresh = {.stance = cornu_leg_end(search->task, &parent->stance, &leg),
                        .parent = next.node,
                        .ray = next.ray,
                        .sample = next.sample,
                        .end = (uint8_t)end,
                        .depth = (uint8_t)cornu_fewer(parent->depth + 1U, UINT8_MAX)};
    search->task->scene.work += VISIT_WORK;
    const bool is_new = cornu_forest_locate(forest, &fresh, reach) &&
                        could_improve(search, &fresh.stance, anchor(search, 1U - end));
    const float promised = next.priority;
    next.priority = is_new ? priority_of(search, parent, &fresh.stance) : promised;
    if (next.priority > (promised + delay_cost(search->task, STALE_DELAY))) {
        cornu_frontier_push(&forest->frontiers[end], next);
        return false;
    }
    foresee(search, next.node, next.ray, next.sample + 1U);
    if (is_new) {
        /* The parent's ray covers driving back, and driving on unless it was open to its end. */
        const uint32_t back =
            (fresh.stance.curvature == leg.target) ? (1U << ((next.ray + 3U) % CORNU_RAYS)) : 0U;
        const uint32_t onward =
            ((next.sample == samples) && (reach == FLT_MAX)) ? 0U : (1U << next.ray);
        cornu_forest_plant(forest, &fresh, back | onward);
        spread(search, forest->count - 1U);
    }
    return is_new;
}

/* In a narrow road, or beside a kerb, full lock swings the nose or the tail out too far. */
static void try_wide_bridges(searcher *search)
{
    static const float shares[WIDE_PAIRS][2] = {{0.65F, 1.0F}, {1.0F, 0.65F}, {0.45F, 1.0F},
                                                {1.0F, 0.45F}, {0.3F, 0.65F}, {0.65F, 0.3F}};
    for (uint32_t root = search->anchors[CORNU_TAIL]; root < search->forest.count; root++) {
        for (uint32_t i = 0U;
             (i < WIDE_PAIRS) && ((search->first_found == 0U) || (spare_moves(search) > 0U)); i++) {
            try_bridge(search, root, search->anchors[CORNU_HEAD], shares[i]);
        }
    }
}

static void plant_roots(searcher *search, const cornu_roots roots[2])
{
    cornu_forest_clear(&search->forest, search->spacing);
    for (uint32_t end = 0U; end < 2U; end++) {
        search->anchors[end] = search->forest.count;
        for (uint32_t i = 0U; i < roots[end].count; i++) {
            const cornu_node root = {.stance = roots[end].stances[i],
                                     .parent = CORNU_NO_NODE,
                                     .ray = (uint8_t)i,
                                     .end = (uint8_t)end};
            cornu_forest_plant(&search->forest, &root, 0U);
        }
    }
    for (uint32_t i = 0U; i < search->forest.count; i++) {
        spread(search, i);
    }
    try_wide_bridges(search);
}

/* Grow the trees in turn. With no path in hand, an exhausted tree is shut in, and that ends it. */
static void grow(searcher *search, bool improving)
{
    const cornu_frontier *frontiers = search->forest.frontiers;
    uint32_t end = CORNU_TAIL;
    while ((search->forest.count < search->limit) && cornu_task_may_go_on(search->task) &&
           cornu_forest_has_room(&search->forest)) {
        if (frontiers[end].count > 0U) {
            end = visit(search, end) ? (1U - end) : end;
        } else if ((frontiers[1U - end].count > 0U) && (improving || (search->first_found > 0U))) {
            end = 1U - end;
        } else {
            break;
        }
    }
}

static cornu_box region_of(const cornu_task *task)
{
    const cornu_box with_goal = cornu_box_with(task->scene.tree[0].box, (cornu_point){0.0F, 0.0F});
    const cornu_box scene =
        cornu_box_with(with_goal, (cornu_point){task->start.pose.x, task->start.pose.y});
    return cornu_box_grown(scene, task->vehicle->length + (ROAMING / task->lock));
}

static void write_route(const searcher *search, cornu_roots roots[2], cornu_route *route)
{
    cornu_route_begin(route, search->task->along, search->best);
    route->bridge = search->bridge;
    for (uint32_t end = 0U; end < 2U; end++) {
        const cornu_node *at = &search->forest.nodes[search->joined[end]];
        while (at->parent != CORNU_NO_NODE) {
            uint32_t samples = 0U;
            const cornu_node *parent = &search->forest.nodes[at->parent];
            cornu_route_prepend(route, end, leg_to(search, parent, at->ray, at->sample, &samples));
            at = parent;
        }
        roots[end].chosen = at->ray;
    }
}

bool cornu_search(cornu_task *task, cornu_roots roots[2], uint32_t patience, cornu_route *route)
{
    searcher search = {.task = task,
                       .region = region_of(task),
                       .spacing = SPACING * task->vehicle->length,
                       .limit = cornu_fewer(patience, CORNU_MOST_NODES),
                       .best = route->rank};
    if (!cornu_forest_init(&search.forest, task)) {
        return false;
    }
    for (uint32_t round = 0U; round < REFINEMENTS; round++) {
        plant_roots(&search, roots);
        if (route->found &&
            (search.first_found == 0U)) { /* a rival is harder to find than the first */
            search.limit = limit_after(&search, LEAST_EXTRA_NODES + task->nodes_needed +
                                                    (task->nodes_needed / 2U));
        }
        grow(&search, route->found);
        if (search.first_found > 0U) {
            write_route(&search, roots, route);
            task->nodes_needed = search.first_found;
            return true;
        }
        if (route->found || (search.forest.count >= search.limit) || !cornu_task_may_go_on(task)) {
            break;
        }
        search.spacing *= 0.5F;
    }
    return false;
}
