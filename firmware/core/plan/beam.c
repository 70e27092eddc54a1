#include "plan/beam.h"

#define EXIT_PLACE 0U
#define WHEEL_BINS 4U
#define HEADING_BINS 10U
#define STANDSTILL_HEADING_BINS 14U /* the wheels' position is then of no account */
#define LAST_BIN_HEADING 0.33F      /* rad, in the last bin */
#define HEADING_WORTH 0.3F          /* m sideways for each rad, within a bin */
#define RUN_UP_WORTH 0.2F           /* m sideways for each m of room gained for the next move */
#define SWITCH_PLACES 5.0F          /* along a move, at which the steering may turn round */
#define FIRST_SWITCH_PLACES 8.0F /* few moves begin at a root, so they can be tried more finely */
#define ENTRY_STEPS 4U           /* from lock to lock */
#define EXIT_REFINEMENTS 5U
#define STALL_MOVES 6U        /* without progress, after which the slot counts as too tight */
#define LEAST_PROGRESS 0.004F /* m */
#define SHORTEST_SHARE 1.02F  /* of the shortest move, so that rounding leaves it long enough */

/* Leg 0 steers to the side, 1 away from it and 2 back. */
static cornu_leg leg_of(const cornu_task *task, float side, int32_t direction, uint32_t index,
                        float length)
{
    return (cornu_leg){direction, ((index == 1U) ? -side : side) * task->lock, task->sharp_ease,
                       length};
}

float cornu_trail_retrace(const cornu_task *task, const cornu_trail *trail,
                          const cornu_beam_step *step, uint32_t end, cornu_route *route)
{
    const cornu_beam_step *at = step;
    while (at->waypoint.moves > 0U) {
        const cornu_beam_step *parent = &trail->steps[at->parent];
        const uint32_t first = (at->lengths[0] > 0.0F) ? 0U : 1U;
        bool steered = at->entry == parent->waypoint.curvature;
        for (uint32_t i = 3U; i > first; i--) {
            cornu_leg leg =
                leg_of(task, trail->side, at->waypoint.direction, i - 1U, at->lengths[i - 1U]);
            if (!steered && ((i - 1U) == first) && (leg.target == at->entry)) {
                leg.ease = 0.0F;
                steered = true;
            }
            if (leg.length > 0.0F) {
                cornu_route_prepend(route, end, leg);
            }
        }
        if (!steered) {
            cornu_route_prepend(route, end,
                                (cornu_leg){at->waypoint.direction, at->entry, 0.0F, 0.0F});
        }
        at = parent;
    }
    return at->waypoint.pose.x;
}

static void try_final_move(cornu_beam *beam, const cornu_beam_step *step)
{
    cornu_route *route = beam->inward;
    cornu_rank rank = route->rank;
    if (cornu_final_move_find(beam->task, &step->waypoint, &rank, &route->final_move)) {
        cornu_route_begin(route, beam->task->along, rank);
        route->has_final_move = true;
        (void)cornu_trail_retrace(beam->task, &beam->trail, step, CORNU_HEAD, route);
    }
}

static void keep(cornu_beam *beam, uint32_t place, float score, const cornu_beam_step *step)
{
    if (score > beam->scores[place]) {
        beam->scores[place] = score;
        beam->kept[place] = *step;
    }
}

/* How far the circle that the car would drive out on lies from the corner. */
static float exit_score(const cornu_beam *beam, cornu_pose pose, float curvature)
{
    const cornu_task *task = beam->task;
    const float to_steer = task->standstill ? 0.0F : (task->lock - curvature);
    const cornu_point centre = {0.5F * task->sharp_ease * to_steer * to_steer / task->lock,
                                1.0F / task->lock};
    const cornu_point apart =
        cornu_between(beam->corner, cornu_to_world(cornu_axes_of(pose), centre));
    return cornu_dot(apart, apart);
}

static uint32_t bin_of(float share, uint32_t bins)
{
    return (uint32_t)((float)bins * cornu_clamp(share, 0.0F, 0.999F));
}

/* A pose in the slot, mirrored so that more is better in y and in heading. */
static cornu_pose progress_of(const cornu_beam *beam, cornu_pose pose)
{
    if (beam->inward != NULL) {
        return (cornu_pose){pose.x, -cornu_abs(pose.y), -cornu_abs(pose.heading)};
    }
    const cornu_point place = cornu_to_local(beam->axes, (cornu_point){pose.x, pose.y});
    return (cornu_pose){place.x, beam->trail.side * place.y,
                        beam->trail.side * (pose.heading - beam->heading)};
}

static void offer(cornu_beam *beam, const cornu_beam_step *step)
{
    const cornu_task *task = beam->task;
    const cornu_waypoint *waypoint = &step->waypoint;
    const cornu_pose pose = progress_of(beam, waypoint->pose);
    const float curvature = beam->trail.side * waypoint->curvature;
    const float steepness = cornu_abs(pose.heading) / LAST_BIN_HEADING;
    const uint32_t bin =
        task->standstill
            ? bin_of(steepness, STANDSTILL_HEADING_BINS)
            : ((bin_of(0.5F - (0.5F * curvature / task->lock), WHEEL_BINS) * HEADING_BINS) +
               bin_of(steepness, HEADING_BINS));
    keep(beam, 1U + bin,
         pose.y + (HEADING_WORTH * pose.heading) +
             (RUN_UP_WORTH * (float)waypoint->direction * pose.x),
         step);
    if (beam->inward != NULL) {
        try_final_move(beam, step);
    } else if (waypoint->direction < 0) {
        keep(beam, EXIT_PLACE, exit_score(beam, pose, curvature), step);
    } else {
        /* only a move in reverse is followed by the way out */
    }
}

/* A step taken `length` further on one of its legs. */
static cornu_beam_step driven(const cornu_beam *beam, const cornu_beam_step *from,
                              int32_t direction, uint32_t index, float length)
{
    const cornu_leg leg = leg_of(beam->task, beam->trail.side, direction, index, length);
    cornu_beam_step step = *from;
    cornu_legs_follow(beam->task, &step.waypoint, &leg, 1U);
    step.lengths[index] = length;
    return step;
}

/* Drive a leg to contact, offer that, and return how far it was. */
static float run_to_contact(cornu_beam *beam, const cornu_beam_step *from, int32_t direction,
                            uint32_t index)
{
    const float before = from->lengths[0] + from->lengths[1];
    const cornu_leg leg = leg_of(beam->task, beam->trail.side, direction, index,
                                 cornu_max(beam->longest - before, 0.0F));
    const float reach = cornu_leg_reach(beam->task, &from->waypoint, &leg);
    if ((reach > 0.0F) && ((before + reach) >= (SHORTEST_SHARE * beam->task->shortest_move))) {
        const cornu_beam_step step = driven(beam, from, direction, index, reach);
        offer(beam, &step);
    }
    return reach;
}

static cornu_beam_step moving_off(const cornu_beam *beam, uint32_t parent, float entry)
{
    cornu_beam_step step = {
        .waypoint = beam->trail.steps[parent].waypoint, .entry = entry, .parent = parent};
    step.waypoint.cost += beam->task->swing_cost * cornu_abs(entry - step.waypoint.curvature);
    step.waypoint.curvature = entry;
    return step;
}

static bool can_move_off(cornu_beam *beam, const cornu_beam_step *step)
{
    return cornu_tyres_can_turn(&beam->task->scene, step->waypoint.pose,
                                beam->trail.steps[step->parent].waypoint.curvature, step->entry);
}

/* All moves that begin with `from`'s first leg as it stands. */
static void steer_away(cornu_beam *beam, const cornu_beam_step *from, int32_t direction,
                       float spacing)
{
    const float reach = run_to_contact(beam, from, direction, 1U);
    const bool may_stop_short =
        (beam->inward != NULL) && (beam->trail.steps[from->parent].waypoint.moves == 0U);
    const bool steers_back = !beam->task->standstill;
    for (uint32_t i = 1U;
         (may_stop_short || steers_back) && ((((float)i + 0.3F) * spacing) < reach); i++) {
        const cornu_beam_step step = driven(beam, from, direction, 1U, (float)i * spacing);
        if (steers_back) {
            (void)run_to_contact(beam, &step, direction, 2U);
        }
        if (may_stop_short) {
            try_final_move(beam, &step);
        }
    }
}

static void make_moves(cornu_beam *beam, uint32_t parent, int32_t direction)
{
    cornu_task *task = beam->task;
    const cornu_waypoint *from = &beam->trail.steps[parent].waypoint;
    const float towards = beam->trail.side * task->lock;
    const cornu_leg straight = cornu_leg_towards(task, from, direction, 0.0F, beam->longest);
    const cornu_beam_step step =
        moving_off(beam, parent, task->standstill ? towards : from->curvature);
    const bool steerable = can_move_off(beam, &step);
    const float reach = steerable ? run_to_contact(beam, &step, direction, 0U) : 0.0F;
    const float room = cornu_max(cornu_leg_reach(task, from, &straight), reach);
    const float spacing = cornu_max(
        room / ((task->standstill || (from->moves == 0U)) ? FIRST_SWITCH_PLACES : SWITCH_PLACES),
        task->shortest_move);
    if (steerable) {
        steer_away(beam, &step, direction, spacing);
    }
    for (uint32_t i = 1U; (((float)i + 0.3F) * spacing) < reach; i++) {
        const cornu_beam_step further = driven(beam, &step, direction, 0U, (float)i * spacing);
        steer_away(beam, &further, direction, spacing);
    }
    for (uint32_t i = 1U; task->standstill && (i <= ENTRY_STEPS); i++) {
        const cornu_beam_step turned =
            moving_off(beam, parent, towards * (1.0F - (2.0F * (float)i / (float)ENTRY_STEPS)));
        if (can_move_off(beam, &turned)) {
            steer_away(beam, &turned, direction, spacing);
        }
    }
}

/* A move again, with one of its two switches a little earlier or later. */
static void vary(cornu_beam *beam, const cornu_beam_step *move, uint32_t index, float by)
{
    const int32_t direction = move->waypoint.direction;
    const uint32_t last = ((move->lengths[2] > 0.0F) || (index == 1U)) ? 2U : 1U;
    const bool ends_there =
        (index == 1U) && (move->lengths[2] == 0.0F) && ((by > 0.0F) || beam->task->standstill);
    if (ends_there || ((move->lengths[index] + by) < 0.0F)) {
        return;
    }
    cornu_beam_step step = moving_off(beam, move->parent, move->entry);
    for (uint32_t i = 0U; i < last; i++) {
        const float length = move->lengths[i] + ((i == index) ? by : 0.0F);
        const cornu_leg leg = leg_of(beam->task, beam->trail.side, direction, i, length);
        const bool known_clear = (i < index) || ((i == index) && (by < 0.0F));
        if (!known_clear && !cornu_legs_are_clear(beam->task, &step.waypoint, &leg, 1U)) {
            return;
        }
        step = driven(beam, &step, direction, i, length);
    }
    (void)run_to_contact(beam, &step, direction, last);
}

static void refine(cornu_beam *beam, uint32_t place, uint32_t rounds)
{
    float share = 0.5F / SWITCH_PLACES;
    for (uint32_t round = 0U; (round < rounds) && (beam->scores[place] > -FLT_MAX); round++) {
        const cornu_beam_step move = beam->kept[place];
        const float before = beam->scores[place];
        for (uint32_t i = 0U; i < 4U; i++) {
            vary(beam, &move, i / 2U, (((i % 2U) == 0U) ? share : -share) * move.waypoint.run);
        }
        share *= (beam->scores[place] > before) ? 0.7F : 0.5F;
    }
}

static void add_to_trail(cornu_beam *beam, const cornu_beam_step *step)
{
    if (beam->trail.count >= beam->capacity) {
        beam->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return;
    }
    beam->trail.steps[beam->trail.count] = *step;
    beam->trail.count++;
    const cornu_pose pose = progress_of(beam, step->waypoint.pose);
    for (uint32_t i = 0U; i < 2U; i++) {
        const float progress = pose.y + ((float)i * beam->task->vehicle->wheelbase * pose.heading);
        if (progress > (beam->records[i] + (LEAST_PROGRESS * beam->task->scale))) {
            beam->records[i] = progress;
            beam->record_moves = step->waypoint.moves;
        }
    }
}

/* Of several roots, the one with the longest run serves for the others; but a move in reverse is
 * often cut short by the kerb, so the goal itself is tried too. */
static bool is_worth_leaving(const cornu_beam *beam, uint32_t index, int32_t direction)
{
    const cornu_waypoint *from = &beam->trail.steps[index].waypoint;
    if (from->moves > 0U) {
        return from->direction != direction;
    }
    return (beam->farthest_roots[(direction > 0) ? 0U : 1U] == index) ||
           ((direction < 0) && (index == 0U));
}

const cornu_beam_step *cornu_beam_try(cornu_beam *beam, uint32_t first, uint32_t last,
                                      int32_t direction)
{
    for (uint32_t i = 0U; i < CORNU_BEAM_PLACES; i++) {
        beam->scores[i] = -FLT_MAX;
    }
    for (uint32_t i = first; (i < last) && cornu_task_may_go_on(beam->task); i++) {
        if (is_worth_leaving(beam, i, direction)) {
            make_moves(beam, i, direction);
        }
    }
    refine(beam, EXIT_PLACE, EXIT_REFINEMENTS);
    return (beam->scores[EXIT_PLACE] > -FLT_MAX) ? &beam->kept[EXIT_PLACE] : NULL;
}

/* A waypoint is of no use beside one that has turned more and yet keeps its tail farther out. */
static void drop_dominated(cornu_beam *beam)
{
    const uint32_t bins = beam->task->standstill ? STANDSTILL_HEADING_BINS : HEADING_BINS;
    float best = -FLT_MAX;
    for (uint32_t place = CORNU_BEAM_PLACES - 1U; place > EXIT_PLACE; place--) {
        best = ((place % bins) == 0U) ? -FLT_MAX : best;
        if (beam->scores[place] > -FLT_MAX) {
            const float heading = progress_of(beam, beam->kept[place].waypoint.pose).heading;
            const float score = beam->scores[place] -
                                ((HEADING_WORTH + beam->task->vehicle->rear_overhang) * heading);
            beam->scores[place] = (score > best) ? beam->scores[place] : -FLT_MAX;
            best = cornu_max(best, score);
        }
    }
}

void cornu_beam_keep(cornu_beam *beam, bool refined)
{
    if (beam->inward == NULL) {
        drop_dominated(beam);
    }
    for (uint32_t i = EXIT_PLACE + 1U; refined && (i < CORNU_BEAM_PLACES); i++) {
        refine(beam, i, 1U);
    }
    for (uint32_t i = 0U; i < CORNU_BEAM_PLACES; i++) {
        if (beam->scores[i] > -FLT_MAX) {
            add_to_trail(beam, &beam->kept[i]);
        }
    }
}

bool cornu_beam_may_go_on(cornu_beam *beam, uint32_t moves)
{
    return (moves <= CORNU_BEAM_LEVELS) && (moves <= (beam->record_moves + STALL_MOVES)) &&
           cornu_task_may_go_on(beam->task);
}

bool cornu_beam_begin(cornu_beam *beam, cornu_task *task, uint32_t end, float side, float longest)
{
    float places[3];
    const uint32_t roots = cornu_task_root_places(task, end, places);
    const cornu_pose root = cornu_task_root(task, end, task->along).pose;
    const uint32_t room = cornu_arena_room(&task->arena, sizeof(cornu_beam_step),
                                           2U * (CORNU_BEAM_LEVELS + 1U) * CORNU_BEAM_PLACES);
    if (room < (CORNU_BEAM_PLACES + roots)) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return false;
    }
    cornu_beam_step *steps = cornu_arena_take(&task->arena, 0U);
    *beam = (cornu_beam){.task = task,
                         .trail = {.steps = steps, .count = roots, .side = side},
                         .capacity = room - CORNU_BEAM_PLACES,
                         .longest = longest,
                         .axes = cornu_axes_of(root),
                         .heading = root.heading,
                         .kept = &steps[room - CORNU_BEAM_PLACES],
                         .records = {-FLT_MAX, -FLT_MAX}};
    for (uint32_t i = 0U; i < roots; i++) {
        steps[i] = (cornu_beam_step){.waypoint = cornu_task_root(task, end, places[i])};
        if (places[i] != places[0]) {
            beam->farthest_roots[(places[i] < places[0]) ? 0U : 1U] = i;
        }
    }
    return true;
}
