#include "plan/published/sketch.h"

#include "geometry/clothoid.h"
#include "plan/path_cost.h"

#define SHORTEST_DRAWN 2.0e-5F /* m */
#define ROUNDING 1.0005F       /* by which a limit may be overstepped */
#define IN_LINE_SLACK 4.0e-5F  /* m and rad */
#define LANE_LENGTHS 1.5F /* car lengths; the most that the goal's line is followed either way */
#define LANE_GUARD 0.003F /* m short of contact, so that a move may end there */
#define NOTHING_YET 1000U /* moves; more than any path has */

static float end_of_lane(cornu_task *task, int32_t direction)
{
    const cornu_segment line = {direction, LANE_LENGTHS * task->vehicle->length, 0.0F, 0.0F, 0.0F};
    const float reach = cornu_sweep(&task->scene, (cornu_pose){task->along, 0.0F, 0.0F}, &line);
    return task->along + ((float)direction * cornu_max(reach - LANE_GUARD, 0.0F));
}

bool cornu_sketch_open(cornu_sketch *sketch, const cornu_problem *problem,
                       const cornu_plan_resources *resources, cornu_path *path)
{
    cornu_task *task = &sketch->task;
    if (!cornu_task_prepare(task, problem, resources)) {
        return false;
    }
    sketch->draft = cornu_arena_take(&task->arena, sizeof(cornu_path));
    sketch->best = path;
    sketch->rank = (cornu_rank){NOTHING_YET, 0.0F};
    sketch->start = (cornu_pen){task->start.pose, task->start.curvature, 0U, true};
    sketch->pen = sketch->start;
    sketch->lane[0] = end_of_lane(task, -1);
    sketch->lane[1] = end_of_lane(task, 1);
    return sketch->draft != NULL;
}

cornu_plan_status cornu_sketch_status(const cornu_sketch *sketch)
{
    return (sketch->best->count > 0U) ? CORNU_PLAN_FOUND : sketch->task.failure;
}

void cornu_sketch_steer(cornu_sketch *sketch, int32_t direction, float length, float curvature)
{
    cornu_pen *pen = &sketch->pen;
    const cornu_vehicle *vehicle = sketch->task.vehicle;
    if (length >= SHORTEST_DRAWN) {
        const cornu_segment segment = {direction, length, pen->curvature,
                                       (curvature - pen->curvature) / length, 0.0F};
        pen->drivable = pen->drivable && (pen->count < CORNU_MAX_SEGMENTS) &&
                        (cornu_abs(curvature) <= (ROUNDING * sketch->task.lock)) &&
                        ((ROUNDING * cornu_speed_limit(vehicle, &segment)) >= vehicle->min_speed);
        if (pen->drivable) {
            sketch->draft->segments[pen->count] = segment;
            pen->count++;
        }
        pen->pose = cornu_segment_pose(pen->pose, &segment, length);
        sketch->task.scene.work++;
    }
    pen->curvature = curvature;
}

void cornu_sketch_leg(cornu_sketch *sketch, const cornu_leg *leg)
{
    cornu_segment segments[2];
    cornu_leg_segments(sketch->pen.curvature, leg, segments);
    const float reached = cornu_leg_end_curvature(leg, segments);
    cornu_sketch_steer(sketch, leg->direction, segments[0].length, reached);
    cornu_sketch_steer(sketch, leg->direction, segments[1].length, reached);
}

void cornu_sketch_line(cornu_sketch *sketch, float travel)
{
    const int32_t direction = (travel < 0.0F) ? -1 : 1;
    const float ramp = cornu_abs(sketch->pen.curvature) * sketch->task.sharp_ease;
    cornu_sketch_steer(sketch, direction, ramp, 0.0F);
    cornu_sketch_steer(sketch, direction, cornu_abs(travel) - ramp, 0.0F);
}

bool cornu_sketch_is_clear(cornu_sketch *sketch, const cornu_pen *since)
{
    return sketch->pen.drivable && cornu_segments_are_clear(&sketch->task.scene, since->pose,
                                                            &sketch->draft->segments[since->count],
                                                            sketch->pen.count - since->count);
}

bool cornu_sketch_is_in_line(const cornu_sketch *sketch)
{
    const cornu_pose pose = sketch->pen.pose;
    const cornu_offset tolerance = sketch->task.tolerance;
    return (cornu_abs(pose.y) <= (tolerance.across + IN_LINE_SLACK)) &&
           (cornu_abs(cornu_wrap(pose.heading)) <= (tolerance.heading + IN_LINE_SLACK));
}

/* Drive on to the goal, but turn back for it only from outside the tolerance. */
static void finish(cornu_sketch *sketch)
{
    const cornu_pen *pen = &sketch->pen;
    const float travel = sketch->task.along - pen->pose.x;
    const bool is_ahead =
        (pen->count > 0U) &&
        (((float)sketch->draft->segments[pen->count - 1U].direction * travel) > 0.0F) &&
        (cornu_abs(cornu_segment_end_curvature(&sketch->draft->segments[pen->count - 1U])) <=
         CORNU_CURVATURE_JUMP);
    if (is_ahead || (cornu_abs(pen->pose.x) > sketch->task.tolerance.along)) {
        cornu_sketch_line(sketch, travel);
    }
}

void cornu_sketch_offer(cornu_sketch *sketch, float surcharge)
{
    cornu_task *task = &sketch->task;
    cornu_path *draft = sketch->draft;
    finish(sketch);
    if (!sketch->pen.drivable || !cornu_sketch_is_in_line(sketch)) {
        return;
    }
    draft->start = sketch->start.pose;
    draft->count = sketch->pen.count;
    cornu_rank rank = cornu_path_cost(task, draft);
    rank.cost += surcharge + cornu_off_goal_cost(task, sketch->pen.pose);
    if (!cornu_rank_beats(task, rank, sketch->rank) ||
        !cornu_sketch_is_clear(sketch, &sketch->start)) {
        return;
    }
    rank.cost += cornu_proximity_cost(task, draft, FLT_MAX);
    if (cornu_rank_beats(task, rank, sketch->rank)) {
        sketch->rank = rank;
        sketch->best->count = 0U;
        for (uint32_t i = 0U; i < draft->count; i++) {
            (void)cornu_path_append(sketch->best, draft->segments[i]);
        }
    }
}
