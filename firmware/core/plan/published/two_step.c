/* Step 2 of Mueller et al., IV-C: working backwards from the goal, join poses of the ridge by
 * drivable pieces.
 *
 * Three things go beyond the paper, to keep the moves few in short slots. It takes the first pose
 * from which a piece is free; here every free piece is noted, and the chain with the fewest moves
 * wins. Where the ridge turns the car on the spot, all alternations of arcs are equally short, so
 * the ends of the longest are samples too. And the winner's joints are subdivided again.
 */
#include "geometry/clothoid.h"
#include "plan/path_cost.h"
#include "plan/published/piece.h"
#include "plan/published/planners.h"
#include "plan/published/ridge.h"

#define POSES_PER_SAMPLE 3U /* poses of the ridge to a sample; nearer ones give the same pieces */
#define MOST_CUSPS 16U      /* in turning on the spot */
#define LEAST_HEADING_GAIN 0.01F /* rad; with less to gain, the car is wedged */
#define WAY_OUT 0.6F             /* rad; a turn that is free so far has left the slot */
#define SPARING_SHARE 0.7F       /* of its room, that a turn towards the kerb may be held to */
#define TURNING_PLACES 7U        /* within the goal's tolerance, from which turning is tried */
#define TURN_BISECTIONS 10U
#define MOST_RIDGE_SAMPLES ((CORNU_RIDGE_POSES / POSES_PER_SAMPLE) + MOST_CUSPS + 2U)
#define UNREACHED 1000U /* moves; more than any path has */
#define STEERING_WORK 20U

/* A pose, and the best way known from it to the goal. */
typedef struct {
    cornu_pose pose;
    cornu_rank rank;
    uint32_t next;
    cornu_piece_kind kind;
    cornu_segment first;
} sample;

typedef struct {
    cornu_task task;
    bool standstill;
    sample *samples; /* from the goal to the start */
    uint32_t count;
    cornu_path *piece;
    cornu_path *chain;
    cornu_path *best;
    cornu_rank rank; /* of the best */
    cornu_pose end;  /* and where it ends */
} subdivision;

static void add_sample(subdivision *plan, cornu_pose pose)
{
    const cornu_rank at_goal = {0U, cornu_off_goal_cost(&plan->task, pose)};
    const cornu_rank unreached = {UNREACHED, 0.0F};
    plan->samples[plan->count] =
        (sample){.pose = pose, .rank = (plan->count == 0U) ? at_goal : unreached};
    plan->count++;
}

static bool piece_is_clear(subdivision *plan)
{
    const cornu_path *piece = plan->piece;
    return cornu_segments_are_clear(&plan->task.scene, piece->start, piece->segments, piece->count);
}

/* The largest free turn away from the kerb, up to WAY_OUT. */
static float free_angle(subdivision *plan, cornu_pose from, int32_t direction)
{
    const float side = plan->task.slots[CORNU_TAIL].side;
    float angle = 0.0F;
    float step = WAY_OUT;
    for (uint32_t i = 0U; (i < TURN_BISECTIONS) && (angle < WAY_OUT); i++) {
        cornu_piece_turn(&plan->task, from, direction, side * (angle + step), plan->standstill,
                         plan->piece);
        angle += piece_is_clear(plan) ? step : 0.0F;
        step *= 0.5F;
    }
    return angle;
}

/* Sample the cusps of turning on the spot, outward from the goal. A turn in reverse takes only a
 * share of its room, since one that ends at the kerb can wedge the car. Returns false if the car
 * does not come free in fewer moves than the best path has. */
static bool add_cusps(subdivision *plan, int32_t first_direction, float reverse_share)
{
    const float side = plan->task.slots[CORNU_TAIL].side;
    int32_t direction = first_direction;
    while ((plan->count <= MOST_CUSPS) && (plan->count <= plan->rank.moves)) {
        const cornu_pose from = plan->samples[plan->count - 1U].pose;
        const float angle = free_angle(plan, from, direction);
        if ((angle < LEAST_HEADING_GAIN) || (angle >= WAY_OUT)) {
            return (angle >= WAY_OUT) && (plan->count > 1U);
        }
        cornu_piece_turn(&plan->task, from, direction,
                         side * angle * ((direction < 0) ? reverse_share : 1.0F), plan->standstill,
                         plan->piece);
        add_sample(plan, cornu_path_end(plan->piece));
        direction = -direction;
    }
    return false;
}

static cornu_piece_ends ends_of(const subdivision *plan, uint32_t from, uint32_t to)
{
    const cornu_task *task = &plan->task;
    cornu_piece_ends ends = cornu_piece_ends_of(task, plan->samples[from].pose,
                                                plan->samples[to].pose, plan->standstill);
    if (((from + 1U) == plan->count) && !plan->standstill &&
        (cornu_abs(task->start.curvature) > CORNU_CURVATURE_JUMP)) {
        ends.curvature = task->start.curvature;
    }
    return ends;
}

/* The rank of the piece, followed by the way on from its end. */
static cornu_rank rank_before(const subdivision *plan, const sample *onward)
{
    const cornu_path *piece = plan->piece;
    const bool rolls_on = (onward->rank.moves > 0U) &&
                          !cornu_is_halt(&piece->segments[piece->count - 1U], &onward->first);
    cornu_rank rank = cornu_path_cost(&plan->task, piece);
    rank.moves += onward->rank.moves - (rolls_on ? 1U : 0U);
    rank.cost += onward->rank.cost;
    for (uint32_t i = 0U; i < piece->count; i++) { /* what the adaptive limit adds */
        const cornu_segment *segment = &piece->segments[i];
        rank.cost += (segment->length / segment->speed_limit) -
                     (segment->length / cornu_speed_limit(plan->task.vehicle, segment));
    }
    return rank;
}

static bool could_win(const subdivision *plan, cornu_rank rank)
{
    return cornu_rank_beats(&plan->task, rank, plan->samples[plan->count - 1U].rank) &&
           cornu_rank_beats(&plan->task, rank, plan->rank);
}

/* Step 2a2, with every kind of piece. */
static void try_pieces(subdivision *plan, uint32_t from, uint32_t to)
{
    cornu_task *task = &plan->task;
    sample *linked = &plan->samples[from];
    const sample *onward = &plan->samples[to];
    const cornu_piece_ends ends = ends_of(plan, from, to);
    const cornu_rank at_best = {onward->rank.moves,
                                onward->rank.cost + (task->metre_cost * ends.distance)};
    if (!could_win(plan, at_best) || !cornu_rank_beats(task, at_best, linked->rank)) {
        return;
    }
    for (uint32_t i = 0U; i < (uint32_t)CORNU_PIECE_KINDS; i++) {
        const cornu_piece_kind kind = (cornu_piece_kind)i;
        task->scene.work += STEERING_WORK;
        if (cornu_piece_steer(task, &ends, kind, plan->piece)) {
            const cornu_rank rank = rank_before(plan, onward);
            if (could_win(plan, rank) && cornu_rank_beats(task, rank, linked->rank) &&
                piece_is_clear(plan)) {
                *linked = (sample){linked->pose, rank, to, kind, plan->piece->segments[0]};
            }
        }
    }
}

/* Make the chain from the start the best path, if its segments fit. */
static void adopt_chain(subdivision *plan)
{
    cornu_path *chain = plan->chain;
    const uint32_t start = plan->count - 1U;
    bool fits = plan->samples[start].rank.moves != UNREACHED;
    chain->start = plan->task.start.pose;
    chain->count = 0U;
    for (uint32_t at = start; fits && (at > 0U); at = plan->samples[at].next) {
        const cornu_piece_ends ends = ends_of(plan, at, plan->samples[at].next);
        fits = cornu_piece_steer(&plan->task, &ends, plan->samples[at].kind, plan->piece);
        for (uint32_t i = 0U; i < plan->piece->count; i++) {
            fits = cornu_path_append(chain, plan->piece->segments[i]) && fits;
        }
    }
    if (fits) {
        *plan->best = *chain;
        plan->rank = plan->samples[start].rank;
        plan->end = plan->samples[0].pose;
    }
}

/* As in step 2, the start is tried first from each sample that has been reached. */
static void subdivide(subdivision *plan)
{
    for (uint32_t to = 0U; (to < plan->count) && cornu_task_may_go_on(&plan->task); to++) {
        for (uint32_t from = plan->count - 1U;
             (from > to) && could_win(plan, plan->samples[to].rank); from--) {
            try_pieces(plan, from, to);
        }
    }
    adopt_chain(plan);
}

static void add_ridge(subdivision *plan, const cornu_ridge *ridge)
{
    for (uint32_t left = ridge->count - 1U; left > POSES_PER_SAMPLE; left -= POSES_PER_SAMPLE) {
        add_sample(plan, ridge->poses[left - POSES_PER_SAMPLE]);
    }
    add_sample(plan, ridge->poses[0]);
}

static void begin_at(subdivision *plan, cornu_pose end)
{
    plan->count = 0U;
    add_sample(plan, end);
}

static void subdivide_ridge(subdivision *plan, const cornu_ridge *ridge)
{
    float places[3];
    const uint32_t count = cornu_task_root_places(&plan->task, CORNU_TAIL, places);
    for (uint32_t i = 0U; i < count; i++) {
        begin_at(plan, (cornu_pose){places[i], 0.0F, 0.0F});
        add_ridge(plan, ridge);
        subdivide(plan);
    }
}

static void subdivide_with_cusps(subdivision *plan, const cornu_ridge *ridge)
{
    const cornu_task *task = &plan->task;
    const uint32_t places =
        ((task->foremost - task->rearmost) > task->shortest_move) ? TURNING_PLACES : 1U;
    for (uint32_t i = 0U; i < (4U * places); i++) {
        const float along = cornu_sample(task->rearmost, task->foremost, i / 4U, TURNING_PLACES);
        begin_at(plan, (cornu_pose){(places > 1U) ? along : task->along, 0.0F, 0.0F});
        if (add_cusps(plan, ((i % 2U) == 0U) ? 1 : -1, ((i % 4U) < 2U) ? 1.0F : SPARING_SHARE)) {
            add_ridge(plan, ridge);
            subdivide(plan);
        }
    }
}

static void subdivide_best(subdivision *plan)
{
    begin_at(plan, plan->end);
    for (uint32_t i = plan->best->count - 1U; i > 0U; i--) {
        const cornu_segment back = cornu_segment_reversed(&plan->best->segments[i]);
        add_sample(plan,
                   cornu_segment_pose(plan->samples[plan->count - 1U].pose, &back, back.length));
    }
    add_sample(plan, plan->task.start.pose);
    subdivide(plan);
}

cornu_plan_status cornu_plan_two_step(const cornu_problem *problem,
                                      const cornu_plan_resources *resources, cornu_path *path)
{
    subdivision plan = {
        .standstill = problem->standstill_steering, .best = path, .rank = {UNREACHED, 0.0F}};
    cornu_task *task = &plan.task;
    cornu_distance_tables tables;
    if (!cornu_tables_open(&tables, resources->tables, resources->table_bytes)) {
        return CORNU_PLAN_OUT_OF_SCOPE;
    }
    if (!cornu_task_prepare(task, problem, resources)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    cornu_ridge *ridge = cornu_arena_take(&task->arena, sizeof(cornu_ridge));
    plan.samples = cornu_arena_take(&task->arena, MOST_RIDGE_SAMPLES * sizeof(sample));
    plan.piece = cornu_arena_take(&task->arena, sizeof(cornu_path));
    plan.chain = cornu_arena_take(&task->arena, sizeof(cornu_path));
    if ((ridge == NULL) || (plan.samples == NULL) || (plan.chain == NULL)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    if (!cornu_ridge_trace(task, &tables, ridge)) {
        return task->failure;
    }
    subdivide_ridge(&plan, ridge);
    if (task->slots[CORNU_TAIL].kind == CORNU_LAYOUT_PARALLEL) {
        subdivide_with_cusps(&plan, ridge);
    }
    if (path->count == 0U) {
        return task->failure;
    }
    subdivide_best(&plan);
    return CORNU_PLAN_FOUND;
}
