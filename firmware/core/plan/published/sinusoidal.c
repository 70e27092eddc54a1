/* The iterated motions of Paromtchik and Laugier, section 3.
 *
 * A motion holds the wheels one way, swings them over along a cosine (6), and holds them the other
 * way, while the speed (7) rises and falls twice. It is as long as the slot allows (10), and steers
 * as hard as the slot's depth (11) and the obstacles allow. Their stepwise searches (12) and (13)
 * are a fixed-point iteration and a bisection here.
 */
#include "plan/published/planners.h"
#include "plan/published/sketch.h"

#define SWING_PIECES 4U /* clothoids fitted to the cosine */
#define MOTION_FIT_ROUNDS 10U
#define ON_MARK 1.0e-3F     /* m */
#define PARALLEL 2.0e-5F    /* rad; delta_theta of (3) */
#define LINE_BISECTIONS 18U /* enough to find the goal's line; contact is found to... */
#define ROUGH_BISECTIONS 8U /* ...this many bits */
#define MOST_MOTIONS 40U
/* Metres sideways in two motions; with less the search has stalled. */
#define LEAST_SIDEWAYS_GAIN 0.002F
#define STEEPEST_START 0.9F /* rad; a start farther round is out of scope */
#define FARTHEST_START 3.0F /* turning radii from the end of the first motion */
#define AMPLITUDES 3U       /* tried for the first motion, from full lock down to half */

typedef struct {
    cornu_sketch sketch;
    bool standstill; /* the wheels are turned between motions, as in the paper; else on the move */
} motion_search;

typedef struct {
    int32_t direction;
    float end;       /* along the goal's line */
    float approach;  /* m driven straight before it, negative in reverse */
    float amplitude; /* phi_max k_phi */
    float bias;      /* curvature added throughout, to end parallel from a start that is not */
    float length;
} motion;

/* Metres that the front axle covers by a time, (5) and (7) integrated. */
static float distance_at(float speed, float duration, float time)
{
    const float rate = 4.0F * CORNU_PI / duration;
    return 0.5F * speed * (time - (cornu_sin(rate * time) / rate));
}

/* The curvatures after each piece of the swing, and the pieces' lengths. The paper's car stands
 * still for an instant in mid-swing. This one may not go below min_speed, which stretches them. */
static float fit_swing(const cornu_task *task, const motion *move, float curvatures[],
                       float lengths[])
{
    const cornu_vehicle *vehicle = task->vehicle;
    const float swing_time = CORNU_PI * vehicle->max_steer / vehicle->max_steer_rate; /* (8) */
    const float front_length = move->length / cornu_cos(move->amplitude);
    const float speed = cornu_min(vehicle->max_speed, front_length / swing_time); /* v' of (9) */
    const float duration = 2.0F * front_length / speed;
    const float step = swing_time / (float)SWING_PIECES;
    float steer = move->amplitude;
    float total = 0.0F;
    for (uint32_t i = 0U; i < SWING_PIECES; i++) {
        const float time = (0.5F * (duration - swing_time)) + (step * (float)i);
        const float next =
            move->amplitude * cornu_cos(CORNU_PI * (float)(i + 1U) / (float)SWING_PIECES);
        const float front =
            distance_at(speed, duration, time + step) - distance_at(speed, duration, time);
        const float bend = cornu_tan(next) / vehicle->wheelbase;
        const float change = bend - (cornu_tan(steer) / vehicle->wheelbase);
        curvatures[i] = move->bias + bend;
        lengths[i] = cornu_max(front * cornu_cos(0.5F * (steer + next)),
                               cornu_abs(change) * task->sharp_ease);
        total += lengths[i];
        steer = next;
    }
    return total;
}

/* Returns false if the motion is too short for its steering. */
static bool draw_motion(motion_search *plan, const motion *move)
{
    cornu_sketch *sketch = &plan->sketch;
    const cornu_task *task = &sketch->task;
    const int32_t direction = move->direction;
    float curvatures[SWING_PIECES];
    float lengths[SWING_PIECES];
    const float swing = fit_swing(task, move, curvatures, lengths);
    const float last = curvatures[SWING_PIECES - 1U];
    const float first = (2.0F * move->bias) - last;
    const bool rolls_in = !plan->standstill || (((float)direction * move->approach) > 0.0F);
    const float ramp_in =
        rolls_in ? (task->sharp_ease * cornu_abs(first - sketch->pen.curvature)) : 0.0F;
    const float ramp_out = plan->standstill ? 0.0F : (task->sharp_ease * cornu_abs(last));
    const float hold = 0.5F * (move->length - swing - (0.5F * (ramp_in + ramp_out)));

    cornu_sketch_steer(sketch, direction, ramp_in, first);
    cornu_sketch_steer(sketch, direction, hold - (0.5F * ramp_in), first);
    for (uint32_t i = 0U; i < SWING_PIECES; i++) {
        cornu_sketch_steer(sketch, direction, lengths[i], curvatures[i]);
    }
    cornu_sketch_steer(sketch, direction, hold - (0.5F * ramp_out), last);
    cornu_sketch_steer(sketch, direction, ramp_out, 0.0F);
    return (2.0F * hold) >= cornu_max(ramp_in, ramp_out);
}

/* Draw the motion from a place, with the length and bias that make it end parallel at its end. */
static bool fit_motion(motion_search *plan, const cornu_pen *from, motion *move)
{
    cornu_sketch *sketch = &plan->sketch;
    const float direction = (float)move->direction;
    sketch->pen = *from;
    if (move->approach != 0.0F) {
        cornu_sketch_line(sketch, move->approach);
    }
    const cornu_pen begin = sketch->pen;
    const float span = direction * (move->end - begin.pose.x);
    move->length = span;
    move->bias = 0.0F;
    for (uint32_t round = 0U;
         (round < MOTION_FIT_ROUNDS) && (move->length > sketch->task.shortest_move); round++) {
        sketch->pen = begin;
        const bool fits = draw_motion(plan, move);
        const cornu_pose reached = sketch->pen.pose;
        const float covered = direction * (reached.x - begin.pose.x);
        if ((cornu_abs(span - covered) <= ON_MARK) && (cornu_abs(reached.heading) <= PARALLEL)) {
            return fits && (cornu_abs(move->bias) <= sketch->task.lock);
        }
        if (!fits || (covered < (0.5F * span))) {
            break;
        }
        const float stretch = 1.0F + ((span - covered) * move->length / (covered * covered));
        move->bias = (move->bias - (direction * reached.heading / move->length)) / stretch;
        move->length *= stretch;
    }
    return false;
}

/* The lateral condition (11), with the look at the corners that follows it in the paper. */
static bool is_admissible(motion_search *plan, const cornu_pen *from, motion *move)
{
    return cornu_task_may_go_on(&plan->sketch.task) && fit_motion(plan, from, move) &&
           ((move->amplitude * plan->sketch.pen.pose.y) <= 0.0F) &&
           (cornu_abs(move->bias +
                      (cornu_tan(move->amplitude) / plan->sketch.task.vehicle->wheelbase)) <=
            (1.0001F * plan->sketch.task.lock)) &&
           cornu_sketch_is_clear(&plan->sketch, from);
}

/* Move one of the motion's numbers from `modest` as far towards `bold` as is admissible, and draw
 * that motion. Returns false if none is. */
static bool stretch(motion_search *plan, const cornu_pen *from, motion *move, float *number,
                    float modest, float bold)
{
    float good = modest;
    float bad = bold;
    *number = bold;
    if (is_admissible(plan, from, move)) {
        return true;
    }
    bool overshoots = true;
    for (uint32_t i = 0U; (i < LINE_BISECTIONS) && (overshoots || (i < ROUGH_BISECTIONS)); i++) {
        *number = 0.5F * (good + bad);
        if (is_admissible(plan, from, move)) {
            good = *number;
        } else {
            bad = *number;
            overshoots = (move->amplitude * plan->sketch.pen.pose.y) > 0.0F;
        }
    }
    *number = good;
    return is_admissible(plan, from, move);
}

/* Step 2: the motion to a place that gains the most depth. */
static bool draw_deepest(motion_search *plan, const cornu_pen *from, int32_t direction, float end)
{
    motion move = {.direction = direction, .end = end};
    if (!fit_motion(plan, from, &move)) {
        return false;
    }
    const float full = -cornu_sign(plan->sketch.pen.pose.y) * plan->sketch.task.vehicle->max_steer;
    return stretch(plan, from, &move, &move.amplitude, 0.0F, full);
}

/* Steps 1 to 4, from the pen. A motion that would finish is also tried to end at the goal. */
static void iterate(motion_search *plan, int32_t first_direction)
{
    cornu_sketch *sketch = &plan->sketch;
    int32_t direction = first_direction;
    float depths[2] = {FLT_MAX, FLT_MAX}; /* left to gain, after the last motion each way */
    for (uint32_t i = 0U; (i < MOST_MOTIONS) && !cornu_sketch_is_in_line(sketch); i++) {
        const cornu_pen from = sketch->pen;
        const bool forward = direction > 0;
        if ((i >= sketch->rank.moves) ||
            !draw_deepest(plan, &from, direction, sketch->lane[forward ? 1U : 0U]) ||
            (cornu_abs(sketch->pen.pose.y) > (depths[i % 2U] - LEAST_SIDEWAYS_GAIN))) {
            return;
        }
        if (cornu_sketch_is_in_line(sketch)) {
            const float ends[2] = {forward ? sketch->task.foremost : sketch->task.rearmost,
                                   sketch->task.along};
            for (uint32_t k = 0U; k < 2U; k++) {
                cornu_sketch_offer(sketch, 0.0F);
                if (!draw_deepest(plan, &from, direction, ends[k])) {
                    return;
                }
            }
            break;
        }
        depths[i % 2U] = cornu_abs(sketch->pen.pose.y);
        direction = -direction;
    }
    cornu_sketch_offer(sketch, 0.0F);
}

/* Change the start location to the farthest from which the first motion is admissible. */
static void iterate_from_better_start(motion_search *plan, float end, float amplitude)
{
    const cornu_task *task = &plan->sketch.task;
    const cornu_pose start = task->start.pose;
    const float to_end = (end - start.x) / cornu_cos(start.heading);
    motion move = {.direction = -1, .end = end, .amplitude = -cornu_sign(start.y) * amplitude};
    if (stretch(plan, &plan->sketch.start, &move, &move.approach, to_end,
                to_end + (FARTHEST_START / task->lock))) {
        iterate(plan, 1);
    }
}

cornu_plan_status cornu_plan_sinusoidal(const cornu_problem *problem,
                                        const cornu_plan_resources *resources, cornu_path *path)
{
    motion_search plan = {.standstill = problem->standstill_steering};
    cornu_sketch *sketch = &plan.sketch;
    if (!cornu_sketch_open(sketch, problem, resources, path)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    if ((sketch->task.slots[CORNU_TAIL].kind == CORNU_LAYOUT_BAY) ||
        (cornu_abs(sketch->start.pose.heading) > STEEPEST_START)) {
        return CORNU_PLAN_OUT_OF_SCOPE;
    }
    for (uint32_t i = 0U; i < AMPLITUDES; i++) {
        const float amplitude =
            problem->vehicle.max_steer * cornu_sample(1.0F, 0.5F, i, AMPLITUDES);
        iterate_from_better_start(&plan, sketch->lane[0], amplitude);
        iterate_from_better_start(&plan, sketch->task.along, amplitude);
    }
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        sketch->pen = sketch->start;
        iterate(&plan, direction);
    }
    return cornu_sketch_status(sketch);
}
