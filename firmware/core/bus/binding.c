#include "bus/binding.h"

#include <float.h>

#define MAX_EXTENDED_ID 0x1FFFFFFFU
#define MIN_PERIOD_MICROS 1000U
#define MAX_PERIOD_MICROS 10000000U
#define MAX_TIMEOUT_MICROS 1000000000U
#define MAX_READING 1e6F /* in SI units; keeps every later sum and product finite */
#define MAX_WAIT_MICROS 2000000U
#define MAX_CHECK_BITS 16U
#define FD_BIT 0x80U

static cornu_field take_field(cornu_reader *reader, const cornu_car_message *message,
                              uint32_t max_bits)
{
    cornu_field field;
    field.start = (uint16_t)cornu_take(reader, 2U, 0U, (8U * CORNU_MAX_FRAME_BYTES) - 1U);
    field.length = cornu_take_byte(reader, max_bits);
    field.big_endian = cornu_take_flag(reader);
    cornu_require(reader, cornu_field_bytes(field) <= message->length);
    return field;
}

static cornu_split_field take_split_field(cornu_reader *reader, const cornu_car_message *message)
{
    cornu_split_field field;
    field.low = take_field(reader, message, MAX_CHECK_BITS);
    field.high = take_field(reader, message, MAX_CHECK_BITS - field.low.length);
    return field;
}

static cornu_signal take_signal(cornu_reader *reader, const cornu_car_message *message)
{
    const cornu_field field = take_field(reader, message, 64U);
    cornu_signal signal = {field.start, field.length, field.big_endian, false, false, 0.0F, 0.0F};
    signal.is_signed = cornu_take_flag(reader);
    signal.is_float = cornu_take_flag(reader);
    signal.scale = cornu_take_float(reader, -FLT_MAX, FLT_MAX);
    signal.offset = cornu_take_float(reader, -FLT_MAX, FLT_MAX);
    cornu_require(reader, !signal.is_float || (field.length == 32U) || (field.length == 64U));
    return signal;
}

static cornu_number take_number(cornu_reader *reader, const cornu_car_message *message)
{
    cornu_number number;
    number.signal = take_signal(reader, message);
    number.sign = take_field(reader, message, 32U);
    number.negative = cornu_take_word(reader);
    number.offset = cornu_take_float(reader, -MAX_READING, MAX_READING);
    cornu_require(reader, number.signal.length > 0U);
    return number;
}

static void take_checksum(cornu_reader *reader, cornu_car_message *message)
{
    cornu_checksum *checksum = &message->checksum;
    checksum->algorithm = (cornu_checksum_algorithm)cornu_take_byte(reader, CORNU_CHECKSUM_CRC16);
    if (checksum->algorithm != CORNU_CHECKSUM_NONE) {
        const uint32_t size = (checksum->algorithm == CORNU_CHECKSUM_CRC16) ? 2U : 1U;
        checksum->field = take_split_field(reader, message);
        checksum->initial = (uint16_t)cornu_take(reader, size, 0U, UINT16_MAX);
        checksum->final_xor = (uint16_t)cornu_take(reader, size, 0U, UINT16_MAX);
        const uint32_t polynomial = cornu_take(reader, size, 0U, UINT16_MAX);
        checksum->reflected = cornu_take_flag(reader);
        cornu_crc_tabulate(checksum, polynomial);
        checksum->data_id_place =
            (cornu_data_id_place)cornu_take_byte(reader, CORNU_DATA_ID_WORD_AFTER);
        cornu_take_bytes(reader, checksum->data_ids, CORNU_DATA_ID_COUNT);
        checksum->data_id_high = cornu_take_byte(reader, UINT8_MAX);
        cornu_take_bytes(reader, checksum->covered, message->length);
    }
}

static void take_message(cornu_reader *reader, const cornu_config *config,
                         cornu_car_message *message)
{
    message->extended = cornu_take_flag(reader);
    message->id =
        cornu_take(reader, 4U, 0U, message->extended ? MAX_EXTENDED_ID : CORNU_MAX_STANDARD_ID);
    message->bus = cornu_take_byte(reader, 1U);
    message->length = (uint8_t)cornu_take(reader, 1U, 1U, CORNU_MAX_FRAME_BYTES);
    message->period = cornu_take(reader, 4U, MIN_PERIOD_MICROS, MAX_PERIOD_MICROS);
    message->counter.field = take_split_field(reader, message);
    message->counter.wrap = cornu_take(reader, 4U, 0U, (uint32_t)1U << MAX_CHECK_BITS);
    message->counter.step = cornu_take(reader, 1U, 1U, UINT8_MAX);
    take_checksum(reader, message);

    const bool beside_own_block = (message->id - config->first_id) >= CORNU_OWN_ID_COUNT;
    cornu_require(reader, message->extended || (message->bus != 0U) || beside_own_block);
}

void cornu_take_input_message(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->input_message_count < CORNU_MAX_INPUT_MESSAGES);
    if (!reader->failed) {
        take_message(reader, config, &config->input_messages[config->input_message_count]);
        config->input_message_count++;
    }
}

static bool is_outcome_for(cornu_input role, int32_t outcome)
{
    if ((outcome == CORNU_RULE_INVALID) || (outcome == CORNU_RULE_ABSENT)) {
        return true;
    }
    if (role >= CORNU_IN_SONAR) {
        return outcome == CORNU_RULE_NO_ECHO;
    }
    if (role == CORNU_IN_DIRECTION) {
        return (outcome >= -1) && (outcome <= 1);
    }
    const int32_t states = cornu_is_switch(role) ? 2 : (int32_t)CORNU_MAX_STATES;
    return cornu_has_states(role) && (outcome >= 0) && (outcome < states);
}

static cornu_rule_range take_rules(cornu_reader *reader, cornu_config *config, cornu_input role,
                                   const cornu_car_message *message)
{
    const cornu_rule_range range = {(uint8_t)config->rule_count,
                                    cornu_take_byte(reader, CORNU_MAX_RULES - config->rule_count)};
    for (uint32_t i = 0U; i < range.count; i++) {
        cornu_rule *rule = &config->rules[config->rule_count];
        config->rule_count++;
        rule->field = take_field(reader, message, 32U);
        rule->low = cornu_take_word(reader);
        rule->high = cornu_take_word(reader);
        const int32_t byte = cornu_take_byte(reader, UINT8_MAX);
        rule->outcome = (int8_t)((byte > INT8_MAX) ? (byte - 256) : byte);
        cornu_require(reader, is_outcome_for(role, rule->outcome));
    }
    return range;
}

static cornu_input_binding take_binding(cornu_reader *reader, cornu_config *config,
                                        cornu_input role)
{
    cornu_input_binding input = {.bound = true,
                                 .message = (uint8_t)(config->input_message_count - 1U)};
    const cornu_car_message *message = &config->input_messages[input.message];
    input.timeout = cornu_take(reader, 4U, 0U, MAX_TIMEOUT_MICROS);
    input.number = take_number(reader, message);
    input.plus = take_signal(reader, message);
    input.top = cornu_take_word(reader);
    input.low = cornu_take_float(reader, -MAX_READING, MAX_READING);
    input.high = cornu_take_float(reader, input.low, MAX_READING);
    input.max_rate = cornu_take_float(reader, 0.0F, MAX_READING);
    input.rules = take_rules(reader, config, role, message);
    input.likely_top = input.top;
    return input;
}

void cornu_take_input(cornu_reader *reader, cornu_config *config)
{
    const cornu_input role = (cornu_input)cornu_take_byte(reader, (uint32_t)CORNU_INPUT_COUNT - 1U);
    const bool has_room = cornu_is_combined(role) ? (config->source_count < CORNU_MAX_SOURCES)
                                                  : !config->inputs[role].bound;
    cornu_require(reader, has_room && (config->input_message_count > 0U));
    if (!reader->failed) {
        const cornu_input_binding input = take_binding(reader, config, role);
        config->inputs[role] = input;
        if (cornu_is_combined(role)) {
            config->sources[config->source_count] =
                (cornu_source){role, input.message, input.rules, input.timeout};
            config->source_count++;
        } else {
            config->plain_roles[config->plain_role_count] = (uint8_t)role;
            config->plain_role_count++;
        }
    }
}

void cornu_take_pulse_counter(cornu_reader *reader, cornu_config *config)
{
    cornu_input_binding *input = &config->inputs[cornu_take_byte(reader, CORNU_IN_PULSES_AXLE)];
    cornu_require(reader, input->bound);
    input->likely_top = cornu_take(reader, 4U, 0U, input->top);
    input->counts_down = cornu_take_flag(reader);
}

void cornu_take_output_message(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->output_message_count < CORNU_MAX_OUTPUT_MESSAGES);
    if (!reader->failed) {
        cornu_output_message *output = &config->output_messages[config->output_message_count];
        config->output_message_count++;
        take_message(reader, config, &output->message);
        const uint32_t manner = cornu_take_byte(reader, UINT8_MAX);
        const uint32_t sending = manner & (FD_BIT - 1U);
        cornu_require(reader, sending <= (uint32_t)CORNU_SENT_ALWAYS);
        output->sending = (cornu_sending)sending;
        output->fd = (manner & FD_BIT) != 0U;
        cornu_take_bytes(reader, output->constants, output->message.length);
    }
}

static bool suits(cornu_sending sending, cornu_output role)
{
    const bool drives = role >= CORNU_OUT_SPEED_REQUEST;
    return (sending == CORNU_SENT_ALWAYS) || (role == CORNU_OUT_ENABLE) ||
           (drives == (sending == CORNU_SENT_TO_DRIVE));
}

static void take_output_extras(cornu_reader *reader, cornu_config *config,
                               cornu_output_binding *output)
{
    const bool is_always_sent =
        config->output_messages[output->message].sending == CORNU_SENT_ALWAYS;
    if (output->role == CORNU_OUT_STEER_MODE) {
        for (uint32_t step = 0U; step < config->step_count; step++) {
            output->steps[step] = cornu_take_word(reader);
        }
    } else if (output->role == CORNU_OUT_ACCELERATOR_REQUEST) {
        config->full_acceleration = cornu_take_float(reader, 0.1F, 30.0F);
    } else if ((output->role == CORNU_OUT_GEAR_REQUEST) && is_always_sent) {
        output->idle = cornu_take_word(reader);
    } else {
        /* The other roles have none. */
    }
}

void cornu_take_output(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->output_message_count > 0U);
    cornu_require(reader, config->output_count < CORNU_MAX_OUTPUT_SIGNALS);
    if (!reader->failed) {
        cornu_output_binding *output = &config->outputs[config->output_count];
        config->output_count++;
        output->message = (uint8_t)(config->output_message_count - 1U);
        const cornu_output_message *carrier = &config->output_messages[output->message];
        output->role = (cornu_output)cornu_take_byte(reader, (uint32_t)CORNU_OUTPUT_COUNT - 1U);
        output->number = take_number(reader, &carrier->message);
        for (uint32_t state = 0U; state < CORNU_MAX_STATES; state++) {
            output->states[state] = cornu_take_word(reader);
        }
        take_output_extras(reader, config, output);
        cornu_require(reader, suits(carrier->sending, output->role));
        cornu_require(reader, !output->number.signal.is_float);
        cornu_require(reader, output->number.signal.scale != 0.0F);
    }
}

void cornu_take_handshake_step(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->output_count == 0U);
    cornu_require(reader, config->step_count < CORNU_MAX_HANDSHAKE_STEPS);
    if (!reader->failed) {
        cornu_handshake_step *step = &config->steps[config->step_count];
        config->step_count++;
        step->wait = cornu_take(reader, 4U, 0U, MAX_WAIT_MICROS);
        step->until = (cornu_epas_state)cornu_take_byte(reader, CORNU_EPAS_ACTIVE);
    }
}
