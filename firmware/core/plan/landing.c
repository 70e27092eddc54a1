#include "plan/landing.h"

#define USABLE_TOLERANCE 0.9F  /* of the tolerance across */
#define WIDEST_TURN 0.08F      /* of the lock */
#define STEEPEST_APPROACH 0.6F /* rad between the two turns */
#define FIT_TOLERANCE 2.0e-4F  /* m */
#define FIT_ROUNDS 12U
#define FIT_WORK 4U
#define TURN_LEGS 4U

/* One member of a shape's family, from the shortest at `extra` = 0 to the longest at 1. Two turns
 * meet at a heading that leads towards the side `towards`. */
static cornu_stance make_turns(cornu_task *task, const cornu_stance *from,
                               const cornu_landing *landing, float extra, float towards,
                               cornu_leg legs[TURN_LEGS])
{
    const bool single = landing->shape == CORNU_LANDING_ONE_TURN;
    const float between =
        single ? 0.0F : (towards * (float)landing->direction * STEEPEST_APPROACH * extra * extra);
    const float peak =
        single ? (task->lock / (1.0F + (extra * ((1.0F / WIDEST_TURN) - 1.0F)))) : task->lock;
    const bool steers_before = landing->standstill && (landing->direction != from->direction);
    const cornu_turn first = {landing->direction,
                              between - cornu_wrap(from->pose.heading),
                              peak,
                              landing->ease,
                              steers_before,
                              steers_before && single};
    const cornu_turn second = {landing->direction, -between, peak,
                               landing->ease,      false,    landing->standstill};
    cornu_turn_legs(from->curvature, &first, &legs[0]);
    cornu_turn_legs(0.0F, &second, &legs[2]);
    cornu_stance end = *from;
    cornu_legs_follow(task, &end, legs, TURN_LEGS);
    task->scene.work += FIT_WORK;
    return end;
}

/* The member that ends at landing->across, by the Illinois method; failing that, the shortest. */
static cornu_stance fit_turns(cornu_task *task, const cornu_stance *from,
                              const cornu_landing *landing, cornu_leg legs[TURN_LEGS])
{
    cornu_stance end = make_turns(task, from, landing, 0.0F, 1.0F, legs);
    float extra[2] = {0.0F, 1.0F};
    float miss[2] = {end.pose.y - landing->across, 0.0F};
    if (cornu_abs(miss[0]) <= FIT_TOLERANCE) {
        return end;
    }
    const float towards = -cornu_sign(miss[0]);
    end = make_turns(task, from, landing, 1.0F, towards, legs);
    miss[1] = end.pose.y - landing->across;
    if ((miss[0] * miss[1]) >= 0.0F) {
        return make_turns(task, from, landing, 0.0F, towards, legs);
    }
    for (uint32_t round = 0U; (round < FIT_ROUNDS) && (cornu_abs(miss[1]) > FIT_TOLERANCE);
         round++) {
        const float next = extra[1] - ((miss[1] * (extra[1] - extra[0])) / (miss[1] - miss[0]));
        end = make_turns(task, from, landing, next, towards, legs);
        const float missed = end.pose.y - landing->across;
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

bool cornu_landing_fit(cornu_task *task, const cornu_stance *from, const cornu_landing *landing,
                       cornu_closure *closure, cornu_rank *rank)
{
    cornu_leg *legs = closure->legs[CORNU_HEAD];
    cornu_stance end = fit_turns(task, from, landing, legs);
    if (cornu_abs(end.pose.y) >
        cornu_max(USABLE_TOLERANCE * task->tolerance.across, FIT_TOLERANCE)) {
        return false;
    }
    /* Wheels that are straightened at standstill end the move, and so does passing `along`. */
    const float travel = landing->along - end.pose.x;
    const bool inside = (end.pose.x >= task->rearmost) && (end.pose.x <= task->foremost);
    const bool drives_on = !landing->standstill && ((travel * (float)landing->direction) > 0.0F);
    if (landing->standstill && !inside) {
        return false;
    }
    legs[TURN_LEGS] = (cornu_leg){(travel < 0.0F) ? -1 : 1, 0.0F, landing->ease,
                                  (drives_on || !inside) ? cornu_abs(travel) : 0.0F};
    cornu_legs_follow(task, &end, &legs[TURN_LEGS], 1U);
    closure->count[CORNU_HEAD] = TURN_LEGS + 1U;
    closure->count[CORNU_TAIL] = 0U;
    *rank = (cornu_rank){end.moves, end.cost + cornu_short_move_cost(task, end.run) +
                                        cornu_off_goal_cost(end.pose)};
    return true;
}

/* Aim for the goal's line, and give way towards where the shortest turn ends if that is blocked. */
static bool land(cornu_task *task, const cornu_stance *from, cornu_landing trial, float shortest,
                 cornu_rank *best, cornu_landing *landing)
{
    const float usable = (USABLE_TOLERANCE * task->tolerance.across) - FIT_TOLERANCE;
    const float nearest = cornu_clamp(shortest, -usable, usable);
    bool found = false;
    for (uint32_t thirds = 4U; thirds > 0U; thirds--) {
        cornu_landing aimed = trial;
        aimed.across = nearest * (float)(thirds - 1U) / 3.0F;
        cornu_closure closure;
        cornu_rank rank;
        if (!cornu_landing_fit(task, from, &aimed, &closure, &rank)) {
            break;
        }
        if (cornu_rank_beats(task, rank, *best)) {
            if (!cornu_legs_are_clear(task, from, closure.legs[CORNU_HEAD],
                                      closure.count[CORNU_HEAD])) {
                break;
            }
            *best = rank;
            *landing = aimed;
            found = true;
        }
    }
    return found;
}

bool cornu_landing_find(cornu_task *task, const cornu_stance *from, cornu_rank *best,
                        cornu_landing *landing)
{
    bool found = false;
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        cornu_landing trial = {
            CORNU_LANDING_ONE_TURN, direction, task->sharp_ease, task->along, 0.0F,
            task->standstill};
        if (direction == from->direction) {
            continue;
        }
        cornu_leg legs[TURN_LEGS];
        const cornu_stance shortest = make_turns(task, from, &trial, 0.0F, 1.0F, legs);
        if (!cornu_rank_beats(task, (cornu_rank){shortest.moves, shortest.cost}, *best) ||
            !cornu_legs_are_clear(task, from, legs, 2U)) {
            continue;
        }
        found = land(task, from, trial, shortest.pose.y, best, landing) || found;
        trial.shape = CORNU_LANDING_TWO_TURNS;
        found = land(task, from, trial, shortest.pose.y, best, landing) || found;
    }
    return found;
}
