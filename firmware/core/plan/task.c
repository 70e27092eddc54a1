#include "plan/task.h"

#include "plan/leg.h"
#include "plan/problem.h"

#define SLOWEST_SPEED 0.05F  /* m/s; stands in for a min_speed of zero */
#define SLOT_MOVE_COST 24.0F /* s; at a slot, a move more is what drivers and tests count */
#define SHORTEST_MOVE 0.03F  /* m; no car can be stopped more finely */
#define BEYOND_SCENE 1.0F    /* turning radii, and a car length, round the scene */
#define BEYOND_ENDS 4.0F     /* and round the start and the goal */
#define SMALLEST_CAR 2.5F    /* m */
#define MOST_PLANNED_MOVES 64U
#define MOVE_DETOUR 1.25F  /* car lengths that are worth driving to save a move */
#define LENGTH_COST 0.75F  /* s/m at 1 m/s */
#define BRISK_SPEED 1.05F  /* m/s */
#define FASTEST_SPEED 2.5F /* m/s; nobody parks faster */
#define ALONG_COST 3.0F /* s/m; more than stopping short saves, so the goal itself is preferred */
#define ACROSS_COST 150.0F     /* s/m; a centimetre off is worth a second and a half */
#define TOLERANCE_GUARD 0.002F /* m kept inside the tolerance, for rounding */
#define USEFUL_SHIFT 0.02F     /* m; a root nearer the goal than this adds nothing */

/* The time for a metre, and a surcharge on it. The faster a car may go, the wider its gentle turns
 * and the less their time, so without this it would sweep far out for no reason. */
static float metre_cost_of(const cornu_vehicle *vehicle)
{
    const float speed = cornu_clamp(vehicle->max_speed, BRISK_SPEED, FASTEST_SPEED);
    return (1.0F / vehicle->max_speed) + (LENGTH_COST * speed * speed);
}

static bool index_edges(cornu_task *task, const cornu_problem *problem)
{
    const uint32_t count = problem->edge_count;
    cornu_edge *edges = cornu_arena_take(&task->arena, count * sizeof(cornu_edge));
    if (edges == NULL) {
        return false;
    }
    const cornu_axes goal = cornu_axes_of(problem->goal);
    for (uint32_t i = 0U; i < count; i++) {
        edges[i] = cornu_edge_to_local(goal, problem->edges[i]);
    }
    const uint32_t capacity =
        cornu_arena_room(&task->arena, sizeof(cornu_edge_node), (2U * count) + 1U);
    cornu_edge_node *tree = cornu_arena_take(&task->arena, 0U);
    const uint32_t used =
        cornu_edge_tree_build(edges, count, problem->low_edge_count, tree, capacity);
    cornu_problem_scene(problem, &task->scene);
    task->scene.edges = edges;
    task->scene.tree = cornu_arena_take(&task->arena, used * sizeof(cornu_edge_node));
    return used > 0U;
}

/* Plan with a little more than the margin, so that rounding never takes a path below it. */
static cornu_margin planning_margin(float asked, float at_start, float at_goal)
{
    const float wanted = cornu_min(cornu_max(asked, CORNU_MARGIN_SLACK) + CORNU_MARGIN_SLACK,
                                   at_goal - (0.2F * CORNU_MARGIN_SLACK));
    const float first = cornu_min(wanted, at_start);
    return (cornu_margin){wanted, cornu_max(first - (0.4F * CORNU_MARGIN_SLACK), 0.5F * first)};
}

static void set_margins(cornu_task *task, const cornu_problem *problem)
{
    cornu_scene *scene = &task->scene;
    const cornu_pose start = task->start.pose;
    const cornu_pose goal = {task->along, 0.0F, 0.0F};
    scene->margin = planning_margin(problem->margin, cornu_body_clearance(scene, start),
                                    cornu_body_clearance(scene, goal));
    if (scene->low_count > 0U) {
        scene->tyre_margin = planning_margin(
            problem->tyre_margin, cornu_tyre_clearance(scene, start, task->start.curvature),
            cornu_tyre_clearance(scene, goal, 0.0F));
    }
}

static cornu_box region_of(const cornu_task *task)
{
    const cornu_point start = {task->start.pose.x, task->start.pose.y};
    const cornu_box ends =
        cornu_box_grown(cornu_box_with((cornu_box){start, start}, (cornu_point){0.0F, 0.0F}),
                        (BEYOND_ENDS - BEYOND_SCENE) / task->lock);
    const cornu_box all =
        cornu_box_with(cornu_box_with(task->scene.tree[0].box, ends.low), ends.high);
    return cornu_box_grown(all, task->vehicle->length + (BEYOND_SCENE / task->lock));
}

static float free_end_of_tolerance(cornu_task *task, int32_t direction)
{
    const cornu_waypoint root = cornu_task_root(task, CORNU_TAIL, task->along);
    const float allowed = (task->tolerance.along - (TOLERANCE_GUARD * task->scale)) -
                          ((float)direction * task->along);
    const cornu_leg straight = {direction, 0.0F, task->sharp_ease, cornu_max(allowed, 0.0F)};
    return task->along + ((float)direction * cornu_leg_reach(task, &root, &straight));
}

bool cornu_task_prepare(cornu_task *task, const cornu_problem *problem,
                        const cornu_plan_resources *resources)
{
    const cornu_vehicle *vehicle = &problem->vehicle;
    const cornu_offset start = cornu_pose_offset(problem->goal, problem->start);
    const float lock = cornu_lock_curvature(vehicle);
    const float scale = cornu_min(vehicle->length / SMALLEST_CAR, 1.0F);
    const float slowest =
        cornu_min(cornu_max(vehicle->min_speed, SLOWEST_SPEED * scale), vehicle->max_speed);
    *task = (cornu_task){
        .vehicle = vehicle,
        .start = {.pose = {start.along, start.across, start.heading},
                  .curvature = cornu_problem_start_curvature(problem),
                  .sense = 1},
        .tolerance = problem->tolerance,
        .scale = scale,
        .lock = lock,
        .sharp_ease = 1.0F / cornu_sharpness_at(vehicle, slowest),
        .gentle_ease = 1.0F / cornu_sharpness_at(vehicle, vehicle->max_speed),
        .metre_cost = metre_cost_of(vehicle),
        .swing_cost = (vehicle->wheelbase / vehicle->max_steer_rate) *
                      (1.0F - (0.5F * slowest / vehicle->max_speed)),
        .drive_limit = problem->shortest_move,
        .forward_only = problem->forward_only,
        .most_moves = MOST_PLANNED_MOVES,
        .budget = resources->budget,
        .failure = CORNU_PLAN_NO_PATH,
        .arena = {resources->workspace, resources->workspace_bytes},
    };
    task->shortest_move =
        cornu_max(cornu_clamp(0.5F * cornu_hypot(start.along, start.across),
                              TOLERANCE_GUARD * task->scale, SHORTEST_MOVE * task->scale),
                  problem->shortest_move);
    if (!index_edges(task, problem)) {
        return false;
    }
    (void)cornu_problem_free_goal(problem, &task->along);
    set_margins(task, problem);
    task->region = region_of(task);
    for (uint32_t end = 0U; end < 2U; end++) {
        task->slots[end] =
            cornu_slot_gaps_at(&task->scene, cornu_task_root(task, end, task->along).pose,
                               cornu_task_root(task, 1U - end, task->along).pose);
    }
    task->move_cost = MOVE_DETOUR * vehicle->length * task->metre_cost;
    if (!cornu_task_is_in_the_open(task)) {
        task->move_cost = cornu_max(task->move_cost, SLOT_MOVE_COST * task->scale);
    }
    task->rearmost = free_end_of_tolerance(task, -1);
    task->foremost = free_end_of_tolerance(task, 1);
    return true;
}

bool cornu_task_may_go_on(cornu_task *task)
{
    if ((task->failure == CORNU_PLAN_NO_PATH) && (task->scene.work >= task->budget)) {
        task->failure = CORNU_PLAN_OUT_OF_BUDGET;
    }
    return task->failure == CORNU_PLAN_NO_PATH;
}

cornu_waypoint cornu_task_root(const cornu_task *task, uint32_t end, float along)
{
    const cornu_pose goal = {along, 0.0F, 0.0F};
    return (end == CORNU_HEAD) ? task->start
                               : (cornu_waypoint){.pose = goal,
                                                  .cost = cornu_off_goal_cost(task, goal),
                                                  .sense = -1};
}

uint32_t cornu_task_root_places(const cornu_task *task, uint32_t end, float places[3])
{
    uint32_t count = 1U;
    places[0] = task->along;
    if ((end == CORNU_TAIL) && (task->rearmost < (task->along - (USEFUL_SHIFT * task->scale)))) {
        places[count] = task->rearmost;
        count++;
    }
    if ((end == CORNU_TAIL) && (task->foremost > (task->along + (USEFUL_SHIFT * task->scale)))) {
        places[count] = task->foremost;
        count++;
    }
    return count;
}

bool cornu_task_has_slot(const cornu_task *task, uint32_t end)
{
    const cornu_slot_gaps *gaps = &task->slots[end];
    return (gaps->kind != CORNU_LAYOUT_OPEN) &&
           (cornu_min(gaps->ahead, gaps->behind) < task->vehicle->length);
}

float cornu_off_goal_cost(const cornu_task *task, cornu_pose end)
{
    return ((ALONG_COST * cornu_abs(end.x)) + (ACROSS_COST * cornu_abs(end.y))) / task->scale;
}
