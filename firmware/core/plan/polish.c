#include "plan/polish.h"

#include "plan/path_cost.h"

#define POLISH_WORK 5000U /* bounds the effort on long routes */
#define POLISH_ROUNDS 3U
#define STEERING_ROUNDS 2U /* finer steps in the steering save only hundredths of a second */
#define STEP_DECAY 0.4F
#define MOST_REPEATS 6U
#define LEAST_SAVING 0.02F /* s */
#define LENGTH_STEP 0.32F  /* m, in the first round */
#define PEAK_STEP 0.16F    /* of the lock */
#define EASE_STEP 0.8F     /* of the ease */
#define LEAST_PEAK 0.3F    /* of the lock */
#define POLISHED_LEGS 10U  /* at each end, nearest the closure, whose halts may move */
#define RESHAPED_LEGS 3U   /* and whose steering may change; deeper ones have no room */

typedef enum {
    PARAMETER_LENGTH,    /* of a leg */
    PARAMETER_HALT,      /* the place of the halt before a leg, or of the root */
    PARAMETER_EASE,      /* of a leg */
    PARAMETER_TARGET,    /* of a leg */
    PARAMETER_TURN_EASE, /* of the closure, at one end */
    PARAMETER_TURN_PEAK,
    PARAMETER_SHAPE, /* of the connection, with gentler turns: the line may be in their way */
    PARAMETER_ALONG,
    PARAMETER_ACROSS
} parameter;

typedef struct {
    cornu_task *task;
    cornu_route *route;
    cornu_path *path;
    cornu_rank best;
    uint32_t deadline;
    cornu_move_memory memory;
} polisher;

/* All that a step in one parameter can change. */
typedef struct {
    cornu_leg legs[2];
    cornu_connection connection;
    cornu_final_move final_move;
    float along;
} setting;

static bool improves(polisher *polish)
{
    cornu_pose last;
    if (!cornu_route_trace(polish->task, polish->route, polish->path, &last)) {
        return false;
    }
    cornu_rank rank = cornu_path_cost(polish->task, polish->path);
    rank.cost += cornu_off_goal_cost(polish->task, last);
    const float limit = (rank.moves < polish->best.moves)
                            ? FLT_MAX
                            : (polish->best.cost - (rank.cost + LEAST_SAVING));
    if ((rank.moves > polish->best.moves) || (limit <= 0.0F)) {
        return false;
    }
    const float proximity =
        cornu_proximity_cost_again(polish->task, polish->path, last, limit, &polish->memory);
    if (proximity == FLT_MAX) {
        return false;
    }
    polish->best = (cornu_rank){rank.moves, rank.cost + proximity};
    return true;
}

/* Returns whether the value changed. */
static bool shift(float *value, float by, float low, float high)
{
    const float before = *value;
    *value = cornu_clamp(before + by, low, high);
    return *value != before;
}

static bool shift_ease(const cornu_task *task, float *ease, float step)
{
    const float factor = 1.0F + (EASE_STEP * cornu_abs(step));
    const float wanted = (step > 0.0F) ? (*ease * factor) : (*ease / factor);
    return shift(ease, wanted - *ease, task->sharp_ease, task->gentle_ease);
}

static bool is_root_leg(const cornu_route *route, uint32_t index)
{
    return (index == 0U) || (index == route->count[CORNU_HEAD]);
}

/* Lengthen both legs at a halt, so that what follows stays nearly where it was. */
static bool shift_halt(const cornu_task *task, cornu_route *route, uint32_t index, float by)
{
    cornu_leg *leg = &route->legs[index];
    if (index == route->count[CORNU_HEAD]) {
        const float before = route->along;
        return shift(&route->along, -(float)leg->direction * by, task->rearmost, task->foremost) &&
               shift(&leg->length, (float)leg->direction * (before - route->along), 0.0F, FLT_MAX);
    }
    return (index > 0U) && (route->legs[index - 1U].direction != leg->direction) &&
           shift(&route->legs[index - 1U].length, by, 0.0F, FLT_MAX) &&
           shift(&leg->length, by, 0.0F, FLT_MAX);
}

/* A longer clothoid begins earlier and ends later, so that the car turns as far as before. */
static bool shift_leg_ease(const cornu_task *task, cornu_route *route, uint32_t index, float step)
{
    cornu_leg *leg = &route->legs[index];
    const bool root = is_root_leg(route, index);
    const float at_root = (index < route->count[CORNU_HEAD]) ? task->start.curvature : 0.0F;
    const float swing = cornu_abs(leg->target - (root ? at_root : route->legs[index - 1U].target));
    const float before = leg->ease;
    if ((swing == 0.0F) || !shift_ease(task, &leg->ease, step)) {
        return false;
    }
    const float longer = 0.5F * swing * (leg->ease - before);
    (void)shift(&leg->length, longer, 0.0F, FLT_MAX);
    if (!root && (route->legs[index - 1U].direction == leg->direction)) {
        (void)shift(&route->legs[index - 1U].length, -longer, 0.0F, FLT_MAX);
    }
    return true;
}

static bool shift_target(const cornu_task *task, cornu_leg *leg, float step)
{
    float peak = cornu_abs(leg->target);
    if ((peak == 0.0F) ||
        !shift(&peak, -step * PEAK_STEP * task->lock, LEAST_PEAK * task->lock, task->lock)) {
        return false;
    }
    leg->length *= cornu_abs(leg->target) / peak;
    leg->target = cornu_sign(leg->target) * peak;
    return true;
}

static bool shift_turn_ease(const cornu_task *task, cornu_route *route, uint32_t end, float step)
{
    bool *standstill = route->has_final_move ? &route->final_move.standstill
                                             : &route->connection.turns[end].steers_before;
    if (*standstill && (step < 0.0F)) {
        *standstill = false;
        return true;
    }
    return shift_ease(
        task, route->has_final_move ? &route->final_move.ease : &route->connection.turns[end].ease,
        step);
}

static bool reshape(const cornu_task *task, cornu_route *route, cornu_connection_shape shape,
                    float step)
{
    cornu_connection *connection = &route->connection;
    if (route->has_final_move || (connection->shape == CORNU_CONNECTION_ONE_TURN) ||
        (step < 0.0F)) {
        return false;
    }
    connection->shape = shape;
    const bool head = shift_ease(task, &connection->turns[CORNU_HEAD].ease, step);
    const bool tail = shift_ease(task, &connection->turns[CORNU_TAIL].ease, step);
    return head || tail;
}

/* `index` is a leg, an end or a shape; `step` is 1 or -1 in the first round. */
static bool step_parameter(const cornu_task *task, cornu_route *route, parameter which,
                           uint32_t index, float step)
{
    switch (which) {
    case PARAMETER_LENGTH:
        return shift(&route->legs[index].length, step * LENGTH_STEP * task->scale, 0.0F, FLT_MAX);
    case PARAMETER_HALT:
        /* Halts are planned at contact, so they can only draw back. */
        return (step > 0.0F) &&
               shift_halt(task, route, index, -0.5F * step * LENGTH_STEP * task->scale);
    case PARAMETER_EASE:
        return shift_leg_ease(task, route, index, step);
    case PARAMETER_TARGET:
        return shift_target(task, &route->legs[index], step);
    case PARAMETER_TURN_EASE:
        return shift_turn_ease(task, route, index, step);
    case PARAMETER_TURN_PEAK:
        return !route->has_final_move &&
               shift(&route->connection.turns[index].peak, -step * PEAK_STEP * task->lock,
                     LEAST_PEAK * task->lock, task->lock);
    case PARAMETER_SHAPE:
        return reshape(task, route, (cornu_connection_shape)index, step);
    case PARAMETER_ALONG:
        return shift(route->has_final_move ? &route->final_move.along : &route->along,
                     0.5F * step * LENGTH_STEP * task->scale, task->rearmost, task->foremost);
    default:
        return route->has_final_move &&
               shift(&route->final_move.across, 0.25F * step * task->tolerance.across,
                     -task->tolerance.across, task->tolerance.across);
    }
}

static bool try_step(polisher *polish, parameter which, uint32_t index, float step)
{
    cornu_route *route = polish->route;
    cornu_leg *legs = &route->legs[(index > 0U) ? (index - 1U) : 0U];
    const setting before = {{legs[0], legs[1]}, route->connection, route->final_move, route->along};
    if ((polish->task->scene.work < polish->deadline) &&
        step_parameter(polish->task, route, which, index, step) && improves(polish)) {
        return true;
    }
    legs[0] = before.legs[0];
    legs[1] = before.legs[1];
    route->connection = before.connection;
    route->final_move = before.final_move;
    route->along = before.along;
    return false;
}

/* Step a parameter for as long as that helps: one way, or else the other. */
static void tune(polisher *polish, parameter which, uint32_t index, float step)
{
    for (uint32_t way = 0U; way < 2U; way++) {
        uint32_t repeats = 0U;
        while ((repeats < MOST_REPEATS) &&
               try_step(polish, which, index, (way == 0U) ? step : -step)) {
            repeats++;
        }
        if (repeats > 0U) {
            return;
        }
    }
}

static void tune_legs(polisher *polish, parameter which, float step)
{
    const uint32_t *count = polish->route->count;
    const uint32_t most = (which == PARAMETER_HALT) ? POLISHED_LEGS : RESHAPED_LEGS;
    uint32_t first = 0U;
    for (uint32_t end = 0U; end < 2U; end++) {
        for (uint32_t i = 0U; (i < count[end]) && (i < most); i++) {
            tune(polish, which, (first + count[end]) - (1U + i), step);
        }
        first += count[end];
    }
}

static void tune_closure(polisher *polish, parameter which, float step)
{
    const cornu_route *route = polish->route;
    tune(polish, which, CORNU_HEAD, step);
    if (!route->has_final_move && (route->connection.shape != CORNU_CONNECTION_ONE_TURN)) {
        tune(polish, which, CORNU_TAIL, step);
    }
}

static void tune_lengths(polisher *polish, float step)
{
    tune(polish, PARAMETER_ALONG, 0U, step);
    tune_legs(polish, PARAMETER_HALT, step);
    tune_legs(polish, PARAMETER_LENGTH, step);
}

static void tune_steering(polisher *polish, float step, bool may_reshape)
{
    tune_closure(polish, PARAMETER_TURN_EASE, step);
    for (uint32_t shape = 0U; may_reshape && (shape < (uint32_t)CORNU_CONNECTION_ONE_TURN);
         shape++) {
        tune(polish, PARAMETER_SHAPE, shape, step);
    }
    tune_legs(polish, PARAMETER_EASE, step);
    tune_closure(polish, PARAMETER_TURN_PEAK, step);
    tune_legs(polish, PARAMETER_TARGET, step);
    tune(polish, PARAMETER_ACROSS, 0U, step);
}

void cornu_route_polish(cornu_task *task, cornu_route *route, cornu_path *scratch)
{
    polisher polish = {
        task, route, scratch, {UINT32_MAX, FLT_MAX}, task->scene.work + POLISH_WORK, {.count = 0U}};
    if (!improves(&polish)) {
        return;
    }
    float step = 1.0F;
    for (uint32_t round = 0U; round < POLISH_ROUNDS; round++) {
        tune_lengths(&polish, step);
        if (round < STEERING_ROUNDS) {
            tune_steering(&polish, step, round == 0U);
        }
        step *= STEP_DECAY;
    }
}
