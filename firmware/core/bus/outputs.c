#include "bus/outputs.h"

#include <math.h>
#include <string.h>

#include "cornu/ecu.h"

static void encode_number(const cornu_number *number, float value, uint8_t *data)
{
    float sent = value - number->offset;
    if (number->sign.length > 0U) {
        cornu_field_write(number->sign, number->negative ^ ((sent < 0.0F) ? 0U : 1U), data);
        sent = fabsf(sent);
    }
    cornu_signal_encode(&number->signal, sent, data);
}

static uint32_t steer_side(const cornu_requests *requests)
{
    if ((requests->steer_mode != CORNU_STEER_ACTIVE) || (requests->steering_angle == 0.0F)) {
        return 0U;
    }
    return (requests->steering_angle > 0.0F) ? 1U : 2U;
}

static void encode_state(const cornu_output_binding *output, uint32_t state, uint8_t *data)
{
    cornu_signal_write(&output->number.signal, output->states[state % CORNU_MAX_STATES], data);
}

static void encode_role(const cornu_output_binding *output, const cornu_requests *requests,
                        uint8_t *data)
{
    switch (output->role) {
    case CORNU_OUT_STEER_REQUEST:
        encode_number(&output->number, requests->steering_angle, data);
        break;
    case CORNU_OUT_STEER_SIDE:
        encode_state(output, steer_side(requests), data);
        break;
    case CORNU_OUT_SPEED_REQUEST:
        encode_number(&output->number, requests->speed, data);
        break;
    case CORNU_OUT_GEAR_REQUEST:
        if (requests->driving) {
            encode_state(output, (uint32_t)requests->gear, data);
        } else {
            cornu_signal_write(&output->number.signal, output->idle, data);
        }
        break;
    case CORNU_OUT_BRAKE_REQUEST:
        encode_state(output, requests->brake ? 1U : 0U, data);
        break;
    case CORNU_OUT_ACCELERATOR_REQUEST:
        encode_number(&output->number, requests->accelerator, data);
        break;
    case CORNU_OUT_BRAKE_PEDAL_REQUEST:
        encode_number(&output->number, requests->brake_pedal, data);
        break;
    case CORNU_OUT_DRIVE_ENABLE:
        encode_state(output, requests->driving ? 1U : 0U, data);
        break;
    default:
        encode_state(output, (requests->steering || requests->driving) ? 1U : 0U, data);
        break;
    }
}

static void fill_frame(const cornu_outputs *outputs, const cornu_config *config, uint32_t index,
                       const cornu_requests *requests, cornu_frame *frame)
{
    const cornu_output_message *carrier = &config->output_messages[index];
    frame->id = carrier->message.id;
    frame->extended = carrier->message.extended;
    frame->bus = carrier->message.bus;
    frame->length = carrier->message.length;
    (void)memcpy(frame->data, carrier->constants, sizeof frame->data);
    for (uint32_t i = 0U; i < config->output_count; i++) {
        const cornu_output_binding *output = &config->outputs[i];
        if (output->message != index) {
            /* It is in another frame. */
        } else if (output->role == CORNU_OUT_STEER_MODE) {
            const uint32_t raw = cornu_handshake_value(&outputs->handshake, config, output);
            cornu_signal_write(&output->number.signal, raw, frame->data);
        } else {
            encode_role(output, requests, frame->data);
        }
    }
}

/* Writes the counter and the checksum, and returns the next frame's count. */
static uint32_t seal(const cornu_car_message *message, uint32_t count, uint8_t *data)
{
    const cornu_counter *counter = &message->counter;
    cornu_split_write(&counter->field, count, data);
    if (message->checksum.algorithm != CORNU_CHECKSUM_NONE) {
        const uint32_t sum = cornu_checksum_of(&message->checksum, data, message->length, count);
        cornu_split_write(&message->checksum.field, sum, data);
    }
    return (counter->wrap > 0U) ? ((count + counter->step) % counter->wrap) : 0U;
}

/* The requests, with rest values for whatever the ECU is not in charge of. */
static cornu_requests as_sent(const cornu_outputs *outputs, const cornu_requests *requests)
{
    cornu_requests sent = requests->driving ? *requests : (cornu_requests){.driving = false};
    sent.steering = requests->steering;
    sent.steer_mode = requests->steering ? requests->steer_mode : CORNU_STEER_IDLE;
    sent.steering_angle = requests->steering ? requests->steering_angle : outputs->sensed_angle;
    return sent;
}

static bool is_wanted(const cornu_config *config, cornu_sending sending,
                      const cornu_requests *requests)
{
    if (sending == CORNU_SENT_TO_STEER) {
        /* Without a mode to say so, silence is the only way to hand the steering back. */
        return requests->steering && ((requests->steer_mode != CORNU_STEER_IDLE) ||
                                      cornu_has_output(config, CORNU_OUT_STEER_MODE));
    }
    return (sending == CORNU_SENT_ALWAYS) || requests->driving;
}

void cornu_outputs_listen(cornu_outputs *outputs, const cornu_config *config, cornu_inputs *inputs)
{
    outputs->sensed_angle = inputs->readings[CORNU_IN_STEERING_ANGLE].value;
    cornu_handshake_update(&outputs->handshake, config, inputs);
}

uint32_t cornu_outputs_send(cornu_outputs *outputs, const cornu_config *config,
                            const cornu_requests *requests, cornu_frame *frames)
{
    const cornu_requests sent = as_sent(outputs, requests);
    uint32_t count = 0U;

    cornu_handshake_request(&outputs->handshake, sent.steer_mode, sent.driving);
    for (uint32_t index = 0U; index < config->output_message_count; index++) {
        const cornu_output_message *output = &config->output_messages[index];
        const bool wanted = is_wanted(config, output->sending, &sent);
        cornu_micros wait = wanted ? outputs->waits[index] : 0U;
        if (wanted && (wait == 0U) && (count < CORNU_MAX_STEP_REQUESTS)) {
            fill_frame(outputs, config, index, &sent, &frames[count]);
            outputs->counts[index] =
                seal(&output->message, outputs->counts[index], frames[count].data);
            wait = output->message.period;
            count++;
        }
        outputs->waits[index] = (wait > CORNU_STEP_MICROS) ? (wait - CORNU_STEP_MICROS) : 0U;
    }
    return count;
}

bool cornu_has_output(const cornu_config *config, cornu_output role)
{
    for (uint32_t i = 0U; i < config->output_count; i++) {
        if (config->outputs[i].role == role) {
            return true;
        }
    }
    return false;
}

bool cornu_can_steer(const cornu_config *config)
{
    return cornu_has_output(config, CORNU_OUT_STEER_REQUEST);
}

bool cornu_can_drive(const cornu_config *config)
{
    const bool has_pedals = cornu_has_output(config, CORNU_OUT_ACCELERATOR_REQUEST) &&
                            cornu_has_output(config, CORNU_OUT_BRAKE_PEDAL_REQUEST);
    return (has_pedals || cornu_has_output(config, CORNU_OUT_SPEED_REQUEST)) &&
           cornu_has_output(config, CORNU_OUT_GEAR_REQUEST);
}

bool cornu_is_output_frame(const cornu_config *config, const cornu_frame *frame)
{
    for (uint32_t index = 0U; index < config->output_message_count; index++) {
        if (cornu_is_message(&config->output_messages[index].message, frame)) {
            return true;
        }
    }
    return false;
}
