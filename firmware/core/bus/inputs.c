#include "bus/inputs.h"

#include <math.h>
#include <string.h>

#include "bus/pulses.h"

#define NO_RULE_APPLIES 127
#define MAX_EARLY_MICROS 1000000U /* a port may stamp a frame after the time it gives the step */
#define SECONDS_PER_MICRO 1e-6F

void cornu_inputs_init(cornu_inputs *inputs, const cornu_config *config)
{
    (void)memset(inputs, 0, sizeof *inputs);
    for (uint32_t role = 0U; role < (uint32_t)CORNU_INPUT_COUNT; role++) {
        cornu_reading *reading = &inputs->readings[role];
        reading->health = config->inputs[role].bound ? CORNU_HEALTH_TIMEOUT : CORNU_HEALTH_UNBOUND;
        reading->cause = reading->health;
    }
    for (uint32_t role = 0U; role < CORNU_PULSE_COUNTERS; role++) {
        inputs->counters[role].top = config->inputs[role].likely_top;
    }
    for (uint32_t i = 0U; i < config->source_count; i++) {
        inputs->sources[i] = inputs->readings[config->sources[i].role];
    }
}

static cornu_micros age_of(const cornu_reading *reading, cornu_micros now)
{
    const cornu_micros age = now - reading->time;
    return (age > (UINT32_MAX - MAX_EARLY_MICROS)) ? 0U : age;
}

static cornu_health check_frame(cornu_sequence *sequence, const cornu_car_message *message,
                                const cornu_frame *frame, cornu_micros now)
{
    const cornu_checksum *checksum = &message->checksum;
    if (frame->length < message->length) {
        return CORNU_HEALTH_BAD_LENGTH;
    }
    const uint32_t count = cornu_split_read(&message->counter.field, frame->data);
    if ((checksum->algorithm != CORNU_CHECKSUM_NONE) &&
        (cornu_split_read(&checksum->field, frame->data) !=
         cornu_checksum_of(checksum, frame->data, message->length, count))) {
        return CORNU_HEALTH_BAD_CHECKSUM;
    }
    if ((message->counter.wrap > 0U) && !cornu_sequence_follows(sequence, message, count, now)) {
        return CORNU_HEALTH_BAD_COUNTER;
    }
    return CORNU_HEALTH_GOOD;
}

static int32_t apply_rules(const cornu_config *config, cornu_rule_range rules, const uint8_t *data)
{
    for (uint32_t i = 0U; i < rules.count; i++) {
        const cornu_rule *rule = &config->rules[rules.first + i];
        const uint64_t raw = cornu_field_read(rule->field, data);
        if ((raw >= rule->low) && (raw <= rule->high)) {
            return rule->outcome;
        }
    }
    return NO_RULE_APPLIES;
}

static float decode_number(const cornu_input_binding *input, const uint8_t *data)
{
    const cornu_number *number = &input->number;
    float value = cornu_signal_decode(&number->signal, data);
    if (input->plus.length > 0U) {
        value += cornu_signal_decode(&input->plus, data);
    }
    if ((number->sign.length > 0U) && (cornu_field_read(number->sign, data) == number->negative)) {
        value = -value;
    }
    return value + number->offset;
}

/* A jump is judged only against a healthy reading. So a value that jumps for good is dropped until
 * time has made the jump plausible or the role has turned unhealthy, and is then believed. */
static cornu_health take_value(cornu_reading *reading, const cornu_input_binding *input,
                               float value, float seconds)
{
    const bool in_range = (value >= input->low) && (value <= input->high);
    const bool jumps =
        (input->max_rate > 0.0F) && (reading->health == CORNU_HEALTH_GOOD) &&
        (fabsf(value - reading->value) > (input->max_rate * (seconds + CORNU_STAMP_JITTER)));
    if (!in_range || jumps) {
        return CORNU_HEALTH_IMPLAUSIBLE;
    }
    reading->value = value;
    return CORNU_HEALTH_GOOD;
}

static void record(cornu_reading *reading, cornu_health verdict, cornu_micros now)
{
    if (verdict == CORNU_HEALTH_GOOD) {
        reading->time = now;
        reading->updates += (reading->updates < UINT32_MAX) ? 1U : 0U;
        reading->health = CORNU_HEALTH_GOOD;
        reading->cause = CORNU_HEALTH_TIMEOUT;
    } else {
        reading->dropped[verdict]++;
        reading->cause = verdict;
    }
}

static void read_state(cornu_reading *reading, int32_t outcome, cornu_micros now)
{
    if ((outcome == CORNU_RULE_INVALID) || (outcome == NO_RULE_APPLIES)) {
        record(reading, CORNU_HEALTH_INVALID, now);
    } else if (outcome != CORNU_RULE_ABSENT) {
        reading->value = (float)outcome;
        record(reading, CORNU_HEALTH_GOOD, now);
    } else {
        /* Another page of the message. */
    }
}

static void read_role(cornu_inputs *inputs, const cornu_config *config, cornu_input role,
                      const uint8_t *data, cornu_micros now)
{
    const cornu_input_binding *input = &config->inputs[role];
    const int32_t outcome = apply_rules(config, input->rules, data);
    cornu_reading *reading = &inputs->readings[role];
    const float seconds = (float)age_of(reading, now) * SECONDS_PER_MICRO;
    if (cornu_has_states(role) || (outcome != NO_RULE_APPLIES)) {
        read_state(reading, outcome, now);
    } else if (role <= CORNU_IN_PULSES_AXLE) {
        const uint32_t count = cornu_signal_read(&input->number.signal, data);
        record(reading, cornu_pulses_advance(inputs, config, role, count, seconds), now);
    } else {
        record(reading, take_value(reading, input, decode_number(input, data), seconds), now);
    }
}

/* How much a source has to say of its role's health. */
static uint32_t concern(const cornu_reading *source, cornu_input role)
{
    if (source->health == CORNU_HEALTH_GOOD) {
        return 1U;
    }
    return (cornu_was_heard(source) || !cornu_is_optional(role)) ? 2U : 0U;
}

float cornu_highest_state(const cornu_inputs *inputs, const cornu_config *config, cornu_input role)
{
    float highest = 0.0F;
    for (uint32_t i = 0U; i < config->source_count; i++) {
        if ((config->sources[i].role == role) && (inputs->sources[i].value > highest)) {
            highest = inputs->sources[i].value;
        }
    }
    return highest;
}

/* The role takes the highest state among its sources, and the health of the worst. */
static void combine(cornu_inputs *inputs, const cornu_config *config, cornu_input role)
{
    const cornu_reading *worst = NULL;
    for (uint32_t i = 0U; i < config->source_count; i++) {
        if (config->sources[i].role == role) {
            const cornu_reading *source = &inputs->sources[i];
            if ((worst == NULL) || (concern(source, role) > concern(worst, role))) {
                worst = source;
            }
        }
    }
    if (worst != NULL) {
        inputs->readings[role] = *worst;
        inputs->readings[role].value = cornu_highest_state(inputs, config, role);
    }
}

static void read_message(cornu_inputs *inputs, const cornu_config *config, uint32_t index,
                         const cornu_frame *frame, cornu_micros now)
{
    const cornu_health verdict =
        check_frame(&inputs->sequences[index], &config->input_messages[index], frame, now);
    for (uint32_t i = 0U; i < config->plain_role_count; i++) {
        const cornu_input role = (cornu_input)config->plain_roles[i];
        if (config->inputs[role].message == index) {
            if (verdict == CORNU_HEALTH_GOOD) {
                read_role(inputs, config, role, frame->data, now);
            } else {
                record(&inputs->readings[role], verdict, now);
            }
        }
    }
    for (uint32_t i = 0U; i < config->source_count; i++) {
        const cornu_source *source = &config->sources[i];
        if (source->message == index) {
            if (verdict == CORNU_HEALTH_GOOD) {
                read_state(&inputs->sources[i], apply_rules(config, source->rules, frame->data),
                           now);
            } else {
                record(&inputs->sources[i], verdict, now);
            }
            combine(inputs, config, source->role);
        }
    }
}

void cornu_inputs_receive(cornu_inputs *inputs, const cornu_config *config,
                          const cornu_frame *frame, cornu_micros now)
{
    for (uint32_t index = 0U; index < config->input_message_count; index++) {
        if (cornu_is_message(&config->input_messages[index], frame)) {
            read_message(inputs, config, index, frame, now);
        }
    }
}

/* Only a good frame restores health, so a clock that wraps during a long silence cannot. */
static void age(cornu_reading *reading, cornu_micros timeout, cornu_micros now)
{
    /* Where no next frame is promised, a bad one cannot be ridden through. */
    const bool lapsed = (timeout > 0U) ? (age_of(reading, now) >= timeout)
                                       : (reading->cause != CORNU_HEALTH_TIMEOUT);
    if (lapsed || (reading->health != CORNU_HEALTH_GOOD)) {
        reading->health = reading->cause;
    }
}

void cornu_inputs_age(cornu_inputs *inputs, const cornu_config *config, cornu_micros now)
{
    for (uint32_t i = 0U; i < config->plain_role_count; i++) {
        const cornu_input role = (cornu_input)config->plain_roles[i];
        cornu_reading *reading = &inputs->readings[role];
        age(reading, config->inputs[role].timeout, now);
        if ((role <= CORNU_IN_PULSES_AXLE) && (age_of(reading, now) > CORNU_MAX_BRIDGED_MICROS)) {
            reading->value = 0.0F;
        }
    }
    for (uint32_t i = 0U; i < config->source_count; i++) {
        const cornu_health before = inputs->sources[i].health;
        age(&inputs->sources[i], config->sources[i].timeout, now);
        if (inputs->sources[i].health != before) {
            combine(inputs, config, config->sources[i].role);
        }
    }
}
