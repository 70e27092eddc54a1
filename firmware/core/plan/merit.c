#include "plan/merit.h"

#include "geometry/clothoid.h"
#include "plan/leg.h"

#define CRAWL_COST 0.8F       /* s for each clothoid that makes the driver slow almost to a stop */
#define STANDSTILL_COST 4.0F  /* s each time, on top of the time that it takes */
#define EASY_LOCK 0.92F       /* of the lock; beyond it a tracker has little left to correct with */
#define FULL_LOCK_COST 0.25F  /* s/m */
#define AMPLE_ROOM 0.25F      /* m beyond the margin; more is worth nothing */
#define CROWDING_COST 6.0F    /* s for each edge that a move passes at the bare margin */
#define RESWEEP_SLACK 2.0e-4F /* m; legs that end at contact were swept from their other end */

static float segment_effort(const cornu_task *task, const cornu_segment *segment)
{
    const float pace = task->vehicle->max_speed / cornu_speed_limit(task->vehicle, segment);
    const float mean =
        cornu_abs(segment->curvature + (0.5F * segment->sharpness * segment->length));
    const float at_lock = cornu_max((mean / task->lock) - EASY_LOCK, 0.0F) / (1.0F - EASY_LOCK);
    const float lost = (pace - 1.0F) / task->vehicle->max_speed;
    return (segment->length * (task->metre_cost + lost + (FULL_LOCK_COST * at_lock))) +
           (CRAWL_COST * (1.0F - (1.0F / pace)));
}

static float standstill_effort(const cornu_task *task, float swing)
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

cornu_rank cornu_path_effort(const cornu_task *task, const cornu_path *path)
{
    cornu_rank rank = {0U, 0.0F};
    float curvature = task->start.curvature;
    float run = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        const cornu_segment *segment = &path->segments[i];
        rank.cost +=
            segment_effort(task, segment) + standstill_effort(task, segment->curvature - curvature);
        curvature = cornu_segment_end_curvature(segment);
        run += segment->length;
        if (ends_move(path, i)) {
            rank.moves++;
            rank.cost += cornu_short_move_cost(run);
            run = 0.0F;
        }
    }
    rank.cost += standstill_effort(task, curvature);
    return rank;
}

bool cornu_path_steers_at_standstill(const cornu_task *task, const cornu_path *path)
{
    float curvature = task->start.curvature;
    float effort = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        effort += standstill_effort(task, path->segments[i].curvature - curvature);
        curvature = cornu_segment_end_curvature(&path->segments[i]);
    }
    return (effort + standstill_effort(task, curvature)) > 0.0F;
}

/* Cubic, so that the tightest place counts most and room is shared out evenly. */
static float crowding_of(const cornu_near_misses *misses)
{
    float cost = 0.0F;
    for (uint32_t i = 0U; i < misses->count; i++) {
        const float lack = (misses->range - misses->gaps[i]) / AMPLE_ROOM;
        cost += CROWDING_COST * lack * lack * lack;
    }
    return cost;
}

float cornu_path_crowding(cornu_task *task, const cornu_path *path, float limit)
{
    cornu_scene scene = task->scene;
    scene.margin = cornu_max(scene.margin - RESWEEP_SLACK, 0.5F * scene.margin);
    scene.least = cornu_max(scene.least - RESWEEP_SLACK, 0.5F * scene.least);
    cornu_near_misses misses;
    misses.range = scene.margin + AMPLE_ROOM;
    misses.count = 0U;
    cornu_pose pose = path->start;
    float cost = 0.0F;
    for (uint32_t i = 0U; (i < path->count) && (cost < FLT_MAX); i++) {
        const cornu_segment *segment = &path->segments[i];
        const bool clear = cornu_sweep_noting(&scene, pose, segment, &misses) >= segment->length;
        const float so_far = cost + crowding_of(&misses);
        if (!clear || (so_far > limit)) {
            cost = FLT_MAX;
        } else if (ends_move(path, i)) {
            cost = so_far;
            misses.count = 0U;
        } else {
            /* the move goes on */
        }
        pose = cornu_segment_pose(pose, segment, segment->length);
    }
    task->scene.work = scene.work;
    return cost;
}
