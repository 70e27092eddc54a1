/* Fitting one connection of a known shape to its ends. */
#include "plan/connection.h"

#include "geometry/clothoid.h"

#define CLOSING_ERROR 2.0e-5F /* m, plus the rounding of long lines */
#define FIT_ROUNDING 1.0e-6F  /* m/m */
#define SECANT_ROUNDS 9U
#define FIRST_PROBE 0.004F      /* rad */
#define LARGEST_STEP 0.3F       /* rad; a guess farther off belongs to another connection */
#define STRAIGHT_WHEELS 1.0e-5F /* 1/m */
#define NO_LINE 1.0e-4F         /* m; too little to drive, and within any tolerance */
#define LEAST_CROSSING 0.05F    /* sine of the angle between the two lines of a single turn */
#define FIT_WORK 4U

/* Each end's legs are a line, its turn, and for the head the line between the turns. */
#define LEAD 0U
#define TURN 1U
#define MIDDLE 3U

static cornu_leg line(const cornu_task *task, float travel)
{
    const float length = (cornu_abs(travel) < NO_LINE) ? 0.0F : cornu_abs(travel);
    return (cornu_leg){(travel < 0.0F) ? -1 : 1, 0.0F, task->sharp_ease, length};
}

/* Make both turns, and return the vector from the head's end to the tail's. */
static cornu_point gap_after_turns(cornu_task *task, const cornu_waypoint ends[2],
                                   const cornu_axes axes[2], cornu_connection *connection,
                                   cornu_closure *closure)
{
    cornu_turn *turns = connection->turns;
    const float shared = ends[CORNU_HEAD].pose.heading + turns[CORNU_HEAD].angle;
    turns[CORNU_TAIL].angle +=
        cornu_wrap(shared - (ends[CORNU_TAIL].pose.heading + turns[CORNU_TAIL].angle));
    cornu_point reached[2];
    for (uint32_t end = 0U; end < 2U; end++) {
        cornu_leg *legs = &closure->legs[end][TURN];
        cornu_turn_legs(ends[end].curvature, &turns[end], legs);
        reached[end] = cornu_legs_place(axes[end], ends[end].curvature, legs, 2U);
    }
    task->scene.work += FIT_WORK;
    return cornu_between(reached[CORNU_HEAD], reached[CORNU_TAIL]);
}

/* The angle is known, and the lengths of the two lines follow from a linear system. */
static bool fit_one_turn(cornu_task *task, const cornu_waypoint ends[2], const cornu_axes axes[2],
                         cornu_connection *connection, cornu_closure *closure)
{
    const float first = ends[CORNU_HEAD].pose.heading;
    const float last = ends[CORNU_TAIL].pose.heading;
    connection->turns[CORNU_HEAD].angle +=
        cornu_wrap(last - (first + connection->turns[CORNU_HEAD].angle));
    connection->turns[CORNU_TAIL].angle = 0.0F;
    const cornu_point gap = gap_after_turns(task, ends, axes, connection, closure);
    const cornu_point before = axes[CORNU_HEAD].axis;
    const cornu_point after = axes[CORNU_TAIL].axis;
    const float crossing = cornu_cross(before, after);
    if (cornu_abs(crossing) < LEAST_CROSSING) {
        return false;
    }
    closure->legs[CORNU_HEAD][LEAD] = line(task, cornu_cross(gap, after) / crossing);
    closure->legs[CORNU_HEAD][MIDDLE] = line(task, cornu_cross(before, gap) / crossing);
    closure->legs[CORNU_TAIL][TURN].length = 0.0F;
    closure->legs[CORNU_TAIL][TURN + 1U].length = 0.0F;
    return true;
}

/* Find the head's angle, by the secant method, at which the gap lies along the line. */
static bool fit_two_turns(cornu_task *task, const cornu_waypoint ends[2], const cornu_axes axes[2],
                          cornu_connection *connection, cornu_closure *closure)
{
    const uint32_t owner =
        (connection->shape == CORNU_CONNECTION_LINE_AT_TAIL) ? CORNU_TAIL : CORNU_HEAD;
    const bool between = connection->shape == CORNU_CONNECTION_LINE_BETWEEN;
    float *angle = &connection->turns[CORNU_HEAD].angle;
    float step = FIRST_PROBE;
    float last_miss = 0.0F;
    for (uint32_t round = 0U; round < SECANT_ROUNDS; round++) {
        const cornu_point gap = gap_after_turns(task, ends, axes, connection, closure);
        const cornu_point along =
            between ? cornu_unit(ends[owner].pose.heading + *angle) : axes[owner].axis;
        const float miss = cornu_cross(along, gap);
        const float travel = cornu_dot(along, gap);
        if (cornu_abs(miss) <= (CLOSING_ERROR + (FIT_ROUNDING * cornu_abs(travel)))) {
            closure->legs[owner][between ? MIDDLE : LEAD] =
                line(task, (owner == CORNU_HEAD) ? travel : -travel);
            return true;
        }
        if (round > 0U) {
            const float change = last_miss - miss;
            if (cornu_abs(step * miss) >= (LARGEST_STEP * cornu_abs(change))) {
                return false;
            }
            connection->slope = -change / step;
            step *= miss / change;
        } else if (cornu_abs(miss) < (LARGEST_STEP * cornu_abs(connection->slope))) {
            step = -miss / connection->slope;
        } else {
            /* Nothing is known of the slope yet. */
        }
        *angle += step;
        last_miss = miss;
    }
    return false;
}

static cornu_rank joined_rank(const cornu_task *task, const cornu_waypoint *head,
                              const cornu_waypoint *tail)
{
    const uint32_t moves = (uint32_t)head->moves + tail->moves;
    const float cost = head->cost + tail->cost;
    if ((head->direction * tail->direction) < 0) {
        return (cornu_rank){moves - 1U, cost + cornu_run_surcharge(task, head, tail->run)};
    }
    return (cornu_rank){moves, cost + cornu_run_surcharge(task, head, 0.0F) +
                                   cornu_run_surcharge(task, tail, 0.0F)};
}

bool cornu_connection_fit(cornu_task *task, const cornu_waypoint ends[2],
                          cornu_connection *connection, cornu_closure *closure, cornu_rank *rank)
{
    const bool one_turn = connection->shape == CORNU_CONNECTION_ONE_TURN;
    for (uint32_t end = 0U; end < 2U; end++) {
        const bool begins_with_line = one_turn || ((uint32_t)connection->shape == end);
        if (begins_with_line && (cornu_abs(ends[end].curvature) > STRAIGHT_WHEELS)) {
            return false;
        }
        closure->legs[end][LEAD] = line(task, 0.0F);
        closure->legs[end][MIDDLE] = line(task, 0.0F);
        closure->count[end] = MIDDLE + 1U;
    }
    const cornu_axes axes[2] = {cornu_axes_of(ends[CORNU_HEAD].pose),
                                cornu_axes_of(ends[CORNU_TAIL].pose)};
    if (!(one_turn ? fit_one_turn(task, ends, axes, connection, closure)
                   : fit_two_turns(task, ends, axes, connection, closure))) {
        return false;
    }
    cornu_waypoint reached[2] = {ends[CORNU_HEAD], ends[CORNU_TAIL]};
    for (uint32_t end = 0U; end < 2U; end++) {
        for (uint32_t i = 0U; i < closure->count[end]; i++) {
            cornu_leg_tally(task, &reached[end], &closure->legs[end][i]);
        }
    }
    *rank = joined_rank(task, &reached[CORNU_HEAD], &reached[CORNU_TAIL]);
    return true;
}
