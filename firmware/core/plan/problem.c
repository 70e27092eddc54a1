#include "plan/problem.h"

#include "geometry/path.h"

#define LIMIT_SLACK 1.001F    /* rounding in curvatures and speeds */
#define GOAL_SLACK 5.0e-5F    /* m and rad */
#define GOAL_SAMPLES 64U      /* on each side of the goal */
#define SMALLEST_SIZE 0.01F   /* m, rad, m/s and rad/s; less is no car */
#define LARGEST_SIZE 100.0F   /* and nor is more */
#define LARGEST_STEER 1.5F    /* rad; the curvature grows without bound towards pi / 2 */
#define STEERING_OVERRUN 1.5F /* real wheels can stand beyond the lock that plans use */

/* False for a NaN. */
static bool between(float value, float low, float high)
{
    return (value >= low) && (value <= high);
}

static bool is_near(float x, float y)
{
    return (cornu_abs(x) <= CORNU_PLAN_MAX_COORDINATE) &&
           (cornu_abs(y) <= CORNU_PLAN_MAX_COORDINATE);
}

static bool is_pose(cornu_pose pose)
{
    return is_near(pose.x, pose.y) && (cornu_abs(pose.heading) <= CORNU_PLAN_MAX_COORDINATE);
}

static bool is_vehicle(const cornu_vehicle *car)
{
    return between(car->length, SMALLEST_SIZE, LARGEST_SIZE) &&
           between(car->width, SMALLEST_SIZE, LARGEST_SIZE) &&
           between(car->wheelbase, SMALLEST_SIZE, LARGEST_SIZE) &&
           between(car->rear_overhang, 0.0F, car->length) &&
           between(car->max_steer, SMALLEST_SIZE, LARGEST_STEER) &&
           between(car->max_steer_rate, SMALLEST_SIZE, LARGEST_SIZE) &&
           between(car->max_speed, SMALLEST_SIZE, LARGEST_SIZE) &&
           between(car->min_speed, 0.0F, car->max_speed);
}

static bool has_tyres_for_its_low_edges(const cornu_problem *problem)
{
    return (problem->low_edge_count == 0U) ||
           ((problem->low_edge_count <= problem->edge_count) &&
            between(problem->shape.track, SMALLEST_SIZE, LARGEST_SIZE) &&
            between(problem->shape.wheel_radius, FLT_MIN, LARGEST_SIZE) &&
            between(problem->shape.tyre_width, FLT_MIN, LARGEST_SIZE) &&
            between(problem->tyre_margin, 0.0F, LARGEST_SIZE));
}

bool cornu_problem_is_valid(const cornu_problem *problem)
{
    bool valid = is_vehicle(&problem->vehicle) && cornu_outline_is_valid(&problem->shape) &&
                 has_tyres_for_its_low_edges(problem) &&
                 between(problem->shortest_move, 0.0F, LARGEST_SIZE) && is_pose(problem->start) &&
                 is_pose(problem->goal) &&
                 (cornu_abs(problem->start_curvature) <=
                  (STEERING_OVERRUN * cornu_lock_curvature(&problem->vehicle))) &&
                 between(problem->tolerance.along, 0.0F, CORNU_PLAN_MAX_COORDINATE) &&
                 between(problem->tolerance.across, 0.0F, CORNU_PLAN_MAX_COORDINATE) &&
                 between(problem->tolerance.heading, 0.0F, CORNU_PLAN_MAX_COORDINATE) &&
                 between(problem->margin, 0.0F, LARGEST_SIZE) &&
                 (problem->edge_count <= CORNU_PLAN_MAX_EDGES) &&
                 ((problem->edges != NULL) || (problem->edge_count == 0U));
    for (uint32_t i = 0U; valid && (i < problem->edge_count); i++) {
        const cornu_edge *edge = &problem->edges[i];
        valid = is_near(edge->a.x, edge->a.y) && is_near(edge->b.x, edge->b.y);
    }
    return valid;
}

void cornu_problem_scene(const cornu_problem *problem, cornu_scene *scene)
{
    cornu_scene_init(scene, &problem->vehicle, &problem->shape, problem->edges, problem->edge_count,
                     problem->low_edge_count);
    cornu_scene_set_margins(scene, problem->margin, problem->tyre_margin);
}

bool cornu_problem_starts_in_contact(const cornu_problem *problem)
{
    cornu_scene scene;
    cornu_problem_scene(problem, &scene);
    return (cornu_body_clearance(&scene, problem->start) <= 0.0F) ||
           (cornu_tyre_clearance(&scene, problem->start, problem->start_curvature) <= 0.0F);
}

static bool keeps(float clearance, float margin)
{
    return (clearance > CORNU_MARGIN_SLACK) &&
           (clearance >= (margin - (0.1F * CORNU_MARGIN_SLACK)));
}

bool cornu_problem_free_goal(const cornu_problem *problem, float *along)
{
    const float spacing = problem->tolerance.along / (float)GOAL_SAMPLES;
    cornu_scene scene;
    cornu_problem_scene(problem, &scene);
    for (uint32_t i = 1U; i < (2U * GOAL_SAMPLES); i++) {
        const uint32_t steps = i / 2U;
        *along = (((i % 2U) == 0U) ? -spacing : spacing) * (float)steps;
        const cornu_pose pose = cornu_pose_compose(problem->goal, (cornu_pose){*along, 0.0F, 0.0F});
        if (keeps(cornu_body_clearance(&scene, pose), problem->margin) &&
            keeps(cornu_tyre_clearance(&scene, pose, 0.0F), problem->tyre_margin)) {
            return true;
        }
    }
    return false;
}

static bool keeps_limits(const cornu_vehicle *vehicle, float lock, const cornu_segment *segment)
{
    return ((segment->direction == 1) || (segment->direction == -1)) &&
           between(segment->length, FLT_MIN, CORNU_PLAN_MAX_COORDINATE) &&
           (cornu_abs(segment->curvature) <= (lock * LIMIT_SLACK)) &&
           (cornu_abs(cornu_segment_end_curvature(segment)) <= (lock * LIMIT_SLACK)) &&
           between(segment->speed_limit, cornu_max(vehicle->min_speed / LIMIT_SLACK, FLT_MIN),
                   cornu_speed_limit(vehicle, segment) * LIMIT_SLACK);
}

float cornu_problem_start_curvature(const cornu_problem *problem)
{
    const float lock = cornu_lock_curvature(&problem->vehicle);
    return cornu_clamp(problem->start_curvature, -lock, lock);
}

static bool is_drivable(const cornu_problem *problem, const cornu_path *path)
{
    const float lock = cornu_lock_curvature(&problem->vehicle);
    float curvature = cornu_problem_start_curvature(problem);
    float largest_jump = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        const cornu_segment *segment = &path->segments[i];
        if (!keeps_limits(&problem->vehicle, lock, segment) ||
            (problem->forward_only && (segment->direction < 0))) {
            return false;
        }
        largest_jump = cornu_max(largest_jump, cornu_abs(segment->curvature - curvature));
        curvature = cornu_segment_end_curvature(segment);
    }
    return problem->standstill_steering ||
           (cornu_max(largest_jump, cornu_abs(curvature)) <= CORNU_CURVATURE_JUMP);
}

/* A start that is nearer than the margin may stay as near. */
static float margin_to_check(float margin, float at_start)
{
    return cornu_min(margin, at_start) - (2.0F * CORNU_MARGIN_SLACK);
}

static bool is_clear(const cornu_problem *problem, const cornu_path *path)
{
    const float first = cornu_problem_start_curvature(problem);
    cornu_scene scene;
    cornu_problem_scene(problem, &scene);
    cornu_scene_set_margins(
        &scene, margin_to_check(problem->margin, cornu_body_clearance(&scene, path->start)),
        margin_to_check(problem->tyre_margin, cornu_tyre_clearance(&scene, path->start, first)));
    return cornu_path_is_clear(&scene, path, first);
}

bool cornu_problem_is_solved_by(const cornu_problem *problem, const cornu_path *path)
{
    const cornu_offset tolerance = {problem->tolerance.along + GOAL_SLACK,
                                    problem->tolerance.across + GOAL_SLACK,
                                    problem->tolerance.heading + GOAL_SLACK};
    return is_drivable(problem, path) &&
           cornu_offset_within(cornu_pose_offset(problem->goal, cornu_path_end(path)), tolerance) &&
           is_clear(problem, path);
}
