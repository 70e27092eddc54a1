#include "plan/forest.h"

#include <string.h>

#define MOST_BUCKETS 8192U
#define LEAST_NODES 16U
#define PROSPECTS_PER_NODE 5U
#define FINEST_LEVEL 4U /* halvings of a cell */
#define CROWDS 512U
#define CROWD_SIZE 0.5F    /* car lengths */
#define CROWD_HEADING 0.8F /* rad */

/* A reach is packed as millimetres, or as one of these. */
#define OPEN_RAY 0xFFFFU
#define SKIPPED_RAY 0xFFFEU
#define LONGEST_REACH 65.0F /* m */

bool cornu_forest_init(cornu_forest *forest, cornu_task *task)
{
    cornu_arena arena = task->arena;
    uint16_t *crowds = cornu_arena_take(&arena, CROWDS * sizeof(uint16_t));
    const size_t each =
        sizeof(cornu_node) + (PROSPECTS_PER_NODE * sizeof(cornu_prospect)) + sizeof(uint16_t);
    const uint32_t capacity =
        cornu_arena_room(&arena, each, CORNU_MOST_NODES + 4U) & ~3U; /* keeps alignment */
    if ((crowds == NULL) || (capacity < LEAST_NODES)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    const uint32_t prospects = PROSPECTS_PER_NODE * capacity;
    cornu_prospect *queue = cornu_arena_take(&arena, prospects * sizeof(cornu_prospect));
    *forest = (cornu_forest){.task = task,
                             .capacity = capacity,
                             .bucket_count = cornu_fewer(capacity, MOST_BUCKETS),
                             .crowds = crowds,
                             .frontiers = {{queue, 1, 0U}, {&queue[prospects - 1U], -1, 0U}}};
    forest->buckets = cornu_arena_take(&arena, forest->bucket_count * sizeof(uint16_t));
    forest->nodes = cornu_arena_take(&arena, capacity * sizeof(cornu_node));
    return true;
}

void cornu_forest_clear(cornu_forest *forest, float cell_size)
{
    forest->count = 0U;
    forest->cell_size = cell_size;
    forest->frontiers[CORNU_HEAD].count = 0U;
    forest->frontiers[CORNU_TAIL].count = 0U;
    (void)memset(forest->buckets, 0xFF, forest->bucket_count * sizeof(uint16_t));
    (void)memset(forest->crowds, 0, CROWDS * sizeof(uint16_t));
}

bool cornu_forest_has_room(const cornu_forest *forest)
{
    const uint32_t queued =
        forest->frontiers[CORNU_HEAD].count + forest->frontiers[CORNU_TAIL].count;
    if ((forest->count >= forest->capacity) ||
        ((queued + CORNU_RAYS) >= (PROSPECTS_PER_NODE * forest->capacity))) {
        forest->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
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

bool cornu_forest_locate(const cornu_forest *forest, cornu_node *node, float ray_length)
{
    float size = forest->cell_size;
    uint32_t level = 0U;
    while ((level < FINEST_LEVEL) && (ray_length < (2.0F * size))) {
        size *= 0.5F;
        level++;
    }
    const uint32_t kind =
        (4U * level) + (2U * node->end) + ((node->stance.direction > 0) ? 1U : 0U);
    node->cell = cell_of(kind, node->stance.pose, size, size * forest->task->lock);
    uint16_t index = forest->buckets[node->cell % forest->bucket_count];
    while (index != CORNU_NO_NODE) {
        const cornu_node *other = &forest->nodes[index];
        if ((other->cell == node->cell) && (other->stance.moves <= node->stance.moves)) {
            return false;
        }
        index = other->next_in_bucket;
    }
    return true;
}

static uint32_t crowd_index(const cornu_forest *forest, uint32_t end, cornu_pose pose)
{
    return cell_of(end, pose, CROWD_SIZE * forest->task->vehicle->length, CROWD_HEADING) % CROWDS;
}

uint32_t cornu_forest_crowd(const cornu_forest *forest, uint32_t end, cornu_pose pose)
{
    return forest->crowds[crowd_index(forest, end, pose)];
}

static uint16_t packed(float reach)
{
    if ((reach < 0.0F) || (reach == FLT_MAX)) {
        return (reach < 0.0F) ? SKIPPED_RAY : OPEN_RAY;
    }
    return (uint16_t)(1000.0F * cornu_min(reach, LONGEST_REACH));
}

void cornu_forest_plant(cornu_forest *forest, const cornu_node *node, uint32_t skipped)
{
    const cornu_tip tip = cornu_tip_at(forest->task, &node->stance, skipped);
    cornu_node *planted = &forest->nodes[forest->count];
    uint16_t *bucket = &forest->buckets[node->cell % forest->bucket_count];
    *planted = *node;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        planted->reach[ray] = packed(tip.reach[ray]);
    }
    planted->next_in_bucket = *bucket;
    *bucket = (uint16_t)forest->count;
    forest->count++;
    forest->crowds[crowd_index(forest, node->end, node->stance.pose)]++;
}

float cornu_node_reach(const cornu_node *node, uint32_t ray)
{
    if (node->reach[ray] >= SKIPPED_RAY) {
        return (node->reach[ray] == OPEN_RAY) ? FLT_MAX : -1.0F;
    }
    return 0.001F * (float)node->reach[ray];
}

cornu_tip cornu_node_tip(const cornu_task *task, const cornu_node *node)
{
    cornu_tip tip;
    tip.stance = node->stance;
    tip.peak = task->lock;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        tip.reach[ray] = cornu_node_reach(node, ray);
    }
    return tip;
}
