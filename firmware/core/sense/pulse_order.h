/* What the order of the wheels' pulses tells, though no counter knows a direction.
 *
 * Wheels that roll one way take turns. A wheel that pulses again and again alone stands on a
 * tooth's edge, and chatters. One that pulses twice out of turn has been turned round: soon after
 * moving off, that means that the car first rolled against its gear.
 */
#ifndef CORNU_PULSE_ORDER_H
#define CORNU_PULSE_ORDER_H

#include "bus/config.h"

/* The car in this step. */
typedef struct {
    uint32_t fresh[CORNU_WHEEL_COUNT]; /* pulses */
    uint32_t counters;                 /* a bit for each wheel that has one */
    uint32_t most_fresh;               /* that a slow wheel gives in one frame */
    bool at_rest;
    bool slow;     /* slow enough to turn round */
    bool straight; /* in a bend the wheels differ in speed, and keep their turns less well */
    bool by_gear;  /* the pulses are taken to go the gear's way */
    float seconds;
} cornu_pulse_step;

/* All zero is the initial state. */
typedef struct {
    uint32_t withheld[CORNU_WHEEL_COUNT]; /* in all: these are not travel, or not yet */
    uint32_t lone_wheel;                  /* its bit, if the last pulses were one wheel's alone */
    uint32_t lone_pulses;                 /* that are withheld until another wheel pulses */

    float watch; /* s left in which a turn-round counts as the end of a roll-back */
    uint32_t by_gear[CORNU_WHEEL_COUNT]; /* pulses since moving off */
    uint32_t since[CORNU_WHEEL_COUNT];   /* the wheels that have pulsed since each last did */
    bool suspects;                       /* a wheel has pulsed out of turn */
    uint32_t slowed;                     /* the wheels since whose last pulse the car was slow */
} cornu_pulse_order;

/* Call it every step. True if the pulses in `by_gear` have just proved to have gone the other
 * way. */
bool cornu_pulse_order_update(cornu_pulse_order *order, cornu_pulse_step *step);

#endif
