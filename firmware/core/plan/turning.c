#include "plan/turning.h"

#include "plan/pull_away.h"

#define WHEEL_BINS 3U
#define BIN_PLACES 8U
#define PLACES (WHEEL_BINS * BIN_PLACES)
#define MOST_LEVELS 40U
#define MOST_STEPS 2000U
#define MOST_PULL_AWAY_LEGS 8U
#define LONGEST_LEAD 1.8F       /* car lengths driven straight before turning */
#define BAY_LEAD_SPACING 0.05F  /* car lengths between the places at which turning may begin */
#define OPEN_LEAD_SPACING 0.15F /* the same outside a bay */
#define SAME_SPOT 0.1F          /* car lengths */
#define DETOUR_SHARE 0.01F      /* a metre driven counts against a move as so much of one turned */
#define LEAST_GAIN 0.004F       /* rad in STALL_LEVELS moves; with less, the car is wedged */
#define STALL_LEVELS 4U
#define EARLY_SWITCHES 3U /* places before contact at which the steering may turn round */
#define LATE_TURNS 3U     /* places on a first leg at which the turn may begin */
#define ASIDE_WORTH 2.0F  /* rad for each car length that the car has moved along the aisle */
#define NEARLY_ROUND 0.1F /* rad that the last move may leave for a connection to make up */

typedef struct {
    cornu_task *task;
    cornu_turning *turning;
    cornu_turning_step *steps;
    uint32_t count;
    uint32_t capacity;
    uint32_t lead_ins; /* the first steps, which come before any turning in earnest */
    float spin;        /* +1 to turn anticlockwise */
    float target;      /* the heading to reach */
    cornu_point far_end;
    bool sidesteps;
    cornu_point aside;        /* rad that a metre this way is worth, where the car sidesteps */
    cornu_turning_step *kept; /* PLACES of them */
    float scores[PLACES];
    float exit_costs[2][CORNU_TURNING_EXITS];
} turner;

static float still_to_turn(const turner *turn, const cornu_waypoint *at)
{
    return turn->spin * (turn->target - at->pose.heading);
}

static float progress_of(const turner *turn, const cornu_waypoint *at)
{
    return cornu_dot(turn->aside, (cornu_point){at->pose.x, at->pose.y}) - still_to_turn(turn, at);
}

/* The curvature that turns the car the wanted way. */
static float inward(const turner *turn, int32_t direction)
{
    return turn->spin * (float)direction * turn->task->lock;
}

static cornu_turning_step step_from(const turner *turn, uint32_t parent)
{
    return (cornu_turning_step){.waypoint = turn->steps[parent].waypoint, .parent = parent};
}

/* A step taken further by one of its legs. */
static cornu_turning_step driven(const turner *turn, cornu_turning_step step, uint32_t index,
                                 cornu_leg leg)
{
    step.legs[index] = leg;
    step.waypoint = cornu_leg_end(turn->task, &step.waypoint, &leg);
    return step;
}

static bool add(turner *turn, const cornu_turning_step *step)
{
    if (turn->count >= turn->capacity) {
        if (turn->capacity < MOST_STEPS) {
            turn->task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        }
        return false;
    }
    turn->steps[turn->count] = *step;
    turn->count++;
    return true;
}

static void add_pull_away(turner *turn, uint32_t parent, int32_t direction)
{
    const uint32_t straight = cornu_straight_ray((float)direction);
    const uint32_t ray = (inward(turn, direction) > 0.0F) ? (straight - 1U) : (straight + 1U);
    uint32_t at = parent;
    for (uint32_t i = 0U; i < MOST_PULL_AWAY_LEGS; i++) {
        const cornu_waypoint *from = &turn->steps[at].waypoint;
        const uint32_t halvings = cornu_pull_away_halvings(turn->task, from, ray);
        if (halvings == 0U) {
            return;
        }
        const cornu_turning_step step = driven(
            turn, step_from(turn, at), 0U, cornu_pull_away_leg(turn->task, from, ray, halvings));
        if (!add(turn, &step)) {
            return;
        }
        at = turn->count - 1U;
    }
}

/* Turning may begin after a straight line either way, and after pulling away from a kerb. */
static void add_lead_ins(turner *turn, bool in_bay)
{
    cornu_task *task = turn->task;
    const cornu_waypoint *root = &turn->steps[0].waypoint;
    const float spacing = (in_bay ? BAY_LEAD_SPACING : OPEN_LEAD_SPACING) * task->vehicle->length;
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        cornu_leg line = cornu_ray_leg(task, root, cornu_straight_ray((float)direction));
        line.length = LONGEST_LEAD * task->vehicle->length;
        const float reach = cornu_leg_reach(task, root, &line);
        for (uint32_t i = 1U; ((float)i * spacing) <= reach; i++) {
            line.length = (float)i * spacing;
            const cornu_turning_step step = driven(turn, step_from(turn, 0U), 0U, line);
            (void)add(turn, &step);
        }
    }
    const uint32_t lines = in_bay ? 1U : turn->count;
    for (uint32_t i = 0U; i < lines; i += 3U) {
        for (int32_t direction = -1; direction <= 1; direction += 2) {
            add_pull_away(turn, i, direction);
        }
    }
    turn->lead_ins = turn->count;
}

/* Keep a step in place of a worse one on the same spot, or else of its bin's worst. */
static void offer(turner *turn, const cornu_turning_step *step)
{
    const cornu_task *task = turn->task;
    const cornu_waypoint *at = &step->waypoint;
    if (at->run < task->shortest_move) {
        return;
    }
    const float wheels = task->standstill ? 0.0F : (at->curvature / task->lock);
    const uint32_t bin = (uint32_t)cornu_clamp(0.5F * (float)WHEEL_BINS * (1.0F + wheels), 0.0F,
                                               (float)WHEEL_BINS - 1.0F);
    const uint32_t first = task->standstill ? 0U : (bin * BIN_PLACES);
    const uint32_t last = task->standstill ? PLACES : (first + BIN_PLACES);
    const float detour = (at->cost / task->metre_cost) +
                         cornu_hypot(turn->far_end.x - at->pose.x, turn->far_end.y - at->pose.y);
    const float score = progress_of(turn, at) - (DETOUR_SHARE * task->lock * detour);
    uint32_t place = first;
    for (uint32_t i = first; i < last; i++) {
        const cornu_pose *other = &turn->kept[i].waypoint.pose;
        if ((turn->scores[i] > -FLT_MAX) &&
            (cornu_hypot(other->x - at->pose.x, other->y - at->pose.y) <
             (SAME_SPOT * task->vehicle->length))) {
            place = i;
            break;
        }
        place = (turn->scores[i] < turn->scores[place]) ? i : place;
    }
    if (score > turn->scores[place]) {
        turn->scores[place] = score;
        turn->kept[place] = *step;
    }
}

/* The cheapest exits are kept, the best of them first. */
static void add_exit(turner *turn, uint32_t index, const cornu_leg *last_move)
{
    const cornu_task *task = turn->task;
    const cornu_waypoint round = cornu_leg_end(task, &turn->steps[index].waypoint, last_move);
    const cornu_point left =
        cornu_between((cornu_point){round.pose.x, round.pose.y}, turn->far_end);
    const uint32_t way = (last_move->direction > 0) ? 0U : 1U;
    uint32_t *exits = turn->turning->exits[way];
    uint32_t *count = &turn->turning->exit_count[way];
    float *costs = turn->exit_costs[way];
    const float cost = round.cost + (task->move_cost * (float)round.moves) +
                       (task->metre_cost * cornu_hypot(left.x, left.y));
    uint32_t place = *count;
    *count = cornu_fewer(*count + 1U, CORNU_TURNING_EXITS);
    while ((place > 0U) && (cost < costs[place - 1U])) {
        if (place < CORNU_TURNING_EXITS) {
            exits[place] = exits[place - 1U];
            costs[place] = costs[place - 1U];
        }
        place--;
    }
    if (place < CORNU_TURNING_EXITS) {
        exits[place] = index;
        costs[place] = cost;
    }
}

/* Offer a turn that runs to contact. A car that may not steer at standstill does best to begin
 * turning the wheels round before the halt, and to finish after it. */
static void offer_turn(turner *turn, const cornu_turning_step *from, cornu_leg to_contact)
{
    cornu_task *task = turn->task;
    const float ramp = task->sharp_ease * task->lock;
    for (uint32_t i = 0U;
         (to_contact.length > 0.0F) && (i <= (task->standstill ? 0U : EARLY_SWITCHES)); i++) {
        cornu_leg leg = to_contact;
        leg.length -= 0.5F * (float)i * cornu_min(ramp, 0.6F * to_contact.length);
        cornu_turning_step step = driven(turn, *from, 1U, leg);
        if (i > 0U) {
            cornu_leg back = {leg.direction, -leg.target, task->sharp_ease,
                              (float)i * 2.0F * ramp / (float)EARLY_SWITCHES};
            back.length = cornu_leg_reach(task, &step.waypoint, &back);
            step = driven(turn, step, 2U, back);
        }
        offer(turn, &step);
    }
}

/* The turn that would leave the car nearly round. */
static cornu_leg whole_turn(const turner *turn, const cornu_waypoint *from, int32_t direction)
{
    const float angle = cornu_max(still_to_turn(turn, from) - NEARLY_ROUND, 0.0F);
    cornu_leg leg = cornu_leg_towards(turn->task, from, direction, inward(turn, direction), 0.0F);
    leg.length =
        (angle / turn->task->lock) + (0.5F * leg.ease * cornu_abs(leg.target - from->curvature));
    return leg;
}

/* Between the neighbours of a bay, the car must first move aside to have room to turn. */
static void turn_after(turner *turn, uint32_t parent, cornu_leg first)
{
    cornu_task *task = turn->task;
    const cornu_turning_step from = step_from(turn, parent);
    const float reach = cornu_leg_reach(task, &from.waypoint, &first);
    for (uint32_t i = 1U; (reach > 0.0F) && (i <= LATE_TURNS); i++) {
        cornu_leg part = first;
        part.length = reach * (float)i / ((float)LATE_TURNS + 0.5F);
        const cornu_turning_step step = driven(turn, from, 0U, part);
        cornu_leg leg = whole_turn(turn, &step.waypoint, first.direction);
        leg.length = cornu_leg_reach(task, &step.waypoint, &leg);
        offer_turn(turn, &step, leg);
    }
}

static void make_moves(turner *turn, uint32_t parent, int32_t direction)
{
    cornu_task *task = turn->task;
    const cornu_turning_step from = step_from(turn, parent);
    cornu_leg leg = whole_turn(turn, &from.waypoint, direction);
    const float reach = cornu_leg_reach(task, &from.waypoint, &leg);
    if (reach >= leg.length) {
        add_exit(turn, parent, &leg);
        return;
    }
    leg.length = reach;
    offer_turn(turn, &from, leg);
    if (turn->sidesteps) {
        const float length = task->vehicle->length;
        turn_after(turn, parent,
                   cornu_leg_towards(task, &from.waypoint, direction, -leg.target, length));
        turn_after(turn, parent, cornu_leg_towards(task, &from.waypoint, direction, 0.0F, length));
    }
}

/* Add the steps that end move number `moves`. Returns the least that any has still to turn. */
static float add_level(turner *turn, uint32_t moves, uint32_t first, uint32_t last,
                       int32_t direction, cornu_rank rival)
{
    for (uint32_t i = 0U; i < PLACES; i++) {
        turn->scores[i] = -FLT_MAX;
    }
    for (uint32_t i = (moves <= 3U) ? 0U : first; i < last; i++) {
        const cornu_waypoint *from = &turn->steps[i].waypoint;
        const bool halts = from->direction != direction;
        const cornu_rank least = {
            moves,
            from->cost + (turn->task->metre_cost * still_to_turn(turn, from) / turn->task->lock)};
        if ((halts || (i < turn->lead_ins)) && ((from->moves + (halts ? 1U : 0U)) == moves) &&
            cornu_rank_beats(turn->task, least, rival)) {
            make_moves(turn, i, direction);
        }
    }
    float least = FLT_MAX;
    for (uint32_t i = 0U; i < PLACES; i++) {
        if ((turn->scores[i] > -FLT_MAX) && add(turn, &turn->kept[i])) {
            least = cornu_min(least, -progress_of(turn, &turn->kept[i].waypoint));
        }
    }
    return least;
}

/* One level more is tried after the first exits, as its last move goes the other way. */
static void add_levels(turner *turn, cornu_rank rival)
{
    const uint32_t *exits = turn->turning->exit_count;
    float record = FLT_MAX;
    uint32_t deadline = STALL_LEVELS;
    uint32_t first = 0U;
    for (uint32_t moves = 1U; (moves <= deadline) && cornu_task_may_go_on(turn->task); moves++) {
        const uint32_t last = turn->count;
        const bool done[2] = {exits[0] > 0U, exits[1] > 0U};
        for (uint32_t way = 0U; way < 2U; way++) {
            const float least =
                done[way] ? FLT_MAX
                          : add_level(turn, moves, first, last, (way == 0U) ? 1 : -1, rival);
            if (least < (record - LEAST_GAIN)) {
                record = least;
                deadline = cornu_fewer(moves + STALL_LEVELS, MOST_LEVELS);
            }
        }
        if (done[0] || done[1]) {
            break;
        }
        first = last;
    }
}

void cornu_turn_round(cornu_task *task, uint32_t end, float angle, cornu_rank rival,
                      cornu_turning *turning)
{
    const cornu_waypoint root = cornu_task_root(task, end, task->along);
    const cornu_pose far_end = cornu_task_root(task, 1U - end, task->along).pose;
    const uint32_t room =
        cornu_arena_room(&task->arena, sizeof(cornu_turning_step), MOST_STEPS + PLACES);
    cornu_turning_step *steps = cornu_arena_take(&task->arena, 0U);
    *turning = (cornu_turning){.steps = steps};
    if (room <= PLACES) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return;
    }
    turner turn = {.task = task,
                   .turning = turning,
                   .steps = steps,
                   .count = 1U,
                   .capacity = room - PLACES,
                   .spin = cornu_sign(angle),
                   .target = root.pose.heading + angle,
                   .far_end = {far_end.x, far_end.y},
                   .kept = &steps[room - PLACES]};
    steps[0] = (cornu_turning_step){.waypoint = root};
    if (cornu_task_has_slot(task, end)) {
        const float left = turn.spin * task->slots[end].side * ASIDE_WORTH / task->vehicle->length;
        turn.sidesteps = true;
        turn.aside = cornu_rotate((cornu_point){0.0F, left}, cornu_unit(root.pose.heading));
    }
    add_lead_ins(&turn, turn.sidesteps);
    add_levels(&turn, rival);
    (void)cornu_arena_take(&task->arena, turn.count * sizeof(cornu_turning_step));
}

void cornu_turning_retrace(const cornu_turning *turning, uint32_t step, uint32_t end,
                           cornu_route *route)
{
    for (uint32_t at = step; at > 0U; at = turning->steps[at].parent) {
        for (uint32_t i = CORNU_TURNING_LEGS; i > 0U; i--) {
            if (turning->steps[at].legs[i - 1U].length > 0.0F) {
                cornu_route_prepend(route, end, turning->steps[at].legs[i - 1U]);
            }
        }
    }
}
