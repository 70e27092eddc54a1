/* The restricted manoeuvres of Gomez-Bravo et al.: two arcs that only shift the car sideways (8),
 * and an arc between lines that only turns it (13).
 *
 * The place is measured, its collision-free set follows in closed form, and manoeuvres from all
 * over the set are smoothed. Smoothing moves a path a little, so the sweep has the last word.
 */
#include "plan/published/aim.h"
#include "plan/published/planners.h"
#include "plan/published/restricted_sets.h"
#include "plan/published/spline.h"

#define SMOOTHING_EASES 3U
#define ARC_END_PLACES 4U /* in the slot, at which the arcs may end */
#define FIRST_RADII 2U    /* the tightest, and half-way to the widest */
#define SECOND_RADII 6U   /* from the shortest manoeuvre to that of least swing */
#define LANE_PLACES 12U   /* as ARC_END_PLACES, where no corner is in the way */
#define SIDESTEPS 8U      /* before a diagonal manoeuvre that has no room from the start's lane */
#define SIDESTEP 0.075F   /* rad of heading, for each */
#define WIDEST 4.0F       /* turning radii, where nothing else bounds an arc */
#define STEEPEST_FOR_ARCS 1.0F /* rad; farther round, two arcs are no way in */
#define LEAST_DIAGONAL 0.05F   /* rad; less is no diagonal manoeuvre */

/* The scene is mirrored so that the car leaves forwards and to the left. */
typedef struct {
    cornu_pose frame;
    cornu_point mirror;
} view;

static cornu_point mirrored(const view *seen, cornu_point point)
{
    return (cornu_point){seen->mirror.x * point.x, seen->mirror.y * point.y};
}

static cornu_box mirrored_box(const view *seen, cornu_box box)
{
    const cornu_point low = mirrored(seen, box.low);
    return cornu_box_with((cornu_box){low, low}, mirrored(seen, box.high));
}

/* The box round the obstacles in a window. With none, low is the window's high and high its low. */
static cornu_box obstacles_in(const cornu_sketch *sketch, const view *seen, cornu_box window)
{
    const cornu_scene *scene = &sketch->task.scene;
    const cornu_box found = cornu_edges_within(seen->frame, mirrored_box(seen, window),
                                               scene->edges, scene->edge_count);
    return (found.low.x <= found.high.x) ? mirrored_box(seen, found)
                                         : (cornu_box){window.high, window.low};
}

static cornu_leaving_car leaving_car(const cornu_task *task, int32_t direction)
{
    const cornu_body *body = &task->scene.body;
    const bool reverses_in = direction < 0;
    return (cornu_leaving_car){task->vehicle->width, reverses_in ? body->front : -body->rear,
                               reverses_in ? -body->rear : body->front, 1.0F / task->lock};
}

static void draw_one_bend(cornu_sketch *sketch, const void *form, float heading)
{
    cornu_bend_draw(sketch, form, heading);
}

static void draw_two_bends(cornu_sketch *sketch, const void *form, float heading)
{
    const cornu_bend *bends = form;
    cornu_bend_draw(sketch, &bends[0], heading);
    cornu_bend_draw(sketch, &bends[1], 0.0F);
}

/* The radii are the rear axle's, in the order driven. */
static void try_shift(cornu_sketch *sketch, int32_t direction, float ease, float place,
                      const float radii[2])
{
    cornu_bend bends[2];
    const cornu_aim aim = {draw_two_bends, bends, true, place};
    for (uint32_t which = 0U; which < CORNU_JUNCTIONS; which++) {
        cornu_junction junction;
        if (cornu_aim_junction(sketch, &aim, radii, which, &junction) &&
            (junction.directions[0] == direction) && (junction.directions[1] == direction)) {
            bends[0] = cornu_bend_of(direction, radii[0], ease,
                                     junction.heading - sketch->pen.pose.heading);
            bends[1] = cornu_bend_of(direction, radii[1], ease, junction.heading);
            cornu_aim_two_turns(sketch, &aim, junction.heading, 0.0F);
        }
    }
}

/* Fig. 8 for a car parked at the goal, less the margin. Returns false if no corner lies between
 * the goal's line and the start's. */
static bool measure_parallel(const cornu_sketch *sketch, int32_t direction,
                             cornu_parallel_place *place)
{
    const cornu_task *task = &sketch->task;
    const float margin = task->scene.margin.wanted;
    const float half = task->scene.body.half_width;
    const float length = task->vehicle->length;
    const float shift = cornu_abs(task->start.pose.y);
    const view seen = {{0.0F, 0.0F, 0.0F}, {(float)-direction, cornu_sign(task->start.pose.y)}};
    place->car = leaving_car(task, direction);
    const float face =
        (seen.mirror.x * sketch->lane[(direction < 0) ? 1U : 0U]) + place->car.leading + margin;
    const cornu_box ahead = {{face, -half}, {face + (0.5F * length), shift - half}};
    const cornu_box road = {{face - length, shift + half}, {face + length, shift + length}};
    const float height = obstacles_in(sketch, &seen, ahead).high.y + half;
    place->shift = shift;
    place->wall = (obstacles_in(sketch, &seen, road).low.y + half) - margin;

    /* The margin counts along the line from the corner to the first arc's centre. */
    place->corner = (cornu_point){0.0F, height};
    const cornu_point inward = {cornu_parallel_least_length(place),
                                (place->car.radius + half) - height};
    const float share = margin / cornu_hypot(inward.x, inward.y);
    place->corner = (cornu_point){face - (share * inward.x), height + (share * inward.y)};
    return (height > 0.0F) && (place->corner.y > 0.0F) && ((height + margin) < shift);
}

/* Manoeuvres from the dark area of Fig. 10, to end at `end`. */
static void try_set(cornu_sketch *sketch, const cornu_parallel_place *place, int32_t direction,
                    float ease, float end)
{
    const float half = sketch->task.scene.body.half_width;
    const float widest = WIDEST * place->car.radius;
    const cornu_radii firsts = cornu_parallel_first_radii(place);
    for (uint32_t i = 0U; i < FIRST_RADII; i++) {
        const float most = cornu_clamp(firsts.most, firsts.least, widest);
        const float first = cornu_sample(firsts.least, most, i, FIRST_RADII + 1U);
        const cornu_parallel_extremes set = cornu_parallel_extremes_of(place, first);
        const float least = set.shortest.second;
        const float last = cornu_min(set.least_swing.second, cornu_max(widest, 2.0F * least));
        for (uint32_t k = 0U; (k < SECOND_RADII) && (least <= last); k++) {
            const float radii[2] = {cornu_sample(least, last, k, SECOND_RADII) + half,
                                    first - half};
            try_shift(sketch, direction, ease, end, radii);
        }
    }
}

/* Returns false if the slot is shorter than (17). */
static bool park_parallel(cornu_sketch *sketch, int32_t direction, float ease)
{
    const cornu_task *task = &sketch->task;
    cornu_parallel_place place;
    if (!measure_parallel(sketch, direction, &place)) {
        for (uint32_t i = 0U; i < (2U * LANE_PLACES); i++) {
            const float radius = ((i < LANE_PLACES) ? 1.0F : WIDEST) / task->lock;
            const float radii[2] = {radius, radius};
            try_shift(sketch, direction, ease,
                      cornu_sample(sketch->lane[0], sketch->lane[1], i % LANE_PLACES, LANE_PLACES),
                      radii);
        }
        return true;
    }
    const float outward = (float)-direction;
    const float deepest = outward * sketch->lane[(direction < 0) ? 0U : 1U];
    const float shallowest = place.corner.x - cornu_parallel_least_length(&place);
    const float ramp = 0.5F * ease * task->lock; /* by which the spline outlasts its arc */
    const float last = cornu_min(shallowest - ramp, outward * task->along);
    for (uint32_t i = 0U; (i < ARC_END_PLACES) && (last >= deepest); i++) {
        const float end = cornu_sample(deepest, last, i, ARC_END_PLACES);
        cornu_parallel_place from_end = place;
        from_end.corner.x -= end + ramp;
        try_set(sketch, &from_end, direction, ease, outward * end);
    }
    return shallowest >= deepest;
}

/* Fig. 14 from the pen's lane, less the margin. */
static cornu_diagonal_place measure_diagonal(const cornu_sketch *sketch, int32_t direction)
{
    const cornu_task *task = &sketch->task;
    const float half = task->scene.body.half_width;
    const float length = task->vehicle->length;
    const cornu_pose deepest = cornu_pose_relative(
        sketch->pen.pose, (cornu_pose){sketch->lane[(direction < 0) ? 0U : 1U], 0.0F, 0.0F});
    const view seen = {sketch->pen.pose, {1.0F, cornu_sign((float)-direction * deepest.heading)}};
    const cornu_box road = {{deepest.x - length, half}, {deepest.x + length, 2.0F * length}};
    cornu_diagonal_place place = {leaving_car(task, direction), cornu_abs(deepest.heading), 0.0F,
                                  obstacles_in(sketch, &seen, road).low.y + half};
    const cornu_point turn = cornu_unit(place.angle);
    place.wall -= task->scene.margin.wanted;
    place.depth =
        (place.car.trailing * turn.y) - (seen.mirror.y * deepest.y) - (half * (1.0F - turn.x));
    return place;
}

static void park_diagonal(cornu_sketch *sketch, int32_t direction, float ease)
{
    const cornu_diagonal_place place = measure_diagonal(sketch, direction);
    const cornu_radii set = cornu_diagonal_radii(&place);
    const float most = cornu_min(set.most, WIDEST * place.car.radius);
    for (uint32_t i = 0U; (i < SECOND_RADII) && (set.least <= most); i++) {
        const float radius =
            cornu_sample(set.least, most, i, SECOND_RADII) + sketch->task.scene.body.half_width;
        const cornu_bend bend = cornu_bend_of(direction, radius, ease, place.angle);
        cornu_aim_one_turn(sketch, draw_one_bend, &bend);
    }
}

/* The paper's bounds leave out the neighbours' corners. Where those are in the way, its other
 * manoeuvre first shifts the car to a lane with more room. */
static void park_diagonal_after_shift(cornu_sketch *sketch, float ease)
{
    const float heading = sketch->start.pose.heading;
    for (uint32_t i = 0U; i < (4U * SIDESTEPS); i++) {
        const uint32_t steps = 1U + (i / 4U);
        const float angle = (((i % 2U) == 0U) ? SIDESTEP : -SIDESTEP) * (float)steps;
        const cornu_bend bend =
            cornu_bend_of(((i % 4U) < 2U) ? 1 : -1, 1.0F / sketch->task.lock, ease, angle);
        sketch->pen = sketch->start;
        cornu_sketch_line(sketch, 0.0F);
        cornu_bend_draw(sketch, &bend, heading + angle);
        cornu_bend_draw(sketch, &bend, heading);
        if (cornu_sketch_is_clear(sketch, &sketch->start)) {
            park_diagonal(sketch, (sketch->task.slots[CORNU_TAIL].side > 0.0F) ? -1 : 1, ease);
        }
    }
    sketch->pen = sketch->start;
}

cornu_plan_status cornu_plan_restricted(const cornu_problem *problem,
                                        const cornu_plan_resources *resources, cornu_path *path)
{
    cornu_sketch sketch;
    if (!cornu_sketch_open(&sketch, problem, resources, path)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    const cornu_task *task = &sketch.task;
    const cornu_slot_layout kind = task->slots[CORNU_TAIL].kind;
    const float angle = cornu_abs(task->start.pose.heading);
    const bool diagonal = (kind != CORNU_LAYOUT_PARALLEL) && (angle > LEAST_DIAGONAL);
    bool in_scope = diagonal;
    cornu_sketch_offer(&sketch, 0.0F); /* a line alone may do */
    sketch.pen = sketch.start;
    for (uint32_t i = 0U; i < (2U * SMOOTHING_EASES); i++) {
        const int32_t direction = (i < SMOOTHING_EASES) ? -1 : 1;
        const float ease =
            cornu_sample(task->gentle_ease, task->sharp_ease, i % SMOOTHING_EASES, SMOOTHING_EASES);
        if (angle < STEEPEST_FOR_ARCS) {
            in_scope = park_parallel(&sketch, direction, ease) || in_scope;
        }
        if (diagonal) {
            park_diagonal(&sketch, direction, ease);
        }
    }
    if (diagonal && (kind == CORNU_LAYOUT_BAY) && (path->count == 0U)) {
        park_diagonal_after_shift(&sketch, 0.5F * (task->gentle_ease + task->sharp_ease));
        park_diagonal_after_shift(&sketch, task->sharp_ease);
    }
    return (in_scope || (path->count > 0U)) ? cornu_sketch_status(&sketch)
                                            : CORNU_PLAN_OUT_OF_SCOPE;
}
