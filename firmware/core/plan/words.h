/* The families of Mueller's Table I, for all three steering functions at once.
 *
 * Every turn has a fixed centre. Where two turns meet, the step from one centre to the next is a
 * known vector in the frame of the car. So a family is a short chain of steps from a circle at the
 * start to one at the goal, and solving it gives the headings at which the turns meet.
 */
#ifndef CORNU_WORDS_H
#define CORNU_WORDS_H

#include "plan/steering.h"

#define CORNU_WORD_TURNS 4U

/* Turns to alternating sides, except across the line. */
typedef struct {
    uint32_t count;
    float sides[CORNU_WORD_TURNS]; /* +1 left, -1 right */
    float directions[CORNU_WORD_TURNS];
    float headings[CORNU_WORD_TURNS]; /* at the end of each turn */
    uint32_t line_after;              /* a turn, or CORNU_WORD_TURNS for no line */
    float line;                       /* signed travel */
    float length;
} cornu_word;

/* The shortest word from the origin to a pose. */
cornu_word cornu_shortest_word(const cornu_steering *steering, cornu_pose goal);

/* One turn of a word, as the lengths of its clothoid, arc and clothoid. */
typedef struct {
    float ramp_in;
    float arc; /* negative if driven against the turn's direction, keeping the lock through two
                  cusps */
    float ramp_out;
    float peak; /* |curvature| */
} cornu_word_turn;

cornu_word_turn cornu_turn_of_word(const cornu_steering *steering, const cornu_word *word,
                                   uint32_t index);

#endif
