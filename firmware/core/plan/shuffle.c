#include "plan/shuffle.h"

#define WHEEL_BINS 9U
#define MIXES 5U
#define PLACES (2U * WHEEL_BINS * MIXES)
#define SWITCH_PLACES 6U /* along a move, at which the steering may turn round */
#define ENTRY_STEPS 4U   /* from lock to lock */
#define MOST_LEVELS 60U
#define STALL_LEVELS 6U       /* without progress, after which the slot counts as too tight */
#define LEAST_PROGRESS 0.004F /* m */
#define PAST_THE_CORNER 0.1F  /* m */
#define NEAR_ALONG 1.5F       /* car lengths from the goal within which a landing is tried */
#define INSIDE_ACROSS                                                                              \
    0.6F                    /* car widths from the goal's line within which the car is in the slot \
                             */
#define INSIDE_HEADING 0.7F /* rad */

/* Progress is that of a point this many wheelbases ahead of the rear axle. */
static const float mixes[MIXES] = {3.0F, 0.8F, 0.35F, 0.15F, 0.0F};

typedef struct {
    cornu_task *task;
    cornu_route *route; /* when shuffling in, else NULL */
    cornu_axes axes;    /* of the slot */
    float heading;
    float side;
    float longest; /* m for one move */
    cornu_shuffle_step *steps;
    uint32_t count;
    uint32_t capacity;
    cornu_shuffle_step *kept; /* PLACES of them */
    float scores[PLACES];
    float record[MIXES]; /* the best scores so far */
    uint32_t stalled;
} beam;

/* Leg 0 steers to the side, 1 away from it and 2 back. */
static cornu_leg leg_of(const cornu_task *task, float side, int32_t direction, uint32_t index,
                        float length)
{
    return (cornu_leg){direction, ((index == 1U) ? -side : side) * task->lock, task->sharp_ease,
                       length};
}

float cornu_shuffle_retrace(const cornu_task *task, const cornu_shuffle *shuffle, uint32_t step,
                            uint32_t end, cornu_route *route)
{
    const cornu_shuffle_step *at = &shuffle->steps[step];
    while (at->stance.moves > 0U) {
        const cornu_shuffle_step *parent = &shuffle->steps[at->parent];
        const int32_t direction = at->stance.direction;
        float entry = at->entry;
        bool steered = entry == parent->stance.curvature;
        uint32_t first = 0U;
        while (at->lengths[first] == 0.0F) {
            first++;
        }
        for (uint32_t i = 3U; i > first; i--) {
            cornu_leg leg = leg_of(task, shuffle->side, direction, i - 1U, at->lengths[i - 1U]);
            if (((i - 1U) == first) && !steered && (leg.target == entry)) {
                leg.ease = 0.0F;
                steered = true;
            }
            if (leg.length > 0.0F) {
                cornu_route_prepend(route, end, leg);
            }
        }
        if (!steered) {
            cornu_route_prepend(route, end, (cornu_leg){direction, entry, 0.0F, 0.0F});
        }
        at = parent;
    }
    return at->stance.pose.x;
}

static void try_landing(beam *search, const cornu_shuffle_step *step)
{
    cornu_route *route = search->route;
    cornu_rank rank = route->rank;
    if (cornu_landing_find(search->task, &step->stance, &rank, &route->landing)) {
        const cornu_shuffle trail = {.steps = search->steps, .side = search->side};
        search->steps[search->count] = *step; /* the spare place */
        cornu_route_begin(route, search->task->along, rank);
        route->lands = true;
        (void)cornu_shuffle_retrace(search->task, &trail, search->count, CORNU_HEAD, route);
    }
}

/* Keep a step in each place where it is the best so far. */
static void offer(beam *search, const cornu_shuffle_step *step)
{
    const cornu_task *task = search->task;
    const cornu_stance *stance = &step->stance;
    if (stance->run < (2.0F * CORNU_SHORTEST_MOVE)) {
        return;
    }
    float across = search->side *
                   cornu_to_local(search->axes, (cornu_point){stance->pose.x, stance->pose.y}).y;
    float heading = search->side * (stance->pose.heading - search->heading);
    if (search->route != NULL) {
        try_landing(search, step);
        across = -cornu_abs(across);
        heading = -cornu_abs(heading);
    }
    const float wheels =
        cornu_clamp(0.5F - (0.5F * search->side * stance->curvature / task->lock), 0.0F, 1.0F);
    const uint32_t bin =
        task->standstill ? 0U : (uint32_t)(0.5F + (wheels * (float)(WHEEL_BINS - 1U)));
    const uint32_t first = (((stance->direction > 0) ? WHEEL_BINS : 0U) + bin) * MIXES;
    for (uint32_t i = 0U; i < MIXES; i++) {
        const float score = across + (mixes[i] * task->vehicle->wheelbase * heading);
        if (score > search->scores[first + i]) {
            search->scores[first + i] = score;
            search->kept[first + i] = *step;
        }
    }
}

/* A step taken `length` further on one of its legs. */
static cornu_shuffle_step driven(const beam *search, const cornu_shuffle_step *from,
                                 int32_t direction, uint32_t index, float length)
{
    const cornu_leg leg = leg_of(search->task, search->side, direction, index, length);
    cornu_shuffle_step step = *from;
    cornu_legs_follow(search->task, &step.stance, &leg, 1U);
    step.lengths[index] = length;
    return step;
}

/* Drive a leg to contact, offer that, and return how far it was. */
static float run_to_contact(beam *search, const cornu_shuffle_step *from, int32_t direction,
                            uint32_t index)
{
    const float left = search->longest - (from->lengths[0] + from->lengths[1]);
    const cornu_leg leg =
        leg_of(search->task, search->side, direction, index, cornu_max(left, 0.0F));
    const float reach = cornu_leg_reach(search->task, &from->stance, &leg);
    if (reach > 0.0F) {
        const cornu_shuffle_step step = driven(search, from, direction, index, reach);
        offer(search, &step);
    }
    return reach;
}

/* All moves that begin with `from`'s first leg as it stands. */
static void steer_away(beam *search, const cornu_shuffle_step *from, int32_t direction,
                       float spacing)
{
    const float reach = run_to_contact(search, from, direction, 1U);
    for (uint32_t i = 1U; (((float)i + 0.3F) * spacing) < reach; i++) {
        const cornu_shuffle_step step = driven(search, from, direction, 1U, (float)i * spacing);
        if (!search->task->standstill) {
            (void)run_to_contact(search, &step, direction, 2U);
        }
        if ((search->route != NULL) && (step.stance.moves == 1U)) {
            try_landing(search, &step);
        }
    }
}

static void make_moves(beam *search, uint32_t parent, int32_t direction)
{
    cornu_task *task = search->task;
    cornu_shuffle_step step = {
        search->steps[parent].stance, 0.0F, {0.0F, 0.0F, 0.0F}, (uint16_t)parent};
    const cornu_leg straight =
        cornu_leg_towards(task, &step.stance, direction, 0.0F, search->longest);
    const float room = cornu_leg_reach(task, &step.stance, &straight);
    step.entry = task->standstill ? (search->side * task->lock) : step.stance.curvature;
    step.stance.curvature = step.entry;
    const float reach = run_to_contact(search, &step, direction, 0U);
    const uint32_t places = task->standstill ? (2U * SWITCH_PLACES) : SWITCH_PLACES;
    const float spacing = cornu_max(cornu_max(room, reach) / (float)places, CORNU_SHORTEST_MOVE);
    steer_away(search, &step, direction, spacing);
    for (uint32_t i = 1U; (((float)i + 0.3F) * spacing) < reach; i++) {
        const cornu_shuffle_step further = driven(search, &step, direction, 0U, (float)i * spacing);
        steer_away(search, &further, direction, spacing);
    }
    for (uint32_t i = 1U; task->standstill && (i <= ENTRY_STEPS); i++) {
        step.entry = search->side * task->lock * (1.0F - (2.0F * (float)i / (float)ENTRY_STEPS));
        step.stance.curvature = step.entry;
        steer_away(search, &step, direction, spacing);
    }
}

static bool is_kept_twice(const beam *search, uint32_t place)
{
    if ((place % MIXES) == 0U) {
        return false;
    }
    const cornu_pose *own = &search->kept[place].stance.pose;
    const cornu_pose *before = &search->kept[place - 1U].stance.pose;
    return (own->y == before->y) && (own->heading == before->heading);
}

/* Add the level after the one that begins at `first`. With `only` not 0, only that direction is
 * driven. Returns false when there is no use in going on. */
static bool add_level(beam *search, uint32_t first, int32_t only)
{
    const uint32_t last = search->count;
    for (uint32_t i = 0U; i < PLACES; i++) {
        search->scores[i] = -FLT_MAX;
    }
    for (uint32_t i = first; (i < last) && cornu_task_may_go_on(search->task); i++) {
        for (int32_t direction = -1; direction <= 1; direction += 2) {
            if ((direction != search->steps[i].stance.direction) && (direction != -only)) {
                make_moves(search, i, direction);
            }
        }
    }
    search->stalled++;
    for (uint32_t i = 0U; i < PLACES; i++) {
        if ((search->scores[i] == -FLT_MAX) || is_kept_twice(search, i)) {
            continue;
        }
        if ((search->count + 1U) >= search->capacity) {
            search->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
            return false;
        }
        search->steps[search->count] = search->kept[i];
        search->count++;
        if (search->scores[i] > (search->record[i % MIXES] + LEAST_PROGRESS)) {
            search->record[i % MIXES] = search->scores[i];
            search->stalled = 0U;
        }
    }
    return (search->count > last) && (search->stalled < STALL_LEVELS) &&
           cornu_task_may_go_on(search->task);
}

/* The steps take what is left of `arena`, and the beam's own memory its top. */
static bool begin(beam *search, cornu_task *task, uint32_t end, float side, float longest)
{
    float places[3];
    const uint32_t roots = cornu_task_root_places(task, end, places);
    const cornu_pose slot = cornu_task_root(task, end, task->along).pose;
    const uint32_t room =
        cornu_arena_room(&task->arena, sizeof(cornu_shuffle_step), (MOST_LEVELS + 2U) * PLACES);
    if (room <= (PLACES + roots)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    *search = (beam){.task = task,
                     .axes = cornu_axes_of(slot),
                     .heading = slot.heading,
                     .side = side,
                     .longest = longest,
                     .steps = cornu_arena_take(&task->arena, 0U),
                     .count = roots,
                     .capacity = room - PLACES};
    search->kept = &search->steps[search->capacity];
    for (uint32_t i = 0U; i < MIXES; i++) {
        search->record[i] = -FLT_MAX;
    }
    for (uint32_t i = 0U; i < roots; i++) {
        search->steps[i] = (cornu_shuffle_step){.stance = cornu_task_root(task, end, places[i]),
                                                .parent = (uint16_t)i};
    }
    return true;
}

static float longest_move(const cornu_task *task, uint32_t end)
{
    return task->berths[end].ahead + task->berths[end].behind + (0.25F * task->vehicle->length);
}

bool cornu_can_drive_out(cornu_task *task, uint32_t end, const cornu_stance *from)
{
    const cornu_body *body = &task->scene.body;
    const cornu_berth *berth = &task->berths[end];
    const float longest = longest_move(task, end);
    cornu_leg leg = cornu_leg_towards(task, from, 1, berth->side * task->lock, longest);
    leg.length = cornu_leg_reach(task, from, &leg);
    const cornu_pose slot = cornu_task_root(task, end, task->along).pose;
    const cornu_pose reached = cornu_pose_relative(slot, cornu_leg_end(task, from, &leg).pose);
    const cornu_point corner = cornu_to_world(
        cornu_axes_of(reached), (cornu_point){body->front, -berth->side * body->half_width});
    return (corner.x > (body->front + berth->ahead + PAST_THE_CORNER)) || (leg.length == longest);
}

void cornu_shuffle_out(cornu_task *task, uint32_t end, uint32_t most_moves, cornu_shuffle *shuffle)
{
    beam search;
    shuffle->exit_count = 0U;
    if (!begin(&search, task, end, task->berths[end].side, longest_move(task, end))) {
        return;
    }
    uint32_t first = 0U;
    for (uint32_t level = 0U;; level++) {
        const uint32_t last = search.count;
        for (uint32_t i = first; (i < last) && (shuffle->exit_count < CORNU_MAX_EXITS); i++) {
            if ((search.steps[i].stance.direction <= 0) &&
                cornu_can_drive_out(task, end, &search.steps[i].stance)) {
                shuffle->exits[shuffle->exit_count] = (uint16_t)i;
                shuffle->exit_count++;
            }
        }
        if ((shuffle->exit_count > 0U) || (level >= most_moves) || (level >= MOST_LEVELS) ||
            !add_level(&search, first, ((level + 1U) == most_moves) ? -1 : 0)) {
            break;
        }
        first = last;
    }
    shuffle->side = search.side;
    shuffle->steps = cornu_arena_take(&task->arena, search.count * sizeof(cornu_shuffle_step));
}

static void shuffle_in_towards(cornu_task *task, cornu_route *route, float side,
                               uint32_t most_levels)
{
    beam search;
    if (!begin(&search, task, CORNU_HEAD, side, 0.75F * task->vehicle->length)) {
        return;
    }
    search.route = route;
    search.axes = cornu_axes_of((cornu_pose){0.0F, 0.0F, 0.0F});
    search.heading = 0.0F;
    try_landing(&search, &search.steps[0]);
    uint32_t first = 0U;
    for (uint32_t level = 1U; (level < route->rank.moves) && (level <= most_levels); level++) {
        const uint32_t last = search.count;
        if (!add_level(&search, first, 0)) {
            break;
        }
        first = last;
    }
}

bool cornu_start_is_inside(const cornu_task *task)
{
    const cornu_pose start = task->start.pose;
    return (cornu_abs(start.x) < (task->tolerance.along + (0.5F * task->vehicle->length))) &&
           (cornu_abs(start.y) < (INSIDE_ACROSS * task->vehicle->width)) &&
           (cornu_abs(start.heading) < INSIDE_HEADING);
}

void cornu_shuffle_in(cornu_task *task, cornu_route *route)
{
    const cornu_pose start = task->start.pose;
    if (cornu_hypot(start.x, start.y) >
        (task->tolerance.along + (NEAR_ALONG * task->vehicle->length))) {
        return;
    }
    const bool inside = cornu_start_is_inside(task);
    const float side = -cornu_sign(start.y + (task->vehicle->wheelbase * start.heading));
    shuffle_in_towards(task, route, side, inside ? MOST_LEVELS : 0U);
    shuffle_in_towards(task, route, -side, inside ? 1U : 0U);
}
