#include "plan/search_trees.h"

#include <string.h>

#define MOST_BUCKETS 8192U
#define LEAST_NODES 16U
#define CANDIDATES_PER_NODE 5U
#define FINEST_LEVEL 4U /* halvings of a cell */
#define DENSITY_CELLS 512U
#define DENSITY_SIZE 0.5F    /* car lengths */
#define DENSITY_HEADING 0.8F /* rad */

/* A reach is packed as millimetres, or as one of these. */
#define OPEN_RAY 0xFFFFU
#define SKIPPED_RAY 0xFFFEU
#define LONGEST_REACH 65.0F /* m */

bool cornu_trees_init(cornu_trees *trees, cornu_task *task)
{
    cornu_arena arena = task->arena;
    uint16_t *densities = cornu_arena_take(&arena, DENSITY_CELLS * sizeof(uint16_t));
    const size_t each =
        sizeof(cornu_node) + (CANDIDATES_PER_NODE * sizeof(cornu_candidate)) + sizeof(uint16_t);
    const uint32_t capacity =
        cornu_arena_room(&arena, each, CORNU_MOST_NODES + 4U) & ~3U; /* keeps alignment */
    if ((densities == NULL) || (capacity < LEAST_NODES)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    const uint32_t candidates = CANDIDATES_PER_NODE * capacity;
    cornu_candidate *queue = cornu_arena_take(&arena, candidates * sizeof(cornu_candidate));
    *trees = (cornu_trees){.task = task,
                           .capacity = capacity,
                           .bucket_count = cornu_fewer(capacity, MOST_BUCKETS),
                           .densities = densities,
                           .frontiers = {{queue, 1, 0U}, {&queue[candidates - 1U], -1, 0U}}};
    trees->buckets = cornu_arena_take(&arena, trees->bucket_count * sizeof(uint16_t));
    trees->nodes = cornu_arena_take(&arena, capacity * sizeof(cornu_node));
    return true;
}

void cornu_trees_clear(cornu_trees *trees, float cell_size)
{
    trees->count = 0U;
    trees->cell_size = cell_size;
    trees->frontiers[CORNU_HEAD].count = 0U;
    trees->frontiers[CORNU_TAIL].count = 0U;
    (void)memset(trees->buckets, 0xFF, trees->bucket_count * sizeof(uint16_t));
    (void)memset(trees->densities, 0, DENSITY_CELLS * sizeof(uint16_t));
}

bool cornu_trees_has_room(const cornu_trees *trees)
{
    const uint32_t queued = trees->frontiers[CORNU_HEAD].count + trees->frontiers[CORNU_TAIL].count;
    if ((trees->count >= trees->capacity) ||
        ((queued + (2U * CORNU_RAYS)) >= (CANDIDATES_PER_NODE * trees->capacity))) {
        trees->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    return true;
}

/* Fold the whole part of a value into a hash. */
static uint32_t mixed(uint32_t hash, float value)
{
    return cornu_hash(hash, (uint32_t)cornu_clamp(value + 1.0e6F, 0.0F, 2.0e6F));
}

static uint32_t cell_of(uint32_t kind, cornu_pose pose, float size, float angle)
{
    const uint32_t seed = cornu_hash(1U, kind);
    return mixed(mixed(mixed(seed, pose.x / size), pose.y / size),
                 cornu_wrap(pose.heading) / angle);
}

bool cornu_trees_locate(const cornu_trees *trees, cornu_node *node, float ray_length)
{
    float size = trees->cell_size;
    uint32_t level = 0U;
    while ((level < FINEST_LEVEL) && (ray_length < (2.0F * size))) {
        size *= 0.5F;
        level++;
    }
    const uint32_t kind =
        (4U * level) + (2U * node->end) + ((node->waypoint.direction > 0) ? 1U : 0U);
    node->cell = cell_of(kind, node->waypoint.pose, size, size * trees->task->lock);
    uint16_t index = trees->buckets[node->cell % trees->bucket_count];
    while (index != CORNU_NO_NODE) {
        const cornu_node *other = &trees->nodes[index];
        if ((other->cell == node->cell) && (other->waypoint.moves <= node->waypoint.moves)) {
            return false;
        }
        index = other->next_in_bucket;
    }
    return true;
}

static uint32_t density_index(const cornu_trees *trees, uint32_t end, cornu_pose pose)
{
    return cell_of(end, pose, DENSITY_SIZE * trees->task->vehicle->length, DENSITY_HEADING) %
           DENSITY_CELLS;
}

uint32_t cornu_trees_density(const cornu_trees *trees, uint32_t end, cornu_pose pose)
{
    return trees->densities[density_index(trees, end, pose)];
}

static uint16_t packed(float reach)
{
    if ((reach < 0.0F) || (reach == FLT_MAX)) {
        return (reach < 0.0F) ? SKIPPED_RAY : OPEN_RAY;
    }
    return (uint16_t)(1000.0F * cornu_min(reach, LONGEST_REACH));
}

void cornu_trees_add(cornu_trees *trees, const cornu_node *node, uint32_t skipped)
{
    const cornu_ray_fan fan = cornu_fan_at(trees->task, &node->waypoint, skipped);
    cornu_node *added = &trees->nodes[trees->count];
    uint16_t *bucket = &trees->buckets[node->cell % trees->bucket_count];
    *added = *node;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        added->reach[ray] = packed(fan.reach[ray]);
    }
    added->next_in_bucket = *bucket;
    *bucket = (uint16_t)trees->count;
    trees->count++;
    trees->densities[density_index(trees, node->end, node->waypoint.pose)]++;
}

float cornu_node_reach(const cornu_node *node, uint32_t ray)
{
    if (node->reach[ray] >= SKIPPED_RAY) {
        return (node->reach[ray] == OPEN_RAY) ? FLT_MAX : -1.0F;
    }
    return 0.001F * (float)node->reach[ray];
}

cornu_ray_fan cornu_node_fan(const cornu_task *task, const cornu_node *node)
{
    cornu_ray_fan fan;
    fan.waypoint = node->waypoint;
    fan.peak = task->lock;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        fan.reach[ray] = cornu_node_reach(node, ray);
    }
    return fan;
}
