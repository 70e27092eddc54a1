#include "plan/shuffle.h"

#define PAST_THE_CORNER 0.1F /* m */
#define EXIT_RUN 0.25F       /* car lengths that a move may go beyond the room in the slot */
#define ROLLING_LOSS 0.55F   /* of the room; clothoids that take up more in all cost a move */
#define INWARD_RUN 0.75F     /* car lengths for a move towards the goal */
#define FEW_INWARD_MOVES 3U
#define NEAR_ALONG 1.5F /* car lengths from the goal within which a final move is tried */

/* Within these of the goal and its tolerance, the car is in the slot. */
#define INSIDE_ALONG 0.5F   /* car lengths */
#define INSIDE_ACROSS 0.6F  /* car widths */
#define INSIDE_HEADING 0.7F /* rad */

static float longest_move(const cornu_task *task, uint32_t end)
{
    return task->slots[end].ahead + task->slots[end].behind + (EXIT_RUN * task->vehicle->length);
}

bool cornu_can_drive_out(cornu_task *task, uint32_t end, const cornu_waypoint *from, float share)
{
    const cornu_body *body = &task->scene.body;
    const cornu_slot_gaps *gaps = &task->slots[end];
    cornu_leg leg =
        cornu_leg_towards(task, from, 1, gaps->side * share * task->lock, longest_move(task, end));
    leg.length = cornu_leg_reach(task, from, &leg);
    const cornu_pose slot = cornu_task_root(task, end, task->along).pose;
    const cornu_pose reached = cornu_pose_relative(slot, cornu_leg_end(task, from, &leg).pose);
    const cornu_point corner = cornu_to_world(
        cornu_axes_of(reached), (cornu_point){body->front, -gaps->side * body->half_width});
    return (corner.x > (body->front + gaps->ahead + (PAST_THE_CORNER * task->scale))) ||
           ((gaps->side * corner.y) > task->vehicle->width);
}

bool cornu_is_boxed_in(cornu_task *task, uint32_t end)
{
    const cornu_waypoint root = cornu_task_root(task, end, task->along);
    const cornu_waypoint rearmost = cornu_task_root(task, end, task->rearmost);
    bool boxed = (task->slots[end].kind == CORNU_LAYOUT_PARALLEL) &&
                 !cornu_can_drive_out(task, end, &rearmost, CORNU_WIDE_EXIT);
    for (uint32_t ray = 0U; boxed && (ray < CORNU_RAYS); ray++) {
        cornu_leg leg = cornu_ray_leg(task, &root, ray);
        leg.length = longest_move(task, end);
        boxed = !cornu_legs_are_clear(task, &root, &leg, 1U);
    }
    return boxed;
}

bool cornu_rolling_could_match(const cornu_task *task, uint32_t end, uint32_t moves)
{
    const float room =
        (task->slots[end].ahead + task->slots[end].behind) - (2.0F * task->scene.margin.wanted);
    return (moves <= 2U) ||
           (((float)(moves - 1U) * task->sharp_ease * task->lock) < (ROLLING_LOSS * room));
}

static void find_exits(cornu_beam *beam, uint32_t end, uint32_t first, cornu_shuffle *shuffle)
{
    for (uint32_t i = first; (i < beam->trail.count) && (shuffle->exit_count < CORNU_MAX_EXITS);
         i++) {
        const cornu_beam_step *step = &beam->trail.steps[i];
        if (cornu_can_drive_out(beam->task, end, &step->waypoint, 1.0F)) {
            shuffle->exits[shuffle->exit_count] = step;
            shuffle->exit_count++;
        }
    }
}

void cornu_shuffle_out(cornu_task *task, uint32_t end, uint32_t most_moves, cornu_shuffle *shuffle)
{
    const cornu_slot_gaps *gaps = &task->slots[end];
    cornu_beam beam;
    shuffle->exit_count = 0U;
    if (!cornu_beam_begin(&beam, task, end, gaps->side, longest_move(task, end))) {
        return;
    }
    beam.corner = (cornu_point){task->scene.body.front + gaps->ahead, task->scene.body.half_width};
    find_exits(&beam, end, 0U, shuffle);
    uint32_t first = 0U;
    for (uint32_t moves = 1U;
         (shuffle->exit_count == 0U) && (moves <= most_moves) && cornu_beam_may_go_on(&beam, moves);
         moves++) {
        const uint32_t last = beam.trail.count;
        const cornu_beam_step *likeliest = cornu_beam_try(&beam, first, last, -1);
        const bool out =
            (likeliest != NULL) && cornu_can_drive_out(task, end, &likeliest->waypoint, 1.0F);
        cornu_beam_keep(&beam, !out && ((moves + 1U) < most_moves));
        find_exits(&beam, end, last, shuffle);
        if ((shuffle->exit_count == 0U) && (moves < most_moves)) {
            (void)cornu_beam_try(&beam, first, last, 1);
            cornu_beam_keep(&beam, true);
        }
        first = last;
    }
    shuffle->trail = beam.trail;
    (void)cornu_arena_take(&task->arena, beam.trail.count * sizeof(cornu_beam_step));
}

static void shuffle_in_towards(cornu_task *task, cornu_route *route, float side,
                               uint32_t most_moves)
{
    cornu_beam beam;
    if (!cornu_beam_begin(&beam, task, CORNU_HEAD, side, INWARD_RUN * task->vehicle->length)) {
        return;
    }
    beam.inward = route;
    uint32_t first = 0U;
    for (uint32_t moves = 1U;
         (moves < route->rank.moves) && (moves <= most_moves) && cornu_beam_may_go_on(&beam, moves);
         moves++) {
        const uint32_t last = beam.trail.count;
        for (int32_t direction = -1; direction <= 1; direction += 2) {
            (void)cornu_beam_try(&beam, first, last, direction);
            cornu_beam_keep(&beam, false);
        }
        first = last;
    }
}

bool cornu_start_is_inside(const cornu_task *task)
{
    const cornu_pose start = task->start.pose;
    return (cornu_abs(start.x) <
            (task->tolerance.along + (INSIDE_ALONG * task->vehicle->length))) &&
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
    cornu_rank rank = route->rank;
    if (cornu_final_move_find(task, &task->start, &rank, &route->final_move)) {
        cornu_route_begin(route, task->along, rank);
        route->has_final_move = true;
    }
    if (cornu_start_is_inside(task)) {
        const float side = -cornu_sign(start.y);
        shuffle_in_towards(task, route, side, CORNU_BEAM_LEVELS);
        /* A car that is still askew may be on one side of the line, and yet straighten up on the
         * other. */
        shuffle_in_towards(task, route, -side,
                           (route->rank.moves > FEW_INWARD_MOVES) ? CORNU_BEAM_LEVELS : 1U);
    }
}
