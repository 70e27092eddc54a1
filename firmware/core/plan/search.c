#include "plan/search.h"

#include <string.h>

#include "plan/frontier.h"

#define MOST_NODES 65000U
#define NO_NODE 0xFFFFU
#define MOST_BUCKETS 8192U
#define PROSPECTS_PER_NODE 5U
#define OPEN_RAY 0xFFFFU /* in place of a reach in millimetres */
#define SKIPPED_RAY 0xFFFEU
#define LONGEST_REACH 65.0F /* m that a node can record */
#define SPACING 0.15F       /* car lengths between the places on a ray */
#define CELL 0.12F          /* car lengths */
#define FINEST_LEVEL 4U     /* halvings of a cell */
#define REFINEMENTS 3U      /* fresh starts with half the spacing, when a tree has nowhere to go */
#define GREED 1.3F          /* weight of the distance still to go */
#define LEG_DELAY 1.0F  /* car lengths of priority for each leg, so that simple paths come first */
#define MOVE_DELAY 1.0F /* and for each move */
#define PARTNERS 96U    /* nodes of the other tree among which one is chosen to bridge to */
#define ROAMING 4.0F    /* turning radii beyond the scene */

/* Nodes spent on improving a path. EVERYDAY_NODES fit the everyday workspace, and only a scene that
 * needed more than that for its first path gets more. */
#define EVERYDAY_NODES 300U
#define NODES_PER_MOVE 30U
#define HARD_SCENE_FACTOR 4U
#define MOST_EXTRA_NODES 6000U

typedef struct {
    cornu_stance stance;
    uint32_t cell;
    uint16_t reach[CORNU_RAYS];
    uint16_t parent; /* NO_NODE for a root */
    uint16_t next_in_bucket;
    uint8_t ray; /* of the parent, and the place on it; for a root, which one it is */
    uint8_t sample;
    uint8_t end;
    uint8_t depth;
} node;

typedef struct {
    cornu_task *task;
    node *nodes;
    uint32_t count;
    uint32_t capacity;
    uint16_t *buckets;
    uint32_t bucket_count;
    cornu_frontier frontiers[2];
    cornu_tip anchors[2]; /* each tree's first root */
    cornu_box region;
    float spacing;
    float cell;
    uint32_t limit; /* of nodes */
    cornu_rank best;
    cornu_bridge bridge;
    uint16_t anchor_nodes[2];
    uint16_t joined[2];
    uint32_t first_found; /* the count of nodes at the first path, or 0 */
} forest;

static float reach_of(const node *from, uint32_t ray)
{
    if (from->reach[ray] >= SKIPPED_RAY) {
        return (from->reach[ray] == OPEN_RAY) ? FLT_MAX : -1.0F;
    }
    return 0.001F * (float)from->reach[ray];
}

static uint16_t recorded(float reach)
{
    if ((reach < 0.0F) || (reach == FLT_MAX)) {
        return (reach < 0.0F) ? SKIPPED_RAY : OPEN_RAY;
    }
    return (uint16_t)(1000.0F * cornu_min(reach, LONGEST_REACH));
}

/* The leg to a place on a ray. Places count from 1, and the last of `samples` is the ray's end. */
static cornu_leg leg_to(const forest *search, const node *from, uint32_t ray, uint32_t sample,
                        uint32_t *samples)
{
    cornu_leg leg = cornu_ray_leg(search->task, &from->stance, ray);
    const float reach = cornu_min(leg.length, reach_of(from, ray));
    *samples = (reach < CORNU_SHORTEST_MOVE)
                   ? 0U
                   : (1U + (uint32_t)cornu_min(reach / search->spacing, 200.0F));
    leg.length = (*samples > 0U) ? (reach * ((float)sample / (float)*samples)) : 0.0F;
    return leg;
}

/* No path between two poses is shorter. */
static float least_distance(const cornu_task *task, cornu_pose a, cornu_pose b)
{
    return cornu_max(cornu_hypot(a.x - b.x, a.y - b.y),
                     cornu_abs(cornu_wrap(a.heading - b.heading)) / task->lock);
}

static cornu_rank best_possible(const forest *search, const cornu_stance *own,
                                const cornu_stance *other)
{
    const uint32_t shared = ((own->moves > 0U) && (other->moves > 0U)) ? 1U : 0U;
    return (cornu_rank){
        ((uint32_t)own->moves + other->moves) - shared,
        own->cost + other->cost +
            (search->task->metre_cost * least_distance(search->task, own->pose, other->pose))};
}

/* Queue a place on a ray, if there is such a place. */
static void foresee(forest *search, uint32_t index, uint32_t ray, uint32_t sample)
{
    const cornu_task *task = search->task;
    const node *from = &search->nodes[index];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, from, ray, sample, &samples);
    if (sample > samples) {
        return;
    }
    const cornu_stance stance = cornu_leg_end(task, &from->stance, &leg);
    const cornu_stance *other = &search->anchors[1U - from->end].stance;
    const cornu_point place = {stance.pose.x, stance.pose.y};
    if (cornu_boxes_meet(search->region, (cornu_box){place, place}) &&
        cornu_rank_beats(task, best_possible(search, &stance, other), search->best)) {
        const float delay = task->vehicle->length *
                            ((LEG_DELAY * (float)from->depth) + (MOVE_DELAY * (float)stance.moves));
        const float priority =
            stance.cost +
            (task->metre_cost * (delay + (GREED * least_distance(task, stance.pose, other->pose))));
        cornu_frontier_push(
            &search->frontiers[from->end],
            (cornu_prospect){priority, (uint16_t)index, (uint8_t)ray, (uint8_t)sample});
    }
}

static uint32_t mixed(uint32_t hash, float value)
{
    const uint32_t whole = (uint32_t)(int32_t)cornu_clamp(value + 1.0e6F, 0.0F, 2.0e6F);
    const uint32_t product = (hash ^ whole) * 0x9E3779B1U;
    return product ^ (product >> 15U);
}

/* A key for the cell of a stance, on a grid that suits the length of the ray that led there. */
static uint32_t cell_of(const forest *search, const node *at, float ray_length)
{
    float size = search->cell;
    uint32_t level = 0U;
    while ((level < FINEST_LEVEL) && (ray_length < (2.0F * size))) {
        size *= 0.5F;
        level++;
    }
    const cornu_stance *stance = &at->stance;
    uint32_t hash = mixed((2U * level) + at->end, (float)stance->direction);
    hash = mixed(hash, (stance->curvature / search->task->lock) + 0.5F);
    hash = mixed(hash, stance->pose.x / size);
    hash = mixed(hash, stance->pose.y / size);
    return mixed(hash, cornu_wrap(stance->pose.heading) / (size * search->task->lock));
}

static bool is_visited(const forest *search, const node *fresh)
{
    for (uint16_t i = search->buckets[fresh->cell % search->bucket_count]; i != NO_NODE;
         i = search->nodes[i].next_in_bucket) {
        if ((search->nodes[i].cell == fresh->cell) &&
            (search->nodes[i].stance.moves <= fresh->stance.moves)) {
            return true;
        }
    }
    return false;
}

static void allow_for_improving(forest *search)
{
    const uint32_t first = search->first_found;
    const uint32_t fewest = (uint32_t)search->anchors[CORNU_HEAD].stance.moves +
                            search->anchors[CORNU_TAIL].stance.moves + 1U;
    const uint32_t spare = (search->best.moves > fewest) ? (search->best.moves - fewest) : 0U;
    const uint32_t usual = first + 12U + (NODES_PER_MOVE * spare);
    const uint32_t extra = (HARD_SCENE_FACTOR * first < MOST_EXTRA_NODES)
                               ? (HARD_SCENE_FACTOR * first)
                               : MOST_EXTRA_NODES;
    if (first > EVERYDAY_NODES) {
        search->limit = first + extra;
    } else {
        search->limit = (usual < EVERYDAY_NODES) ? usual : EVERYDAY_NODES;
    }
}

static void try_bridge(forest *search, uint32_t index, const cornu_tip *tip, uint32_t partner)
{
    const node *other = &search->nodes[partner];
    if (!cornu_rank_beats(search->task, best_possible(search, &tip->stance, &other->stance),
                          search->best)) {
        return;
    }
    cornu_tip far;
    far.stance = other->stance;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        far.reach[ray] = reach_of(other, ray);
    }
    const bool from_head = other->end == CORNU_TAIL;
    if (cornu_bridge_find(search->task, from_head ? tip : &far, from_head ? &far : tip,
                          &search->best, &search->bridge)) {
        search->joined[1U - other->end] = (uint16_t)index;
        search->joined[other->end] = (uint16_t)partner;
        search->first_found = (search->first_found == 0U) ? search->count : search->first_found;
        allow_for_improving(search);
    }
}

/* The most promising node of the other tree, from a sample that differs from node to node. */
static uint32_t partner_of(forest *search, const node *own)
{
    const cornu_task *task = search->task;
    const uint32_t stride = 1U + (search->count / PARTNERS);
    uint32_t partner = NO_NODE;
    float least = FLT_MAX;
    for (uint32_t i = search->count % stride; i < search->count; i += stride) {
        const node *other = &search->nodes[i];
        if ((other->end != own->end) && (i != search->anchor_nodes[other->end])) {
            const float distance = least_distance(task, own->stance.pose, other->stance.pose);
            const float score = other->stance.cost +
                                (task->move_cost * (float)other->stance.moves) +
                                (2.0F * task->metre_cost * distance);
            partner = (score < least) ? i : partner;
            least = cornu_min(score, least);
        }
    }
    search->task->scene.work += search->count / (8U * stride);
    return partner;
}

/* Add a node, sweep its rays and queue them. */
static cornu_tip plant(forest *search, const node *fresh, uint32_t skipped)
{
    const uint32_t index = search->count;
    const cornu_tip tip = cornu_tip_at(search->task, &fresh->stance, skipped);
    node *planted = &search->nodes[index];
    uint16_t *bucket = &search->buckets[fresh->cell % search->bucket_count];
    *planted = *fresh;
    planted->next_in_bucket = *bucket;
    *bucket = (uint16_t)index;
    search->count++;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        planted->reach[ray] = recorded(tip.reach[ray]);
    }
    return tip;
}

static void spread(forest *search, uint32_t index, const cornu_tip *tip)
{
    const node *own = &search->nodes[index];
    const uint32_t partner = partner_of(search, own);
    try_bridge(search, index, tip, search->anchor_nodes[1U - own->end]);
    if (partner != NO_NODE) {
        try_bridge(search, index, tip, partner);
    }
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        foresee(search, index, ray, 1U);
    }
}

/* Visit the cheapest place of one tree. Returns false if it was no new node. */
static bool visit(forest *search, uint32_t end)
{
    const cornu_prospect next = cornu_frontier_pop(&search->frontiers[end]);
    const node *parent = &search->nodes[next.node];
    uint32_t samples = 0U;
    const cornu_leg leg = leg_to(search, parent, next.ray, next.sample, &samples);
    node fresh = {.stance = cornu_leg_end(search->task, &parent->stance, &leg),
                  .parent = next.node,
                  .ray = next.ray,
                  .sample = next.sample,
                  .end = (uint8_t)end,
                  .depth =
                      (parent->depth < UINT8_MAX) ? (uint8_t)(parent->depth + 1U) : parent->depth};
    fresh.cell = cell_of(search, &fresh, reach_of(parent, next.ray));
    search->task->scene.work += 3U;
    foresee(search, next.node, next.ray, next.sample + 1U);
    if (is_visited(search, &fresh) ||
        !cornu_rank_beats(search->task,
                          best_possible(search, &fresh.stance, &search->anchors[1U - end].stance),
                          search->best)) {
        return false;
    }
    /* The parent's ray covers driving on, unless it was open to its end, and driving back. */
    const bool goes_on = (next.sample == samples) && (parent->reach[next.ray] == OPEN_RAY);
    const bool retraces = fresh.stance.curvature == leg.target;
    const uint32_t skipped = (goes_on ? 0U : (1U << next.ray)) |
                             (retraces ? (1U << ((next.ray + 3U) % CORNU_RAYS)) : 0U);
    const cornu_tip tip = plant(search, &fresh, skipped);
    spread(search, search->count - 1U, &tip);
    return true;
}

static void plant_roots(forest *search, const cornu_roots roots[2])
{
    cornu_tip tips[2][CORNU_MAX_ROOTS];
    search->count = 0U;
    (void)memset(search->buckets, 0xFF, search->bucket_count * sizeof(uint16_t));
    for (uint32_t end = 0U; end < 2U; end++) {
        search->frontiers[end].count = 0U;
        search->anchor_nodes[end] = (uint16_t)search->count;
        for (uint32_t i = 0U; i < roots[end].count; i++) {
            const node root = {.stance = roots[end].stances[i],
                               .parent = NO_NODE,
                               .ray = (uint8_t)i,
                               .end = (uint8_t)end};
            tips[end][i] = plant(search, &root, 0U);
        }
        search->anchors[end] = tips[end][0];
    }
    for (uint32_t i = 0U; i < search->count; i++) {
        spread(search, i, &tips[search->nodes[i].end][search->nodes[i].ray]);
    }
}

static bool has_room(forest *search)
{
    const uint32_t queued =
        search->frontiers[CORNU_HEAD].count + search->frontiers[CORNU_TAIL].count;
    if ((search->count >= search->capacity) ||
        ((queued + CORNU_RAYS) >= (PROSPECTS_PER_NODE * search->capacity))) {
        search->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    return cornu_task_may_go_on(search->task);
}

/* Grow the trees in turn. With no path in hand, an exhausted tree is shut in, and that ends it. */
static void grow(forest *search, bool improving)
{
    uint32_t end = CORNU_TAIL;
    while ((search->count < search->limit) && has_room(search)) {
        if (search->frontiers[end].count > 0U) {
            end = visit(search, end) ? (1U - end) : end;
        } else if ((search->frontiers[1U - end].count > 0U) &&
                   (improving || (search->first_found > 0U))) {
            end = 1U - end;
        } else {
            break;
        }
    }
}

static bool allocate(forest *search, cornu_arena arena)
{
    const size_t each =
        sizeof(node) + (PROSPECTS_PER_NODE * sizeof(cornu_prospect)) + sizeof(uint16_t);
    const uint32_t capacity = cornu_arena_room(&arena, each, MOST_NODES + 4U) & ~3U;
    if (capacity < (4U * CORNU_MAX_ROOTS)) {
        return false;
    }
    const uint32_t prospects = PROSPECTS_PER_NODE * capacity;
    cornu_prospect *queue = cornu_arena_take(&arena, prospects * sizeof(cornu_prospect));
    search->frontiers[CORNU_HEAD] = (cornu_frontier){queue, 1, 0U};
    search->frontiers[CORNU_TAIL] = (cornu_frontier){&queue[prospects - 1U], -1, 0U};
    search->capacity = capacity;
    search->bucket_count = (capacity < MOST_BUCKETS) ? capacity : MOST_BUCKETS;
    search->buckets = cornu_arena_take(&arena, search->bucket_count * sizeof(uint16_t));
    search->nodes = cornu_arena_take(&arena, capacity * sizeof(node));
    return true;
}

static cornu_box region_of(const cornu_task *task)
{
    const cornu_box obstacles = task->scene.tree[0].box;
    const cornu_box ends = cornu_box_with(cornu_box_with(obstacles, (cornu_point){0.0F, 0.0F}),
                                          (cornu_point){task->start.pose.x, task->start.pose.y});
    return cornu_box_grown(ends, task->vehicle->length + (ROAMING / task->lock));
}

static void write_route(const forest *search, cornu_roots roots[2], cornu_route *route)
{
    cornu_route_begin(route, search->task->along, search->best);
    route->bridge = search->bridge;
    for (uint32_t end = 0U; end < 2U; end++) {
        const node *at = &search->nodes[search->joined[end]];
        while (at->parent != NO_NODE) {
            uint32_t samples = 0U;
            const node *parent = &search->nodes[at->parent];
            cornu_route_prepend(route, end, leg_to(search, parent, at->ray, at->sample, &samples));
            at = parent;
        }
        roots[end].chosen = at->ray;
    }
}

bool cornu_search(cornu_task *task, cornu_roots roots[2], uint32_t patience, cornu_route *route)
{
    forest search = {.task = task,
                     .region = region_of(task),
                     .spacing = SPACING * task->vehicle->length,
                     .cell = CELL * task->vehicle->length,
                     .limit = (patience < MOST_NODES) ? patience : MOST_NODES,
                     .best = route->rank};
    if (!allocate(&search, task->arena)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    for (uint32_t round = 0U; round < REFINEMENTS; round++) {
        plant_roots(&search, roots);
        grow(&search, route->found);
        if (search.first_found > 0U) {
            write_route(&search, roots, route);
            task->nodes_needed = search.first_found;
            return true;
        }
        if (route->found || (search.count >= search.limit) || !cornu_task_may_go_on(task)) {
            break;
        }
        search.spacing *= 0.5F;
        search.cell *= 0.5F;
    }
    return false;
}
