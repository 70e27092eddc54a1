#include "plan/words.h"

#include "geometry/pose.h"

#define NO_ANGLE 2.0e-6F    /* rad; a turn this far below zero is none, not a full circle */
#define SAME_CENTRE 2.0e-5F /* m */
#define BOUND_SAFETY 0.97F  /* an elementary path is a little shorter than the bounds assume */

/* A circle at the start and one at the goal. */
typedef struct {
    float sides[2];
    float directions[2];
    cornu_point between;
    float square;
} circle_pair;

typedef struct {
    const cornu_steering *steering;
    float goal_heading;
    float cusp_step;   /* between the centres of two turns that meet at a cusp */
    float smooth_step; /* and of two that meet on the move */
    float cusp_ramp;   /* what each turn adds to its length at a cusp */
    float least_angle;
    cornu_word best;
} speller;

static bool meet_at_lock(const cornu_steering *steering, const cornu_word *word, uint32_t first)
{
    return (steering->kind == CORNU_STEERING_HYBRID) && (first != word->line_after) &&
           (word->directions[first] != word->directions[first + 1U]);
}

/* Two clothoids that end on the same circle as a full turn would: Vorobieva (4) and (5), with the
 * Fresnel integrals as a series. Returns the length of one. */
static float elementary_half(const cornu_steering *steering, float angle)
{
    const float half = 0.5F * angle;
    const float square = half * half;
    const float straightness =
        1.0F -
        (square *
         ((4.0F / 15.0F) -
          (square * ((16.0F / 945.0F) - (square * ((64.0F / 135135.0F) - (square * 7.43e-6F)))))));
    const cornu_point quarter = cornu_small_unit(0.5F * half);
    return cornu_dot(steering->centre, cornu_rotate(quarter, quarter)) / straightness;
}

static inline cornu_word_turn turn_of(const cornu_steering *steering, const cornu_word *word,
                                      uint32_t index)
{
    const bool locked_in = (index > 0U) && meet_at_lock(steering, word, index - 1U);
    const bool locked_out = ((index + 1U) < word->count) && meet_at_lock(steering, word, index);
    const float ramp_in = locked_in ? 0.0F : steering->ramp;
    const float ramp_out = locked_out ? 0.0F : steering->ramp;
    const float turned = word->headings[index] - ((index > 0U) ? word->headings[index - 1U] : 0.0F);
    const float on_ramps = 0.5F * (ramp_in + ramp_out) * steering->lock;
    const float on_arc =
        cornu_wrap((word->sides[index] * word->directions[index] * turned) - on_ramps);
    if ((on_arc < 0.0F) && ((on_arc + on_ramps) > -NO_ANGLE) && ((ramp_in * ramp_out) > 0.0F)) {
        const float angle = cornu_max(on_arc + on_ramps, 0.0F);
        const float half = elementary_half(steering, angle);
        return (cornu_word_turn){half, 0.0F, half, angle / half};
    }
    /* An arc driven against its turn would undo the cusp at a locked end. */
    const bool goes_round = (on_arc < 0.0F) && (locked_in || locked_out);
    return (cornu_word_turn){ramp_in,
                             (goes_round ? (on_arc + CORNU_TWO_PI) : on_arc) * steering->radius,
                             ramp_out, steering->lock};
}

cornu_word_turn cornu_turn_of_word(const cornu_steering *steering, const cornu_word *word,
                                   uint32_t index)
{
    return turn_of(steering, word, index);
}

static void weigh(speller *spell, cornu_word *word)
{
    word->headings[word->count - 1U] = spell->goal_heading;
    word->length = cornu_abs(word->line);
    for (uint32_t i = 0U; (i < word->count) && (word->length < spell->best.length); i++) {
        const cornu_word_turn turn = turn_of(spell->steering, word, i);
        word->length += turn.ramp_in + cornu_abs(turn.arc) + turn.ramp_out;
    }
    if (word->length < spell->best.length) {
        spell->best = *word;
    }
}

/* A turn is longer than its angle at full lock by about one clothoid, less what cusps save. */
static bool could_win(const speller *spell, float smooth_ends, float cusps, float angle, float line)
{
    const float ramps =
        (smooth_ends * spell->steering->centre.x) + (2.0F * cusps * spell->cusp_ramp);
    return (line + (BOUND_SAFETY * (ramps + (cornu_max(angle, spell->least_angle) *
                                             spell->steering->radius)))) < spell->best.length;
}

static void add_turn(cornu_word *word, float side, float direction, float heading)
{
    word->sides[word->count] = side;
    word->directions[word->count] = direction;
    word->headings[word->count] = heading;
    word->count++;
}

/* The angle by which one vector must be turned to point along another. */
static float angle_between(cornu_point from, cornu_point to)
{
    return cornu_atan2(cornu_cross(from, to), cornu_dot(from, to));
}

/* Groups VI to IX: turn, line, turn, with `before` and `after` (0 or 1) further quarter turns that
 * meet the outer ones at cusps. Their steps lie along the line. */
static void spell_with_line(speller *spell, const circle_pair *pair, float before, float after,
                            float direction)
{
    const float first_side = (before > 0.0F) ? -pair->sides[0] : pair->sides[0];
    const float last_side = (after > 0.0F) ? -pair->sides[1] : pair->sides[1];
    const float first_direction = (before > 0.0F) ? direction : pair->directions[0];
    const float last_direction = (after > 0.0F) ? direction : pair->directions[1];
    const float across = (last_side - first_side) * spell->steering->centre.y;
    const float square = pair->square - (across * across);
    if (square < 0.0F) {
        return;
    }
    const float quarters = before + after;
    const float along = direction * sqrtf(square);
    const float line = along - ((first_direction + last_direction) * spell->steering->centre.x) -
                       (direction * quarters * spell->cusp_step);
    if (!could_win(spell, 4.0F, quarters, quarters * CORNU_HALF_PI, cornu_abs(line))) {
        return;
    }
    const float heading = angle_between((cornu_point){along, across}, pair->between);
    cornu_word word;
    word.count = 0U;
    word.line = line;
    if (before > 0.0F) {
        add_turn(&word, pair->sides[0], pair->directions[0],
                 heading - (first_side * direction * CORNU_HALF_PI));
    }
    word.line_after = word.count;
    add_turn(&word, first_side, first_direction, heading);
    add_turn(&word, last_side, last_direction,
             heading + (last_side * last_direction * CORNU_HALF_PI));
    if (after > 0.0F) {
        add_turn(&word, pair->sides[1], pair->directions[1], 0.0F);
    }
    weigh(spell, &word);
}

/* Turns alone, to alternating sides, whose centres follow one another by `steps`. */
static void spell_chain(speller *spell, float side, const float *directions,
                        const cornu_point *steps, uint32_t count)
{
    cornu_word word;
    word.count = 0U;
    word.line = 0.0F;
    word.line_after = CORNU_WORD_TURNS;
    for (uint32_t i = 0U; i < count; i++) {
        const float own_side = ((i % 2U) == 0U) ? side : -side;
        float heading = 0.0F;
        if ((i + 1U) < count) {
            const cornu_point centre = spell->steering->centre; /* at a cusp only the side counts */
            heading = angle_between((cornu_point){(directions[i] + directions[i + 1U]) * centre.x,
                                                  -2.0F * own_side * centre.y},
                                    steps[i]);
        }
        add_turn(&word, own_side, directions[i], heading);
    }
    weigh(spell, &word);
}

/* The side of length `first` in a triangle over the pair's centres, to their left (+1) or right.
 * Returns false if there is no such triangle. */
static bool triangle_side(const circle_pair *pair, float first, float second, float hand,
                          cornu_point *side)
{
    if (pair->square < (SAME_CENTRE * SAME_CENTRE)) {
        return false;
    }
    const float along =
        (0.5F * ((pair->square + (first * first)) - (second * second))) / pair->square;
    const float square = ((first * first) / pair->square) - (along * along);
    if (square < 0.0F) {
        return false;
    }
    *side = cornu_rotate(pair->between, (cornu_point){along, hand * sqrtf(square)});
    return true;
}

/* Groups I to III. */
static void spell_three_turns(speller *spell, const circle_pair *pair, float middle, float hand)
{
    const float directions[3] = {pair->directions[0], middle, pair->directions[1]};
    const float cusp_before = (middle == directions[0]) ? 0.0F : 1.0F;
    const float cusp_after = (middle == directions[2]) ? 0.0F : 1.0F;
    const float cusps = cusp_before + cusp_after;
    cornu_point steps[2];
    if (could_win(spell, 6.0F - (2.0F * cusps), cusps, 0.0F, 0.0F) &&
        triangle_side(pair, (cusp_before > 0.0F) ? spell->cusp_step : spell->smooth_step,
                      (cusp_after > 0.0F) ? spell->cusp_step : spell->smooth_step, hand,
                      &steps[0])) {
        steps[1] = cornu_between(steps[0], pair->between);
        spell_chain(spell, pair->sides[0], directions, steps, 3U);
    }
}

/* Group V, with two cusps: the first and last steps are equal. */
static void spell_parallelogram(speller *spell, const circle_pair *pair, float hand)
{
    const float outer = pair->directions[0];
    const float directions[4] = {outer, -outer, -outer, outer};
    cornu_point doubled;
    if (could_win(spell, 4.0F, 2.0F, 0.0F, 0.0F) &&
        triangle_side(pair, 2.0F * spell->cusp_step, spell->smooth_step, hand, &doubled)) {
        const cornu_point step = {0.5F * doubled.x, 0.5F * doubled.y};
        const cornu_point steps[3] = {step, cornu_between(doubled, pair->between), step};
        spell_chain(spell, pair->sides[0], directions, steps, 4U);
    }
}

/* Group IV, with one cusp: the middle step runs with (+1) or against the line between the centres.
 */
static void spell_trapezium(speller *spell, const circle_pair *pair, float sense, float hand)
{
    const float first = pair->directions[0];
    const float directions[4] = {first, first, -first, -first};
    if (!could_win(spell, 6.0F, 1.0F, 0.0F, 0.0F) || (pair->square < (SAME_CENTRE * SAME_CENTRE))) {
        return;
    }
    const float middle = (sense * spell->cusp_step) / sqrtf(pair->square);
    const float along = 0.5F * (1.0F - middle);
    const float square =
        ((spell->smooth_step * spell->smooth_step) / pair->square) - (along * along);
    if (square >= 0.0F) {
        const float across = hand * sqrtf(square);
        const cornu_point steps[3] = {cornu_rotate(pair->between, (cornu_point){along, across}),
                                      cornu_rotate(pair->between, (cornu_point){middle, 0.0F}),
                                      cornu_rotate(pair->between, (cornu_point){along, -across})};
        spell_chain(spell, pair->sides[0], directions, steps, 4U);
    }
}

static void spell_simple(speller *spell, const circle_pair *pair)
{
    if (pair->square < (SAME_CENTRE * SAME_CENTRE)) {
        if ((pair->sides[0] == pair->sides[1]) && (pair->directions[0] == pair->directions[1])) {
            spell_chain(spell, pair->sides[0], pair->directions, &pair->between, 1U);
        }
    }
    spell_with_line(spell, pair, 0.0F, 0.0F, pair->directions[0]);
    spell_with_line(spell, pair, 0.0F, 0.0F, -pair->directions[0]);
}

static void spell_intricate(speller *spell, const circle_pair *pair)
{
    const bool same_direction = pair->directions[0] == pair->directions[1];
    spell_with_line(spell, pair, 1.0F, 0.0F, -pair->directions[0]);
    spell_with_line(spell, pair, 0.0F, 1.0F, -pair->directions[1]);
    if (same_direction) {
        spell_with_line(spell, pair, 1.0F, 1.0F, -pair->directions[0]);
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        const float hand = (i == 0U) ? 1.0F : -1.0F;
        if (pair->sides[0] == pair->sides[1]) {
            spell_three_turns(spell, pair, 1.0F, hand);
            spell_three_turns(spell, pair, -1.0F, hand);
        } else if (same_direction) {
            spell_parallelogram(spell, pair, hand);
        } else {
            spell_trapezium(spell, pair, 1.0F, hand);
            spell_trapezium(spell, pair, -1.0F, hand);
        }
    }
}

static float sign_of_bit(uint32_t bits, uint32_t bit)
{
    return (((bits >> bit) & 1U) == 0U) ? 1.0F : -1.0F;
}

cornu_word cornu_shortest_word(const cornu_steering *steering, cornu_pose goal)
{
    const cornu_point centre = steering->centre;
    const cornu_axes at_goal = cornu_axes_of(goal);
    const bool hybrid = steering->kind == CORNU_STEERING_HYBRID;
    speller spell = {.steering = steering,
                     .goal_heading = cornu_wrap(goal.heading),
                     .cusp_step = 2.0F * (hybrid ? steering->radius : centre.y),
                     .smooth_step = 2.0F * cornu_hypot(centre.x, centre.y),
                     .cusp_ramp = hybrid ? 0.0F : centre.x,
                     .least_angle = cornu_abs(cornu_wrap(goal.heading)),
                     .best = {.length = FLT_MAX}};
    circle_pair pairs[16];
    for (uint32_t i = 0U; i < 16U; i++) {
        circle_pair *pair = &pairs[i];
        *pair = (circle_pair){.sides = {sign_of_bit(i, 0U), sign_of_bit(i, 1U)},
                              .directions = {sign_of_bit(i, 2U), sign_of_bit(i, 3U)}};
        const cornu_point first = {pair->directions[0] * centre.x, pair->sides[0] * centre.y};
        const cornu_point last = {-pair->directions[1] * centre.x, pair->sides[1] * centre.y};
        pair->between = cornu_between(first, cornu_to_world(at_goal, last));
        pair->square = cornu_dot(pair->between, pair->between);
        spell_simple(&spell, pair);
    }
    for (uint32_t i = 0U; i < 16U; i++) {
        spell_intricate(&spell, &pairs[i]);
    }
    return spell.best;
}
