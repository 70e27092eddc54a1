/* Finding the best connection: guess every shape from the turning circles, and fit the likely ones.
 */
#include "plan/connection.h"

#include "geometry/clothoid.h"

#define LARGEST_TURN 3.3F /* rad */
#define WRONG_SIDE 0.03F  /* rad; a guess this far below zero may still fit as a small turn */
#define REACH_SLACK 0.02F /* m */
#define GUESS_WORK 12U

/* Where a ray at full lock takes the car. Below, a side is +1 for left and -1 for right. */
typedef struct {
    cornu_point centre;
    float direction;
    float side;
    float ramp;       /* m until full lock */
    float ramp_angle; /* turned by then, towards the side */
    float ramp_cost;
    float reach;
    bool steers_before;
} circle;

typedef struct {
    cornu_task *task;
    const cornu_ray_fan *fans[2];
    cornu_waypoint ends[2];
    cornu_point axis[2];
    circle circles[2][4];
    uint32_t count[2];
    cornu_point offsets[2]; /* of a circle's centre from the pose where its clothoid is straight */
    cornu_rank best;
    cornu_connection connection;
    bool found;
} finder;

/* A connection as the circles have it. Travels are signed and outward; the middle one is the
 * head's. */
typedef struct {
    cornu_connection_shape shape;
    const circle *circles[2]; /* the tail has none for a single turn */
    float leads[2];
    float middle;
} guess;

static cornu_point centre_after(cornu_pose pose, const cornu_segment *ramp, float curvature)
{
    const cornu_pose at_lock =
        (ramp->length > 0.0F) ? cornu_segment_pose(pose, ramp, ramp->length) : pose;
    return cornu_to_world(cornu_axes_of(at_lock), (cornu_point){0.0F, 1.0F / curvature});
}

static void add_circles(finder *find, uint32_t end)
{
    const cornu_task *task = find->task;
    const cornu_waypoint *waypoint = &find->ends[end];
    const float peak = find->fans[end]->peak;
    const cornu_segment ramp = {1, task->sharp_ease * peak, 0.0F, 1.0F / task->sharp_ease, 0.0F};
    const bool as_head = (end == CORNU_TAIL) && (peak == find->fans[CORNU_HEAD]->peak);
    find->offsets[end] = as_head ? find->offsets[CORNU_HEAD]
                                 : centre_after((cornu_pose){0.0F, 0.0F, 0.0F}, &ramp, peak);
    find->count[end] = 0U;
    for (uint32_t ray = 0U; ray < CORNU_RAYS; ray++) {
        const float side = cornu_ray_side(ray);
        if ((side != 0.0F) && (find->fans[end]->reach[ray] >= 0.0F)) {
            const cornu_leg leg =
                cornu_leg_towards(task, waypoint, cornu_ray_direction(ray), side * peak, FLT_MAX);
            cornu_segment segments[2];
            cornu_leg_segments(waypoint->curvature, &leg, segments);
            find->circles[end][find->count[end]] = (circle){
                .centre = centre_after(waypoint->pose, &segments[0], leg.target),
                .direction = (float)leg.direction,
                .side = side,
                .ramp = segments[0].length,
                .ramp_angle = 0.5F * segments[0].length * (peak + (side * waypoint->curvature)),
                .ramp_cost = task->swing_cost * cornu_abs(leg.target - waypoint->curvature),
                .reach = find->fans[end]->reach[ray],
                .steers_before = leg.ease == 0.0F,
            };
            find->count[end]++;
        }
    }
}

/* Add a stretch in a signed direction to a running count of moves. */
static inline void count_move(float travel, float least, float *direction, uint32_t *moves)
{
    if (cornu_abs(travel) > least) {
        const float next = cornu_sign(travel);
        *moves += (next != *direction) ? 1U : 0U;
        *direction = next;
    }
}

/* The fewest moves that a guess can come to. Small turns are shorter than their circles say, so a
 * short line may yet change its direction. */
static uint32_t fewest_moves(const finder *find, const guess *connection)
{
    const float doubt = find->offsets[CORNU_HEAD].x + find->offsets[CORNU_TAIL].x;
    const cornu_waypoint *tail = &find->ends[CORNU_TAIL];
    float direction = (float)find->ends[CORNU_HEAD].direction;
    uint32_t moves = find->ends[CORNU_HEAD].moves;
    count_move(connection->leads[CORNU_HEAD], doubt, &direction, &moves);
    count_move(connection->circles[CORNU_HEAD]->direction, 0.0F, &direction, &moves);
    count_move(connection->middle, doubt, &direction, &moves);
    if (connection->circles[CORNU_TAIL] != NULL) {
        count_move(-connection->circles[CORNU_TAIL]->direction, 0.0F, &direction, &moves);
    }
    count_move(-connection->leads[CORNU_TAIL], doubt, &direction, &moves);
    count_move(-(float)tail->direction, 0.0F, &direction, &moves);
    return moves + ((tail->moves > 0U) ? (tail->moves - 1U) : 0U);
}

/* The turn on a circle up to a heading. Adds its cost, and returns false if it is blocked. */
static bool guess_turn(const finder *find, uint32_t end, const guess *connection, float heading,
                       cornu_turn *turn, float *cost)
{
    const cornu_task *task = find->task;
    const circle *round = connection->circles[end];
    const float spin = round->direction * round->side;
    const float peak = find->fans[end]->peak;
    const float ramp_out = task->sharp_ease * peak;
    const float wrapped = cornu_wrap(spin * (heading - find->ends[end].pose.heading));
    const float least = cornu_min(round->ramp_angle, 0.0F) - WRONG_SIDE;
    const float angle = (wrapped < least) ? (wrapped + CORNU_TWO_PI) : wrapped;
    const float hold = ((angle - round->ramp_angle) / peak) - (0.5F * ramp_out);
    if ((angle > LARGEST_TURN) || ((connection->leads[end] == 0.0F) && (hold > 0.0F) &&
                                   ((round->ramp + hold) > (round->reach + REACH_SLACK)))) {
        return false;
    }
    *cost += task->metre_cost * cornu_max(round->ramp + hold + ramp_out, 0.0F);
    *cost += (hold > 0.0F) ? (round->ramp_cost + (task->swing_cost * peak)) : 0.0F;
    *turn = (cornu_turn){(int32_t)round->direction, spin * angle,         peak,
                         task->sharp_ease,          round->steers_before, false};
    return true;
}

static bool lead_is_free(const cornu_ray_fan *fan, float travel)
{
    return (travel == 0.0F) ||
           (cornu_abs(travel) <= (fan->reach[cornu_straight_ray(travel)] + REACH_SLACK));
}

static void try_connection(finder *find, cornu_connection *connection)
{
    cornu_closure closure;
    cornu_rank rank;
    if (!cornu_connection_fit(find->task, find->ends, connection, &closure, &rank) ||
        !cornu_rank_beats(find->task, rank, find->best)) {
        return;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        if (!cornu_legs_are_clear(find->task, &find->ends[end], closure.legs[end],
                                  closure.count[end])) {
            return;
        }
    }
    find->best = rank;
    find->connection = *connection;
    find->found = true;
}

/* `shared` points along the heading at which the turns end. Cheap objections come first. */
static void consider(finder *find, const guess *connection, cornu_point shared)
{
    if (!lead_is_free(find->fans[CORNU_HEAD], connection->leads[CORNU_HEAD]) ||
        !lead_is_free(find->fans[CORNU_TAIL], connection->leads[CORNU_TAIL])) {
        return;
    }
    const float lines = cornu_abs(connection->leads[CORNU_HEAD]) + cornu_abs(connection->middle) +
                        cornu_abs(connection->leads[CORNU_TAIL]);
    cornu_rank rank = {fewest_moves(find, connection), find->ends[CORNU_HEAD].cost +
                                                           find->ends[CORNU_TAIL].cost +
                                                           (find->task->metre_cost * lines)};
    if (!cornu_rank_beats(find->task, rank, find->best)) {
        return;
    }
    find->task->scene.work++;
    const float heading = cornu_atan2(shared.y, shared.x);
    const cornu_turn none = {1, 0.0F, find->task->lock, find->task->sharp_ease, false, false};
    cornu_connection trial = {connection->shape, {none, none}, 0.0F};
    for (uint32_t end = 0U; end < 2U; end++) {
        if ((connection->circles[end] != NULL) &&
            !guess_turn(find, end, connection, heading, &trial.turns[end], &rank.cost)) {
            return;
        }
    }
    if (cornu_rank_beats(find->task, rank, find->best)) {
        try_connection(find, &trial);
    }
}

/* Seen along the shared heading, the tail's centre lies `apart` from the head's, plus the line. */
static cornu_point shared_heading(cornu_point between, cornu_point apart)
{
    return (cornu_point){cornu_dot(apart, between), cornu_cross(apart, between)};
}

static void guess_line_between(finder *find, const circle *head, const circle *tail,
                               cornu_point apart)
{
    const cornu_point between = cornu_between(head->centre, tail->centre);
    const float square = cornu_dot(between, between) - (apart.y * apart.y);
    if (square < 0.0F) {
        return;
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        const float along = (i == 0U) ? sqrtf(square) : -sqrtf(square);
        const guess connection = {
            CORNU_CONNECTION_LINE_BETWEEN, {head, tail}, {0.0F, 0.0F}, along - apart.x};
        consider(find, &connection, shared_heading(between, (cornu_point){along, apart.y}));
    }
}

/* Slide one end's circle along its line until the two touch: Vorobieva's starting point, III-D. */
static void guess_line_at(finder *find, uint32_t end, const circle *head, const circle *tail,
                          cornu_point apart)
{
    const float sense = (end == CORNU_HEAD) ? 1.0F : -1.0F;
    const cornu_point axis = {sense * find->axis[end].x, sense * find->axis[end].y};
    const cornu_point between = cornu_between(head->centre, tail->centre);
    const float aside = cornu_cross(axis, between);
    const float square = cornu_dot(apart, apart) - (aside * aside);
    if (square < 0.0F) {
        return;
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        const float lead = cornu_dot(axis, between) + ((i == 0U) ? sqrtf(square) : -sqrtf(square));
        guess connection = {(cornu_connection_shape)end, {head, tail}, {0.0F, 0.0F}, 0.0F};
        connection.leads[end] = lead;
        consider(
            find, &connection,
            shared_heading((cornu_point){between.x - (lead * axis.x), between.y - (lead * axis.y)},
                           apart));
    }
}

/* The circle of a turn that begins after a line, and so with straight wheels and rolling. */
static circle after_line(const finder *find, uint32_t end, uint32_t index)
{
    const cornu_task *task = find->task;
    const float direction = (index < 2U) ? 1.0F : -1.0F;
    const float side = ((index % 2U) == 0U) ? 1.0F : -1.0F;
    const cornu_axes axes = {{find->ends[end].pose.x, find->ends[end].pose.y}, find->axis[end]};
    const float peak = find->fans[end]->peak;
    const float ramp = task->sharp_ease * peak;
    return (circle){cornu_to_world(axes, (cornu_point){direction * find->offsets[end].x,
                                                       side * find->offsets[end].y}),
                    direction,
                    side,
                    ramp,
                    0.5F * ramp * peak,
                    task->swing_cost * peak,
                    FLT_MAX,
                    false};
}

static cornu_point centres_apart(const finder *find, const circle *head, const circle *tail)
{
    const cornu_point first = find->offsets[CORNU_HEAD];
    const cornu_point last = find->offsets[CORNU_TAIL];
    return (cornu_point){(head->direction * first.x) - (tail->direction * last.x),
                         (tail->side * last.y) - (head->side * first.y)};
}

static void guess_one_turn(finder *find, const circle *round)
{
    const cornu_point before = find->axis[CORNU_HEAD];
    const cornu_point after = find->axis[CORNU_TAIL];
    const float crossing = cornu_cross(before, after);
    if (cornu_abs(crossing) > FLT_EPSILON) {
        const cornu_axes tail = {{find->ends[CORNU_TAIL].pose.x, find->ends[CORNU_TAIL].pose.y},
                                 after};
        const cornu_point centre = {-round->direction * find->offsets[CORNU_HEAD].x,
                                    round->side * find->offsets[CORNU_HEAD].y};
        const cornu_point gap = cornu_between(round->centre, cornu_to_world(tail, centre));
        const guess connection = {
            CORNU_CONNECTION_ONE_TURN,
            {round, NULL},
            {cornu_cross(gap, after) / crossing, cornu_cross(gap, before) / crossing},
            0.0F};
        consider(find, &connection, after);
    }
}

static bool may_begin_with_line(const finder *find, uint32_t end)
{
    const float *reach = find->fans[end]->reach;
    return (find->ends[end].curvature == 0.0F) &&
           ((reach[cornu_straight_ray(1.0F)] > 0.0F) || (reach[cornu_straight_ray(-1.0F)] > 0.0F));
}

static void guess_with_line_at(finder *find, uint32_t end)
{
    const uint32_t other = 1U - end;
    for (uint32_t i = 0U; i < 4U; i++) {
        const circle own = after_line(find, end, i);
        if ((end == CORNU_HEAD) && may_begin_with_line(find, CORNU_TAIL)) {
            guess_one_turn(find, &own);
        }
        for (uint32_t k = 0U; k < find->count[other]; k++) {
            const circle *head = (end == CORNU_HEAD) ? &own : &find->circles[other][k];
            const circle *tail = (end == CORNU_HEAD) ? &find->circles[other][k] : &own;
            if (head->side != tail->side) {
                guess_line_at(find, end, head, tail, centres_apart(find, head, tail));
            }
        }
    }
}

bool cornu_connection_find(cornu_task *task, const cornu_ray_fan *head, const cornu_ray_fan *tail,
                           cornu_rank *best, cornu_connection *connection)
{
    finder find;
    find.task = task;
    find.best = *best;
    find.found = false;
    for (uint32_t end = 0U; end < 2U; end++) {
        find.fans[end] = (end == CORNU_HEAD) ? head : tail;
        find.ends[end] = find.fans[end]->waypoint;
        find.axis[end] = cornu_unit(find.ends[end].pose.heading);
        add_circles(&find, end);
    }
    task->scene.work += GUESS_WORK;
    for (uint32_t end = 0U; end < 2U; end++) {
        if (may_begin_with_line(&find, end)) {
            guess_with_line_at(&find, end);
        }
    }
    for (uint32_t i = 0U; i < find.count[CORNU_HEAD]; i++) {
        for (uint32_t k = 0U; k < find.count[CORNU_TAIL]; k++) {
            const circle *first = &find.circles[CORNU_HEAD][i];
            const circle *last = &find.circles[CORNU_TAIL][k];
            guess_line_between(&find, first, last, centres_apart(&find, first, last));
        }
    }
    if (find.found) {
        *best = find.best;
        *connection = find.connection;
    }
    return find.found;
}
