/* Each step goes one cell in a priority direction, and then to the neighbour that is farthest from
 * the obstacles. The paper's priority is along the road, or out of a steep bay. In a short parallel
 * slot that rule never turns the car far enough to drive out, so there the first priority is to
 * turn, and a sideways neighbour counts as near only if it is very near. */
#include "plan/published/ridge.h"

#define HEADING_STEP (CORNU_TWO_PI / (float)CORNU_TABLES_HEADINGS)
#define SIDEWAYS_CELLS 0.1F /* cells for each step of heading, inside a parallel slot */
#define BETTER 0.02F        /* cells; a smaller gain is the tables' rounding */
#define FASTEST_POINT 2.0F  /* no point of the body moves faster than this times the axle */
#define MOST_TURNS 30U      /* steps of heading, inside a parallel slot */

/* An edge is the overlap of two half lines, which end at these axes' origins. */
typedef struct {
    cornu_axes axes;
    float heading;
    float length;
} placed_edge;

typedef struct {
    cornu_task *task;
    const cornu_distance_tables *tables;
    placed_edge *edges;
    cornu_ridge *ridge;
    uint32_t goal_count; /* tau_g grows down from the top of the ridge, and tau_s up from 0 */
    bool fits;
} ridge_tracer;

/* (27). Both half lines contain the edge, so the farther is the better bound on it. */
static float distance_at(ridge_tracer *trace, cornu_pose pose)
{
    const cornu_body *body = &trace->task->scene.body;
    const float radius = cornu_hypot(cornu_max(body->front, -body->rear), body->half_width);
    float least = (float)UINT8_MAX * trace->tables->unit;
    for (uint32_t i = 0U; i < trace->task->scene.edge_count; i++) {
        const placed_edge *edge = &trace->edges[i];
        const cornu_point at = cornu_to_local(edge->axes, (cornu_point){pose.x, pose.y});
        const float apart = cornu_max(cornu_max(at.x, -at.x - edge->length), cornu_abs(at.y));
        if ((apart - radius) < (FASTEST_POINT * least)) {
            const float heading = pose.heading - edge->heading;
            const cornu_pose from_b = {at.x, at.y, heading};
            const cornu_pose from_a = {-at.x - edge->length, -at.y, heading + CORNU_PI};
            const float to_b = cornu_distance_to_half_line(trace->tables, from_b);
            if (to_b < least) {
                least = cornu_min(
                    least, cornu_max(to_b, cornu_distance_to_half_line(trace->tables, from_a)));
            }
        }
    }
    trace->task->scene.work += 1U + (trace->task->scene.edge_count / 4U);
    return least;
}

static cornu_pose moved(cornu_pose pose, cornu_pose step, float times)
{
    return (cornu_pose){pose.x + (times * step.x), pose.y + (times * step.y),
                        pose.heading + (times * step.heading)};
}

static cornu_pose *last_pose(const ridge_tracer *trace, uint32_t end)
{
    return &trace->ridge->poses[(end == CORNU_HEAD) ? (trace->ridge->count - 1U)
                                                    : (CORNU_RIDGE_POSES - trace->goal_count)];
}

static void extend(ridge_tracer *trace, uint32_t end, cornu_pose pose)
{
    trace->fits = trace->fits && ((trace->ridge->count + trace->goal_count) < CORNU_RIDGE_POSES) &&
                  cornu_task_may_go_on(trace->task);
    if (trace->fits) {
        *((end == CORNU_HEAD) ? &trace->ridge->count : &trace->goal_count) += 1U;
        *last_pose(trace, end) = pose;
    }
}

/* Take a step, and then the best of the neighbours that two other steps lead to. */
static void climb(ridge_tracer *trace, uint32_t end, cornu_pose priority, cornu_pose one,
                  cornu_pose other)
{
    const cornu_pose ahead = moved(*last_pose(trace, end), priority, 1.0F);
    cornu_pose best = ahead;
    float farthest = distance_at(trace, ahead) + (BETTER * trace->tables->cell);
    for (int32_t i = -1; i <= 1; i++) {
        for (int32_t k = -1; k <= 1; k++) {
            const cornu_pose near = moved(moved(ahead, one, (float)i), other, (float)k);
            const float distance = ((i == 0) && (k == 0)) ? 0.0F : distance_at(trace, near);
            if (distance > farthest) {
                farthest = distance;
                best = near;
            }
        }
    }
    extend(trace, end, best);
}

/* Step 3 of IV-B: one cell along a line, free to move across it and to turn. */
static void climb_along(ridge_tracer *trace, uint32_t end, cornu_point axis)
{
    const float cell = trace->tables->cell;
    climb(trace, end, (cornu_pose){cell * axis.x, cell * axis.y, 0.0F},
          (cornu_pose){-cell * axis.y, cell * axis.x, 0.0F},
          (cornu_pose){0.0F, 0.0F, HEADING_STEP});
}

static float station(const ridge_tracer *trace, uint32_t end, cornu_point axis)
{
    const cornu_pose *pose = last_pose(trace, end);
    return cornu_dot(axis, (cornu_point){pose->x, pose->y});
}

static void climb_to(ridge_tracer *trace, uint32_t end, cornu_point axis, float wanted)
{
    while (trace->fits && (station(trace, end, axis) < (wanted - (0.5F * trace->tables->cell)))) {
        climb_along(trace, end, axis);
    }
}

/* Out of a slot: by half a car, and then for as long as that leads away from the obstacles. */
static void climb_out(ridge_tracer *trace, cornu_point out)
{
    climb_to(trace, CORNU_TAIL, out,
             station(trace, CORNU_TAIL, out) + (0.5F * trace->task->vehicle->length));
    float before = -FLT_MAX;
    float distance = distance_at(trace, *last_pose(trace, CORNU_TAIL));
    while (trace->fits && (distance > (before + (BETTER * trace->tables->cell)))) {
        climb_along(trace, CORNU_TAIL, out);
        before = distance;
        distance = distance_at(trace, *last_pose(trace, CORNU_TAIL));
    }
}

static bool can_drive_out(ridge_tracer *trace)
{
    const cornu_segment line = {1, 0.5F * trace->task->vehicle->length, 0.0F, 0.0F, 0.0F};
    return cornu_segments_are_clear(&trace->task->scene, *last_pose(trace, CORNU_TAIL), &line, 1U);
}

static void leave_parallel_slot(ridge_tracer *trace, const cornu_slot_gaps *gaps)
{
    const float cell = trace->tables->cell;
    const float length = trace->task->vehicle->length;
    for (uint32_t i = 0U; (i < MOST_TURNS) && !can_drive_out(trace); i++) {
        climb(trace, CORNU_TAIL, (cornu_pose){0.0F, 0.0F, gaps->side * HEADING_STEP},
              (cornu_pose){0.5F * cell, 0.0F, 0.0F},
              (cornu_pose){0.0F, SIDEWAYS_CELLS * cell, 0.0F});
    }
    climb_out(trace, cornu_unit(last_pose(trace, CORNU_TAIL)->heading));
    const float past_the_slot = cornu_min(gaps->ahead, length) + (1.5F * length);
    climb_to(trace, CORNU_TAIL, (cornu_point){1.0F, 0.0F},
             cornu_max(past_the_slot, trace->task->start.pose.x));
}

static void join_straight(ridge_tracer *trace)
{
    const cornu_pose from = *last_pose(trace, CORNU_HEAD);
    const cornu_pose to = *last_pose(trace, CORNU_TAIL);
    const cornu_pose gap = {to.x - from.x, to.y - from.y, cornu_wrap(to.heading - from.heading)};
    const float steps = cornu_max(cornu_hypot(gap.x, gap.y) / trace->tables->cell,
                                  cornu_abs(gap.heading) / HEADING_STEP);
    for (uint32_t i = 1U; trace->fits && ((float)i < steps); i++) {
        extend(trace, CORNU_HEAD, moved(from, gap, (float)i / steps));
    }
}

/* The connecting piece tau_c turns the car along the line (43), where both sides of the road are
 * equally far. Climbing finds that line on any road. Parts that overlap are not cut short as in
 * (36): step 2 skips what it does not need, and a car that is already in the slot may need them. */
static void join_on_road(ridge_tracer *trace, cornu_point road)
{
    const float cell = trace->tables->cell;
    const cornu_pose across = {-cell * road.y, cell * road.x, 0.0F};
    const cornu_pose fixed = {0.0F, 0.0F, 0.0F};
    const float turn =
        cornu_wrap(last_pose(trace, CORNU_TAIL)->heading - last_pose(trace, CORNU_HEAD)->heading);
    const cornu_pose step = {0.0F, 0.0F, cornu_sign(turn) * HEADING_STEP};
    for (uint32_t i = 1U; ((float)i * HEADING_STEP) < cornu_abs(turn); i++) {
        climb(trace, CORNU_HEAD, step, across, fixed);
    }
    join_straight(trace);
}

static bool place_edges(ridge_tracer *trace)
{
    const cornu_scene *scene = &trace->task->scene;
    for (uint32_t i = 0U; (trace->edges != NULL) && (i < scene->edge_count); i++) {
        const cornu_edge edge = scene->edges[i];
        const cornu_point along = cornu_between(edge.a, edge.b);
        const float heading = cornu_atan2(along.y, along.x);
        trace->edges[i] =
            (placed_edge){{edge.b, cornu_unit(heading)}, heading, cornu_hypot(along.x, along.y)};
    }
    return trace->edges != NULL;
}

bool cornu_ridge_trace(cornu_task *task, const cornu_distance_tables *tables, cornu_ridge *ridge)
{
    cornu_arena borrowed = task->arena;
    placed_edge *edges = cornu_arena_take(&borrowed, task->scene.edge_count * sizeof(placed_edge));
    ridge_tracer trace = {task, tables, edges, ridge, 0U, true};
    if (!place_edges(&trace)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    const cornu_slot_gaps *gaps = &task->slots[CORNU_TAIL];
    cornu_point road = {1.0F, 0.0F};
    ridge->count = 1U;
    ridge->poses[0] = task->start.pose;
    trace.goal_count = 1U;
    *last_pose(&trace, CORNU_TAIL) = (cornu_pose){task->along, 0.0F, 0.0F};

    if (gaps->kind == CORNU_LAYOUT_BAY) {
        climb_out(&trace, (cornu_point){gaps->side, 0.0F});
        road = cornu_unit(task->start.pose.heading);
    } else {
        leave_parallel_slot(&trace, gaps);
    }
    const float way =
        cornu_sign(station(&trace, CORNU_TAIL, road) - station(&trace, CORNU_HEAD, road));
    road = (cornu_point){way * road.x, way * road.y};
    climb_to(&trace, CORNU_HEAD, road, station(&trace, CORNU_TAIL, road));
    join_on_road(&trace, road);
    for (uint32_t i = trace.goal_count; i > 0U; i--) { /* (37) */
        ridge->poses[ridge->count] = ridge->poses[CORNU_RIDGE_POSES - i];
        ridge->count++;
    }
    return cornu_task_may_go_on(task);
}
