#include "bus/pulses.h"

#include <math.h>

#define RATE_SMOOTHING 0.1F   /* s; several frames, since each counts whole pulses */
#define FIRST_SMOOTHING 0.01F /* s; a recording may begin at any speed */
#define PARKING_PACE 1.5F     /* times max_speed */
#define LEAST_RATE 0.01F      /* 1/s; keeps a fading rate out of the slow subnormal floats */
#define MAX_GUESSED_WRAPS 1e4F

/* Pulses a second since the last good frame: the rate then, averaged with a newer wheel speed. */
static float likely_rate(const cornu_inputs *inputs, const cornu_config *config, cornu_input role)
{
    const cornu_reading *pulses = &inputs->readings[role];
    const uint32_t wheel = (uint32_t)((role == CORNU_IN_PULSES_AXLE) ? CORNU_IN_PULSES_RL : role);
    const cornu_reading *speed = &inputs->readings[(uint32_t)CORNU_IN_SPEED_FL + wheel];
    if (speed->health != CORNU_HEALTH_GOOD) {
        return pulses->value;
    }
    return 0.5F * (pulses->value + (fabsf(speed->value) / config->metres_per_pulse));
}

/* The whole turns of the counter that a gap in a recording has hidden. None is guessed at parking
 * pace, where a turn takes seconds and a car that lost its wheel signals will have stopped. */
static uint32_t hidden_wraps(const cornu_inputs *inputs, const cornu_config *config,
                             cornu_input role, uint32_t seen, float seconds)
{
    const float pace = inputs->readings[role].value * config->metres_per_pulse;
    if (pace <= (PARKING_PACE * config->vehicle.max_speed)) {
        return 0U;
    }
    const float missing = (likely_rate(inputs, config, role) * seconds) - (float)seen;
    const float wraps = (missing / ((float)config->inputs[role].top + 1.0F)) + 0.5F;
    return ((wraps >= 1.0F) && (wraps < MAX_GUESSED_WRAPS)) ? (uint32_t)wraps : 0U;
}

/* A wheel can lock at once, but not leap ahead. */
static bool is_leap(const cornu_reading *reading, const cornu_config *config, cornu_input role,
                    uint32_t gain, float seconds)
{
    const float max_gain = config->inputs[role].max_rate / config->metres_per_pulse;
    const float most =
        (((2.0F * reading->value) + max_gain) * (seconds + CORNU_STAMP_JITTER)) + 1.0F;
    const bool has_rate = (reading->updates > 1U) && (reading->health == CORNU_HEALTH_GOOD);
    return (max_gain > 0.0F) && has_rate && ((float)gain > most);
}

/* A leap that has lasted is a counter that was reset: the total goes on at its old rate. */
static void add_pulses(cornu_reading *reading, uint32_t gain, float seconds)
{
    const float expected = reading->value * seconds;
    const bool was_reset =
        (reading->health == CORNU_HEALTH_IMPLAUSIBLE) && (expected < (float)gain);
    const float memory = (reading->updates > 1U) ? RATE_SMOOTHING : FIRST_SMOOTHING;
    const float rate = ((reading->value * memory) + (float)gain) / (memory + seconds);
    reading->value = (rate > LEAST_RATE) ? rate : 0.0F;
    reading->pulses += was_reset ? (uint32_t)expected : gain;
}

cornu_health cornu_pulses_advance(cornu_inputs *inputs, const cornu_config *config,
                                  cornu_input role, uint32_t count, float seconds)
{
    cornu_reading *reading = &inputs->readings[role];
    const uint32_t top = config->inputs[role].top;
    if (count > top) {
        return CORNU_HEALTH_INVALID;
    }
    if (reading->updates > 0U) {
        const uint32_t seen =
            (count - reading->count) + ((count < reading->count) ? (top + 1U) : 0U);
        const uint32_t gain =
            seen + (hidden_wraps(inputs, config, role, seen, seconds) * (top + 1U));
        if (is_leap(reading, config, role, gain, seconds)) {
            return CORNU_HEALTH_IMPLAUSIBLE;
        }
        add_pulses(reading, gain, seconds);
    }
    reading->count = count;
    return CORNU_HEALTH_GOOD;
}
