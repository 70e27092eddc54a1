/* Finds a roll against the gear at the start of a straight move, from the order of the pulses.
 *
 * A counter rises in either direction, so a tooth that is passed backwards and then forwards
 * counts twice for no travel. Four wheels that roll one way keep their turns: the one that pulsed
 * first pulses first again. A wheel that pulses twice out of turn has been turned round, and so
 * has each wheel that pulsed before it.
 */
#ifndef CORNU_ROLLBACK_H
#define CORNU_ROLLBACK_H

#include "sense/ekf.h"
#include "sense/wheel.h"

/* All zero is the initial state. */
typedef struct {
    bool watching;
    uint32_t step;
    uint32_t pulses_at_rest[CORNU_WHEEL_COUNT];
    uint32_t first_step[CORNU_WHEEL_COUNT]; /* of each wheel's first pulse; zero until then */
} cornu_rollback;

/* Call it every step. Returns a bit for each wheel that has just proved to be two pulses ahead.
 * In a bend the wheels differ in speed and keep no turns, so nothing is found. */
uint32_t cornu_rollback_find(cornu_rollback *rollback, const cornu_wheel wheels[CORNU_WHEEL_COUNT],
                             bool at_rest, bool straight);

#endif
