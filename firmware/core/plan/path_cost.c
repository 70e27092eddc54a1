#include "plan/path_cost.h"

#include <string.h>

#include "geometry/clothoid.h"
#include "plan/leg.h"

#define CRAWL_COST 0.8F       /* s for each clothoid that makes the driver slow almost to a stop */
#define STANDSTILL_COST 4.0F  /* s each time, on top of the time that it takes */
#define EASY_LOCK 0.92F       /* of the lock; beyond it a tracker has little left to correct with */
#define FULL_LOCK_COST 0.25F  /* s/m */
#define AMPLE_ROOM 0.25F      /* m beyond the margin; more is worth nothing */
#define PROXIMITY_COST 6.0F   /* s for each edge that a move passes at the bare margin */
#define SAME_PLACE 5.0e-5F    /* m and rad; rounding, no more */
#define RESWEEP_SLACK 2.0e-4F /* m; legs that end at contact were swept from their other end */

static float segment_cost(const cornu_task *task, const cornu_segment *segment)
{
    const float pace = task->vehicle->max_speed / cornu_speed_limit(task->vehicle, segment);
    const float mean =
        cornu_abs(segment->curvature + (0.5F * segment->sharpness * segment->length));
    const float at_lock = cornu_max((mean / task->lock) - EASY_LOCK, 0.0F) / (1.0F - EASY_LOCK);
    const float lost = (pace - 1.0F) / task->vehicle->max_speed;
    return (segment->length * (task->metre_cost + lost + (FULL_LOCK_COST * at_lock))) +
           (CRAWL_COST * (1.0F - (1.0F / pace)));
}

static float standstill_cost(const cornu_task *task, float swing)
{
    return (cornu_abs(swing) > CORNU_CURVATURE_JUMP)
               ? (STANDSTILL_COST + (task->swing_cost * cornu_abs(swing)))
               : 0.0F;
}

static bool ends_move(const cornu_path *path, uint32_t index)
{
    return ((index + 1U) == path->count) ||
           cornu_is_halt(&path->segments[index], &path->segments[index + 1U]);
}

cornu_rank cornu_path_cost(const cornu_task *task, const cornu_path *path)
{
    cornu_rank rank = {0U, 0.0F};
    float curvature = task->start.curvature;
    float run = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        const cornu_segment *segment = &path->segments[i];
        rank.cost +=
            segment_cost(task, segment) + standstill_cost(task, segment->curvature - curvature);
        curvature = cornu_segment_end_curvature(segment);
        run += segment->length;
        if (ends_move(path, i)) {
            rank.moves++;
            rank.cost += cornu_move_surcharge(task, (float)segment->direction * run);
            run = 0.0F;
        }
    }
    rank.cost += standstill_cost(task, curvature);
    return rank;
}

bool cornu_path_steers_at_standstill(const cornu_task *task, const cornu_path *path)
{
    float curvature = task->start.curvature;
    float cost = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        cost += standstill_cost(task, path->segments[i].curvature - curvature);
        curvature = cornu_segment_end_curvature(&path->segments[i]);
    }
    return (cost + standstill_cost(task, curvature)) > 0.0F;
}

/* Cubic, so that the tightest place counts most and room is shared out evenly. */
static float proximity_of(const cornu_near_misses *misses, float ample)
{
    float cost = 0.0F;
    for (uint32_t i = 0U; i < misses->count; i++) {
        const float lack = (misses->range - misses->gaps[i]) / ample;
        cost += PROXIMITY_COST * lack * lack * lack;
    }
    return cost;
}

static uint32_t hashed(uint32_t hash, float value)
{
    uint32_t bits = 0U;
    (void)memcpy(&bits, &value, sizeof(bits));
    return cornu_hash(hash, bits);
}

/* The move that ends with the segment before `end`, at `pose`. Gives the index of its first. */
static cornu_known_move describe(const cornu_path *path, uint32_t end, cornu_pose pose,
                                 uint32_t *first)
{
    cornu_known_move move = {.end = pose};
    uint32_t i = end;
    do {
        i--;
        const cornu_segment *segment = &path->segments[i];
        move.shape = hashed(hashed(hashed(move.shape, segment->length * (float)segment->direction),
                                   segment->curvature),
                            segment->sharpness);
    } while ((i > 0U) && !ends_move(path, i - 1U));
    *first = i;
    return move;
}

static const cornu_known_move *recall(const cornu_move_memory *memory, const cornu_known_move *move)
{
    for (uint32_t i = 0U; (i < memory->count); i++) {
        const cornu_known_move *known = &memory->moves[i];
        const float apart = cornu_abs(known->end.x - move->end.x) +
                            cornu_abs(known->end.y - move->end.y) +
                            cornu_abs(known->end.heading - move->end.heading);
        if ((known->shape == move->shape) && (apart < SAME_PLACE)) {
            return known;
        }
    }
    return NULL;
}

static void measure(cornu_scene *scene, float ample, const cornu_segment *segments, uint32_t count,
                    float limit, cornu_known_move *move)
{
    cornu_near_misses misses;
    misses.range = scene->margin.wanted + ample;
    misses.count = 0U;
    move->start = move->end;
    for (uint32_t i = count; (i > 0U) && (move->proximity <= limit); i--) {
        const cornu_segment *segment = &segments[i - 1U];
        const cornu_segment back = cornu_segment_reversed(segment);
        move->start = cornu_segment_pose(move->start, &back, back.length);
        if (cornu_sweep_recording(scene, move->start, segment, &misses) < segment->length) {
            move->proximity = FLT_MAX;
            return;
        }
        move->proximity = proximity_of(&misses, ample);
    }
}

static cornu_margin relaxed(cornu_margin margin)
{
    return (cornu_margin){cornu_max(margin.wanted - RESWEEP_SLACK, 0.5F * margin.wanted),
                          cornu_max(margin.least - RESWEEP_SLACK, 0.5F * margin.least)};
}

/* From the goal backwards: that is where paths are tight, and so where most of them fail. */
float cornu_proximity_cost_again(cornu_task *task, const cornu_path *path, cornu_pose last,
                                 float limit, cornu_move_memory *memory)
{
    cornu_scene *scene = &task->scene;
    const cornu_margin strict[2] = {scene->margin, scene->tyre_margin};
    scene->margin = relaxed(strict[0]);
    scene->tyre_margin = relaxed(strict[1]);
    cornu_move_memory seen;
    seen.count = 0U;
    cornu_pose pose = last;
    float cost = 0.0F;
    uint32_t end = path->count;
    while ((end > 0U) && (cost < limit)) {
        uint32_t first = 0U;
        cornu_known_move move = describe(path, end, pose, &first);
        const cornu_known_move *known = recall(memory, &move);
        const float next = (end < path->count) ? path->segments[end].curvature : 0.0F;
        if (!cornu_tyres_can_turn(scene, pose,
                                  cornu_segment_end_curvature(&path->segments[end - 1U]), next)) {
            move.proximity = FLT_MAX;
        } else if (known != NULL) {
            move = *known;
        } else {
            measure(scene, AMPLE_ROOM * task->scale, &path->segments[first], end - first,
                    limit - cost, &move);
        }
        if (seen.count < CORNU_KNOWN_MOVES) {
            seen.moves[seen.count] = move;
            seen.count++;
        }
        cost += move.proximity;
        pose = move.start;
        end = first;
    }
    if ((cost < limit) && (path->count > 0U) &&
        !cornu_tyres_can_turn(scene, path->start, task->start.curvature,
                              path->segments[0].curvature)) {
        cost = FLT_MAX;
    }
    scene->margin = strict[0];
    scene->tyre_margin = strict[1];
    if (cost >= limit) {
        return FLT_MAX;
    }
    *memory = seen;
    return cost;
}

float cornu_proximity_cost(cornu_task *task, const cornu_path *path, float limit)
{
    cornu_move_memory nothing;
    nothing.count = 0U;
    return cornu_proximity_cost_again(task, path, cornu_path_end(path), limit, &nothing);
}
