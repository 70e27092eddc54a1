#include "plan/final_move.h"

#define USABLE_TOLERANCE 0.9F  /* of the tolerance across */
#define WIDEST_TURN 0.08F      /* of the lock */
#define STEEPEST_APPROACH 0.6F /* rad between the two turns */
#define ACROSS_ERROR 2.0e-4F   /* m */
#define ILLINOIS_ROUNDS 12U
#define FIT_WORK 4U
#define TURN_LEGS 4U

/* One member of a shape's family, from the shortest at `extra` = 0 to the longest at 1. Two turns
 * meet at a heading that leads towards the side `towards`. */
static cornu_waypoint make_turns(cornu_task *task, const cornu_waypoint *from,
                                 const cornu_final_move *final_move, float extra, float towards,
                                 cornu_leg legs[TURN_LEGS])
{
    const bool single = final_move->shape == CORNU_FINAL_MOVE_ONE_TURN;
    const float between =
        single ? 0.0F
               : (towards * (float)final_move->direction * STEEPEST_APPROACH * extra * extra);
    const float peak =
        single ? (task->lock / (1.0F + (extra * ((1.0F / WIDEST_TURN) - 1.0F)))) : task->lock;
    const bool steers_before = final_move->standstill && (final_move->direction != from->direction);
    const cornu_turn first = {final_move->direction,
                              between - cornu_wrap(from->pose.heading),
                              peak,
                              final_move->ease,
                              steers_before,
                              steers_before && single};
    const cornu_turn second = {final_move->direction, -between, peak,
                               final_move->ease,      false,    final_move->standstill};
    cornu_turn_legs(from->curvature, &first, &legs[0]);
    cornu_turn_legs(0.0F, &second, &legs[2]);
    cornu_waypoint end = *from;
    cornu_legs_follow(task, &end, legs, TURN_LEGS);
    task->scene.work += FIT_WORK;
    return end;
}

/* The member that ends at final move->across, by the Illinois method; failing that, the shortest.
 */
static cornu_waypoint fit_turns(cornu_task *task, const cornu_waypoint *from,
                                const cornu_final_move *final_move, cornu_leg legs[TURN_LEGS])
{
    cornu_waypoint end = make_turns(task, from, final_move, 0.0F, 1.0F, legs);
    float extra[2] = {0.0F, 1.0F};
    float miss[2] = {end.pose.y - final_move->across, 0.0F};
    if (cornu_abs(miss[0]) <= ACROSS_ERROR) {
        return end;
    }
    const float towards = -cornu_sign(miss[0]);
    end = make_turns(task, from, final_move, 1.0F, towards, legs);
    miss[1] = end.pose.y - final_move->across;
    if ((miss[0] * miss[1]) >= 0.0F) {
        return make_turns(task, from, final_move, 0.0F, towards, legs);
    }
    for (uint32_t round = 0U; (round < ILLINOIS_ROUNDS) && (cornu_abs(miss[1]) > ACROSS_ERROR);
         round++) {
        const float next = extra[1] - ((miss[1] * (extra[1] - extra[0])) / (miss[1] - miss[0]));
        end = make_turns(task, from, final_move, next, towards, legs);
        const float missed = end.pose.y - final_move->across;
        if ((missed * miss[1]) < 0.0F) {
            extra[0] = extra[1];
            miss[0] = miss[1];
        } else {
            miss[0] *= 0.5F;
        }
        extra[1] = next;
        miss[1] = missed;
    }
    return end;
}

bool cornu_final_move_fit(cornu_task *task, const cornu_waypoint *from,
                          const cornu_final_move *final_move, cornu_closure *closure,
                          cornu_rank *rank)
{
    cornu_leg *legs = closure->legs[CORNU_HEAD];
    cornu_waypoint end = fit_turns(task, from, final_move, legs);
    if (cornu_abs(end.pose.y) >
        cornu_max(USABLE_TOLERANCE * task->tolerance.across, ACROSS_ERROR)) {
        return false;
    }
    /* Wheels that are straightened at standstill end the move, and so does passing `along`. */
    const float travel = final_move->along - end.pose.x;
    const bool inside = (end.pose.x >= task->rearmost) && (end.pose.x <= task->foremost);
    const bool drives_on =
        !final_move->standstill && ((travel * (float)final_move->direction) > 0.0F);
    if (final_move->standstill && !inside) {
        return false;
    }
    legs[TURN_LEGS] = (cornu_leg){(travel < 0.0F) ? -1 : 1, 0.0F, final_move->ease,
                                  (drives_on || !inside) ? cornu_abs(travel) : 0.0F};
    cornu_legs_follow(task, &end, &legs[TURN_LEGS], 1U);
    closure->count[CORNU_HEAD] = TURN_LEGS + 1U;
    closure->count[CORNU_TAIL] = 0U;
    *rank = (cornu_rank){end.moves, end.cost + cornu_run_surcharge(task, &end, 0.0F) +
                                        cornu_off_goal_cost(task, end.pose)};
    return true;
}

/* Aim for the goal's line, and give way towards where the shortest turn ends if that is blocked. */
static bool aim(cornu_task *task, const cornu_waypoint *from, cornu_final_move trial,
                float shortest, cornu_rank *best, cornu_final_move *final_move)
{
    const float usable = (USABLE_TOLERANCE * task->tolerance.across) - ACROSS_ERROR;
    const float nearest = cornu_clamp(shortest, -usable, usable);
    bool found = false;
    for (uint32_t thirds = 4U; thirds > 0U; thirds--) {
        cornu_final_move aimed = trial;
        aimed.across = nearest * (float)(thirds - 1U) / 3.0F;
        cornu_closure closure;
        cornu_rank rank;
        if (!cornu_final_move_fit(task, from, &aimed, &closure, &rank)) {
            break;
        }
        if (cornu_rank_beats(task, rank, *best)) {
            if (!cornu_legs_are_clear(task, from, closure.legs[CORNU_HEAD],
                                      closure.count[CORNU_HEAD])) {
                break;
            }
            *best = rank;
            *final_move = aimed;
            found = true;
        }
    }
    return found;
}

bool cornu_final_move_find(cornu_task *task, const cornu_waypoint *from, cornu_rank *best,
                           cornu_final_move *final_move)
{
    bool found = false;
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        cornu_final_move trial = {
            CORNU_FINAL_MOVE_ONE_TURN, direction, task->sharp_ease, task->along, 0.0F,
            task->standstill};
        if (direction == from->direction) {
            continue;
        }
        cornu_leg legs[TURN_LEGS];
        const cornu_waypoint shortest = make_turns(task, from, &trial, 0.0F, 1.0F, legs);
        if (!cornu_rank_beats(task, (cornu_rank){shortest.moves, shortest.cost}, *best) ||
            !cornu_legs_are_clear(task, from, legs, 2U)) {
            continue;
        }
        found = aim(task, from, trial, shortest.pose.y, best, final_move) || found;
        trial.shape = CORNU_FINAL_MOVE_TWO_TURNS;
        found = aim(task, from, trial, shortest.pose.y, best, final_move) || found;
    }
    return found;
}
