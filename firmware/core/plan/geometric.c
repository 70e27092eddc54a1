#include "plan/geometric.h"

#include "plan/attempts.h"
#include "plan/pull_away.h"
#include "plan/shuffle.h"

#define CONTACT_BISECTIONS 7U
#define LEAD_SPACING 0.08F /* car lengths between the places to turn out of a bay */
#define MOST_BAY_MOVES 7U
#define LARGEST_MOVE_TURN 1.2F /* rad in one move */
#define IN_LINE 0.01F          /* rad from the road's heading */
#define APPROACHES 4U
#define WIDE_TURN 0.45F      /* of the lock */
#define SIDESTEP_SHARE 0.45F /* of the longest turn, before turning back */
#define STRATEGIES 5U
#define MOST_SLIDING_LEGS 16U /* in one move */

/* The far end, perhaps after lining up with the road. */
typedef struct {
    cornu_ray_fan fan;
    cornu_leg legs[2];
    uint32_t count;
} approach;

typedef struct {
    cornu_task *task;
    cornu_route *route;
    uint32_t end; /* the one in the slot */
    bool may_sidestep;
    approach approaches[APPROACHES];
    uint32_t approach_count;
    float along;
    cornu_leg *legs; /* CORNU_MAX_LEGS of them */
    uint32_t count;
    cornu_waypoint waypoint;
} retrieval;

static void add_approach(retrieval *out, const cornu_leg legs[2], uint32_t count)
{
    cornu_waypoint waypoint = cornu_task_root(out->task, 1U - out->end, out->task->along);
    if (cornu_legs_are_clear(out->task, &waypoint, legs, count)) {
        approach *added = &out->approaches[out->approach_count];
        cornu_legs_follow(out->task, &waypoint, legs, count);
        waypoint.curvature = (count > 0U) ? 0.0F : waypoint.curvature;
        *added = (approach){cornu_fan_at(out->task, &waypoint, 0U), {legs[0], legs[1]}, count};
        out->approach_count++;
    }
}

/* The far end as it is, and after a turn either way to the heading `road`. */
static void find_approaches(retrieval *out, float road)
{
    const cornu_task *task = out->task;
    const cornu_waypoint far = cornu_task_root(task, 1U - out->end, task->along);
    const float askew = 0.5F * cornu_wrap(2.0F * (road - far.pose.heading));
    cornu_leg legs[2] = {{1, 0.0F, 0.0F, 0.0F}, {1, 0.0F, 0.0F, 0.0F}};
    add_approach(out, legs, 0U);
    if (out->task->slots[out->end].kind != CORNU_LAYOUT_BAY) { /* for a narrow road */
        out->approaches[1] = out->approaches[0];
        out->approaches[1].fan = cornu_fan_widened(&out->approaches[0].fan, WIDE_TURN);
        out->approach_count++;
    }
    if ((cornu_abs(askew) > IN_LINE) || (far.curvature != 0.0F)) {
        for (int32_t direction = -1; direction <= 1; direction += 2) {
            const cornu_turn lining_up = {direction,        askew, task->lock,
                                          task->sharp_ease, false, false};
            cornu_turn_legs(far.curvature, &lining_up, legs);
            add_approach(out, legs, 2U);
        }
    }
}

static void prepend_all(cornu_route *route, uint32_t end, const cornu_leg *legs, uint32_t count)
{
    for (uint32_t i = count; i > 0U; i--) {
        cornu_route_prepend(route, end, legs[i - 1U]);
    }
}

/* Whether a path with so many more moves could still be an improvement. */
static bool could_improve(retrieval *out, uint32_t more)
{
    const cornu_task *task = out->task;
    const cornu_pose far = cornu_task_root(task, 1U - out->end, task->along).pose;
    const float left =
        task->metre_cost * cornu_hypot(far.x - out->waypoint.pose.x, far.y - out->waypoint.pose.y);
    const cornu_rank rank = {out->waypoint.moves + more, out->waypoint.cost + left};
    return cornu_rank_beats(task, rank, out->route->rank) && cornu_task_may_go_on(out->task);
}

/* With a share of the lock for the turn out of the slot. */
static bool try_to_connect(retrieval *out, float share)
{
    const uint32_t hopeless = could_improve(out, 1U) ? 0U : cornu_rays_after_halt(&out->waypoint);
    cornu_ray_fan fan = cornu_fan_at(out->task, &out->waypoint, hopeless);
    if (share < 1.0F) {
        fan = cornu_fan_widened(&fan, share);
    }
    const bool leaving = out->end == CORNU_HEAD;
    cornu_route *route = out->route;
    bool found = false;
    for (uint32_t i = 0U; i < out->approach_count; i++) {
        const approach *far = &out->approaches[i];
        cornu_rank rank = route->rank;
        if (cornu_connection_find(out->task, leaving ? &fan : &far->fan, leaving ? &far->fan : &fan,
                                  &rank, &route->connection)) {
            cornu_route_begin(route, out->along, rank);
            prepend_all(route, out->end, out->legs, out->count);
            prepend_all(route, 1U - out->end, far->legs, far->count);
            found = true;
        }
    }
    return found;
}

static void drive(retrieval *out, cornu_leg leg)
{
    out->legs[out->count] = leg;
    out->count++;
    cornu_legs_follow(out->task, &out->waypoint, &leg, 1U);
}

static cornu_leg straightening(const cornu_task *task, const cornu_waypoint *from)
{
    return (cornu_leg){from->direction, 0.0F, task->sharp_ease,
                       cornu_abs(from->curvature) * task->sharp_ease};
}

/* How much of a leg leaves room to straighten the wheels before contact. */
static float before_straightening(cornu_task *task, const cornu_waypoint *from, cornu_leg leg)
{
    float fits = 0.0F;
    float fails = leg.length;
    for (uint32_t i = 0U; i < CONTACT_BISECTIONS; i++) {
        cornu_leg part = leg;
        part.length = 0.5F * (fits + fails);
        const cornu_waypoint turned = cornu_leg_end(task, from, &part);
        const cornu_leg rest = straightening(task, &turned);
        if (cornu_legs_are_clear(task, &turned, &rest, 1U)) {
            fits = part.length;
        } else {
            fails = part.length;
        }
    }
    return fits;
}

/* The longest sequence A or C that is free, or a share of it. At a halt where the wheels may be
 * turned at standstill, the clothoid is left out. Returns false if the car is stuck. */
static bool turn(retrieval *out, int32_t direction, float side, float share)
{
    cornu_task *task = out->task;
    cornu_leg leg = cornu_leg_towards(task, &out->waypoint, direction, side * task->lock,
                                      LARGEST_MOVE_TURN / task->lock);
    const bool straightens = !task->standstill || (share < 1.0F);
    leg.length = cornu_leg_reach(task, &out->waypoint, &leg);
    leg.length =
        share * (task->standstill ? leg.length : before_straightening(task, &out->waypoint, leg));
    if ((leg.length < task->shortest_move) || ((out->count + 4U) > CORNU_MAX_LEGS)) {
        return false;
    }
    drive(out, leg);
    if (straightens) {
        drive(out, straightening(task, &out->waypoint));
    }
    return true;
}

static void back_to_contact(retrieval *out)
{
    cornu_leg line =
        cornu_leg_towards(out->task, &out->waypoint, -1, 0.0F, out->task->vehicle->length);
    line.length = cornu_leg_reach(out->task, &out->waypoint, &line);
    if (line.length >= out->task->shortest_move) {
        drive(out, line);
    }
}

static void restart(retrieval *out, float along, float lead)
{
    out->along = along;
    out->count = 0U;
    out->waypoint = cornu_task_root(out->task, out->end, along);
    if (lead != 0.0F) {
        drive(out, cornu_leg_towards(out->task, &out->waypoint, (lead < 0.0F) ? -1 : 1, 0.0F,
                                     cornu_abs(lead)));
    }
}

/* A move, and then the connection's own. */
static bool may_move(retrieval *out, int32_t direction)
{
    return could_improve(out, (direction == out->waypoint.direction) ? 1U : 2U);
}

/* Turn the car one way, back and forth, and try to connect after each move. */
static void rock(retrieval *out, int32_t first_direction, float spin)
{
    int32_t direction = first_direction;
    while ((out->waypoint.moves < MOST_BAY_MOVES) && may_move(out, direction) &&
           turn(out, direction, spin * (float)direction, 1.0F)) {
        (void)try_to_connect(out, 1.0F);
        direction = -direction;
    }
}

static bool drives_out(retrieval *out)
{
    const bool at_lock = cornu_can_drive_out(out->task, out->end, &out->waypoint, 1.0F);
    if (!at_lock && !((out->waypoint.moves <= 1U) &&
                      cornu_can_drive_out(out->task, out->end, &out->waypoint, CORNU_WIDE_EXIT))) {
        return false;
    }
    return try_to_connect(out, at_lock ? 1.0F : CORNU_WIDE_EXIT) || out->route->found;
}

/* Two opposite turns, which gain more sideways than in heading. */
static bool sidestep(retrieval *out, int32_t direction, float side)
{
    const bool moved = turn(out, direction, side, SIDESTEP_SHARE);
    if (moved) {
        (void)turn(out, direction, -side, 1.0F);
    }
    return moved;
}

/* Forward towards the road and back away from it, until the nose clears. A car that only turns soon
 * has its tail at the kerb, so the first moves may be sidesteps. */
static void shunt(retrieval *out, float side, uint32_t sidesteps)
{
    bool moving = true;
    for (uint32_t i = 0U; moving && !drives_out(out) && may_move(out, 1); i++) {
        moving = (i < sidesteps) ? sidestep(out, 1, side) : turn(out, 1, side, 1.0F);
        moving = moving &&
                 (((i + 1U) < sidesteps) ? sidestep(out, -1, side) : turn(out, -1, -side, 1.0F));
    }
}

/* Forward with the tail along the kerb, trying to drive out all the way. The move ends by turning
 * back into line from the last place where that fits. Returns false if there is none. */
static bool slide(retrieval *out, float side)
{
    cornu_task *task = out->task;
    const float in_line = cornu_task_root(task, out->end, 0.0F).pose.heading;
    cornu_waypoint last = out->waypoint;
    cornu_leg back[2];
    uint32_t count = 0U;
    for (uint32_t i = 0U; (i < MOST_SLIDING_LEGS) && ((out->count + 4U) <= CORNU_MAX_LEGS); i++) {
        const cornu_leg leg = cornu_sliding_leg(task, &out->waypoint, side);
        if (leg.length == 0.0F) {
            break;
        }
        drive(out, leg);
        (void)drives_out(out);
        const cornu_turn lining_up = {
            1, in_line - out->waypoint.pose.heading, task->lock, task->sharp_ease, false, false};
        cornu_leg legs[2];
        cornu_turn_legs(out->waypoint.curvature, &lining_up, legs);
        if (cornu_legs_are_clear(task, &out->waypoint, legs, 2U)) {
            last = out->waypoint;
            count = out->count;
            back[0] = legs[0];
            back[1] = legs[1];
        }
    }
    if (count > 0U) {
        out->waypoint = last;
        out->count = count;
        drive(out, back[0]);
        drive(out, back[1]);
    }
    return count > 0U;
}

static void slide_out(retrieval *out, float side)
{
    float places[3];
    const uint32_t count = cornu_task_root_places(out->task, out->end, places);
    for (uint32_t i = 0U; i < (2U * count); i++) {
        restart(out, places[i % count], 0.0F);
        if (i >= count) {
            back_to_contact(out);
        }
        while (could_improve(out, 1U) && slide(out, side)) {
            back_to_contact(out);
        }
    }
}

static void leave_parallel_slot(retrieval *out, float side)
{
    static const uint8_t sidesteps[STRATEGIES] = {0U, 2U, 3U, 5U, 8U};
    float places[3];
    const uint32_t count = cornu_task_root_places(out->task, out->end, places);
    for (uint32_t i = 0U; i < count; i++) {
        restart(out, places[i], 0.0F);
        (void)drives_out(out);
    }
    for (uint32_t k = 0U; k < (out->may_sidestep ? STRATEGIES : 1U); k++) {
        for (uint32_t i = 0U; i < count; i++) {
            restart(out, places[i], 0.0F);
            if (may_move(out, -1)) {
                back_to_contact(out);
                shunt(out, side, sidesteps[k]);
            }
            restart(out, places[i], 0.0F);
            if (may_move(out, -1) && turn(out, -1, -side, 1.0F)) {
                shunt(out, side, sidesteps[k]);
            }
        }
    }
}

/* Drive straight out by each of several lengths, and turn from there. */
static void leave_bay(retrieval *out, int32_t direction, bool rocking)
{
    const float along = out->task->along;
    const float spacing = LEAD_SPACING * out->task->vehicle->length;
    restart(out, along, 0.0F);
    const cornu_leg line =
        cornu_ray_leg(out->task, &out->waypoint, cornu_straight_ray((float)direction));
    const float reach = cornu_leg_reach(out->task, &out->waypoint, &line);
    for (uint32_t i = 0U; ((float)i * spacing) <= reach; i++) {
        const float lead = (float)direction * (float)i * spacing;
        restart(out, along, lead);
        if (!could_improve(out, (rocking && (out->route->rank.moves <= 1U)) ? 1U : 0U)) {
            break;
        }
        if (rocking) {
            rock(out, direction, 1.0F);
            restart(out, along, lead);
            rock(out, direction, -1.0F);
        } else {
            (void)try_to_connect(out, 1.0F);
        }
    }
}

static void retrieve(retrieval *out, const cornu_slot_gaps *gaps)
{
    const cornu_task *task = out->task;
    const float slot_heading = cornu_task_root(task, out->end, 0.0F).pose.heading;
    const float far_heading = cornu_task_root(task, 1U - out->end, 0.0F).pose.heading;
    if (gaps->kind == CORNU_LAYOUT_PARALLEL) {
        find_approaches(out, slot_heading);
        if (cornu_kerb_holds_tail(out->task, out->end)) {
            slide_out(out, gaps->side);
        }
        leave_parallel_slot(out, gaps->side);
        return;
    }
    find_approaches(out, far_heading);
    if (gaps->kind == CORNU_LAYOUT_OPEN) {
        leave_parallel_slot(out, gaps->side);
    }
    for (uint32_t pass = 0U; pass < 2U; pass++) {
        for (int32_t direction = -1; direction <= 1; direction += 2) {
            if ((gaps->kind == CORNU_LAYOUT_OPEN) || ((float)direction == gaps->side)) {
                leave_bay(out, direction, pass > 0U);
            }
        }
    }
}

void cornu_retrieve(cornu_task *task, cornu_route *route, bool may_sidestep)
{
    cornu_arena borrowed = task->arena;
    retrieval out = {.task = task,
                     .route = route,
                     .may_sidestep = may_sidestep,
                     .legs = cornu_arena_take(&borrowed, CORNU_MAX_LEGS * sizeof(cornu_leg))};
    if (out.legs == NULL) {
        task->failure = CORNU_PLAN_OUT_OF_WORKSPACE;
        return;
    }
    const bool leaving =
        cornu_task_has_slot(task, CORNU_HEAD) && !cornu_task_has_slot(task, CORNU_TAIL);
    out.end = leaving ? CORNU_HEAD : CORNU_TAIL;
    retrieve(&out, &task->slots[out.end]);
}

static void attempt(cornu_task *task, cornu_route *route)
{
    cornu_shuffle_in(task, route);
    if (!task->searched_enough) {
        cornu_retrieve(task, route, true);
        task->searched_enough =
            (task->slots[CORNU_TAIL].kind == CORNU_LAYOUT_PARALLEL) &&
            !cornu_rolling_could_match(task, CORNU_TAIL, route->rank.moves - 1U);
    }
}

cornu_plan_status cornu_plan_geometric(const cornu_problem *problem,
                                       const cornu_plan_resources *resources, cornu_path *path)
{
    return cornu_plan_by_attempts(&attempt, problem, resources, path);
}
