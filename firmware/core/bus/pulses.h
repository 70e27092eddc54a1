/* Undoes the wrapping of a wheel's pulse counter. */
#ifndef CORNU_BUS_PULSES_H
#define CORNU_BUS_PULSES_H

#include "bus/inputs.h"

/* After a longer silence the rate of the pulses says nothing of the distance missed. */
#define CORNU_MAX_BRIDGED_MICROS 30000000U

/* Adds the pulses up to the counter's new `count`, `seconds` after its last good one, and updates
 * their rate. Returns GOOD, or why the count was dropped. */
cornu_health cornu_pulses_advance(cornu_inputs *inputs, const cornu_config *config,
                                  cornu_input role, uint32_t count, float seconds);

#endif
