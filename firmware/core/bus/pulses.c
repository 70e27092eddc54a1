#include "bus/pulses.h"

#include <math.h>

#define RATE_SMOOTHING 0.1F   /* s; several frames, since each counts whole pulses */
#define FIRST_SMOOTHING 0.01F /* s; a recording may begin at any speed */
#define PARKING_PACE 1.5F     /* times max_speed */
#define LEAST_RATE 0.01F      /* 1/s; keeps a fading rate out of the slow subnormal floats */
#define STANDING_RATE 1.0F    /* 1/s */
#define MAX_GUESSED_WRAPS 1e4F
#define MAX_ACCELERATION 6.0F /* m/s^2 */
#define GAP_PERIODS 3.5F      /* without a frame, that make a gap */
#define GAP_OPEN_PERIODS 5.5F /* after it, in which a logger's stale frames and a speed come */
#define SECONDS_PER_MICRO 1e-6F

static float period_of(const cornu_config *config, cornu_input role)
{
    return (float)config->input_messages[config->inputs[role].message].period * SECONDS_PER_MICRO;
}

static uint32_t rise(uint32_t from, uint32_t to, uint32_t top)
{
    return (to - from) + ((to < from) ? (top + 1U) : 0U);
}

/* A count beyond the DBC's range shows that the range ends one short, or else is wrong. */
static uint32_t top_with(const cornu_pulse_counter *counter, const cornu_input_binding *input,
                         uint32_t count)
{
    if (count <= counter->top) {
        return counter->top;
    }
    return (count == (input->likely_top + 1U)) ? count : input->top;
}

/* Pulses a second by the wheel's speed, or `otherwise` if that is stale. */
static float rate_by_speed(const cornu_inputs *inputs, const cornu_config *config, cornu_input role,
                           float otherwise)
{
    const uint32_t wheel = (uint32_t)((role == CORNU_IN_PULSES_AXLE) ? CORNU_IN_PULSES_RL : role);
    const cornu_reading *speed = &inputs->readings[(uint32_t)CORNU_IN_SPEED_FL + wheel];
    return (speed->health == CORNU_HEALTH_GOOD) ? (fabsf(speed->value) / config->metres_per_pulse)
                                                : otherwise;
}

/* The whole turns of the counter that a gap has hidden, by the mean of the rates around it. None is
 * guessed at parking pace, where a turn takes seconds and a car that lost its wheel signals will
 * have stopped. */
static uint32_t hidden_wraps(const cornu_pulse_counter *counter, const cornu_config *config,
                             float rate_after)
{
    const cornu_pulse_gap *gap = &counter->gap;
    const float parking = PARKING_PACE * config->vehicle.max_speed / config->metres_per_pulse;
    if (((gap->rate <= parking) && (rate_after <= parking)) ||
        (gap->seconds > ((float)CORNU_MAX_BRIDGED_MICROS * SECONDS_PER_MICRO))) {
        return 0U;
    }
    const float missing = (0.5F * (gap->rate + rate_after) * gap->seconds) - (float)gap->seen;
    const float wraps = (missing / ((float)counter->top + 1.0F)) + 0.5F;
    return ((wraps >= 1.0F) && (wraps < MAX_GUESSED_WRAPS)) ? (uint32_t)wraps : 0U;
}

/* The pulses across a gap are reckoned anew with each of the first frames after it, because the
 * very first may be one that a logger repeats, and may come before the wheel's speed does. */
static void span_gap(cornu_inputs *inputs, const cornu_config *config, cornu_input role,
                     uint32_t count)
{
    cornu_reading *reading = &inputs->readings[role];
    cornu_pulse_counter *counter = &inputs->counters[role];
    cornu_pulse_gap *gap = &counter->gap;
    const uint32_t up = rise(counter->count, count, counter->top);
    const uint32_t down = rise(count, counter->count, counter->top);
    const uint32_t ahead = counter->falling ? down : up;
    const float behind = (float)(counter->falling ? up : down);
    const float rate_after = rate_by_speed(inputs, config, role, gap->rate);
    const float most_gain = 0.5F * MAX_ACCELERATION * gap->seconds / config->metres_per_pulse;
    const float reach = ((gap->rate + most_gain) * (gap->seconds + CORNU_STAMP_JITTER)) + 1.0F;

    if ((behind < (float)ahead) && (behind <= (gap->rate * RATE_SMOOTHING))) {
        /* An old frame. */
    } else if ((count == 0U) && (gap->rate < STANDING_RATE) && (rate_after < STANDING_RATE)) {
        counter->count = count; /* restarted under a standing car */
    } else {
        const bool was_reset = ((float)gap->seen + (float)ahead) > reach;
        const float expected = gap->rate * gap->seconds;
        gap->seen = was_reset ? (uint32_t)expected : (gap->seen + ahead);
        counter->count = count;
    }
    const uint32_t gain =
        gap->seen + (hidden_wraps(counter, config, rate_after) * (counter->top + 1U));
    reading->pulses = gap->pulses + gain;
    reading->value = (float)gain / gap->seconds;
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

static void follow_gap(cornu_pulse_gap *gap, const cornu_reading *reading, float period,
                       float seconds)
{
    /* Frames that were dropped as leaps are no gap. */
    if ((seconds > ((GAP_PERIODS * period) + CORNU_STAMP_JITTER)) &&
        (reading->cause != CORNU_HEALTH_IMPLAUSIBLE)) {
        *gap = (cornu_pulse_gap){GAP_OPEN_PERIODS * period, seconds, reading->value,
                                 reading->pulses, 0U};
    } else if (gap->open_for > 0.0F) {
        gap->open_for -= seconds;
        gap->seconds += seconds;
    } else {
        /* The frames are coming as they should. */
    }
}

cornu_health cornu_pulses_advance(cornu_inputs *inputs, const cornu_config *config,
                                  cornu_input role, uint32_t count, float seconds)
{
    const cornu_input_binding *input = &config->inputs[role];
    cornu_reading *reading = &inputs->readings[role];
    cornu_pulse_counter *counter = &inputs->counters[role];
    const uint32_t top = top_with(counter, input, count);

    if (count > input->top) {
        return CORNU_HEALTH_INVALID;
    }
    if (reading->updates > 0U) {
        follow_gap(&counter->gap, reading, period_of(config, role), seconds);
        reading->spans_gap = counter->gap.open_for > 0.0F;
        if (reading->spans_gap) {
            counter->top = top;
            span_gap(inputs, config, role, count);
            return CORNU_HEALTH_GOOD;
        }
        const uint32_t up = rise(counter->count, count, top);
        const uint32_t down = rise(count, counter->count, top);
        const bool falls = input->counts_down && (down < up);
        if (is_leap(reading, config, role, falls ? down : up, seconds)) {
            return CORNU_HEALTH_IMPLAUSIBLE;
        }
        add_pulses(reading, falls ? down : up, seconds);
        counter->falling = (up > 0U) ? falls : counter->falling;
    }
    counter->count = count;
    counter->top = top;
    return CORNU_HEALTH_GOOD;
}
