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
    case CORNU_OUT_STEER_MODE:
        encode_state(output, (uint32_t)requests->steer_mode, data);
        break;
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
        encode_state(output, (uint32_t)requests->gear, data);
        break;
    default:
        encode_state(output, requests->brake ? 1U : 0U, data);
        break;
    }
}

static void fill_frame(const cornu_config *config, uint32_t index, const cornu_requests *requests,
                       cornu_frame *frame)
{
    const cornu_output_message *output = &config->output_messages[index];
    frame->id = output->message.id;
    frame->extended = output->message.extended;
    frame->bus = output->message.bus;
    frame->length = output->message.length;
    (void)memcpy(frame->data, output->constants, sizeof frame->data);
    for (uint32_t i = 0U; i < config->output_count; i++) {
        if (config->outputs[i].message == index) {
            encode_role(&config->outputs[i], requests, frame->data);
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

uint32_t cornu_outputs_send(cornu_outputs *outputs, const cornu_config *config,
                            const cornu_requests *requests, cornu_frame *frames)
{
    uint32_t sent = 0U;
    for (uint32_t index = 0U; index < config->output_message_count; index++) {
        const cornu_output_message *output = &config->output_messages[index];
        const bool wanted = output->drives ? requests->driving : requests->steering;
        cornu_micros wait = wanted ? outputs->waits[index] : 0U;
        if (wanted && (wait == 0U)) {
            fill_frame(config, index, requests, &frames[sent]);
            outputs->counts[index] =
                seal(&output->message, outputs->counts[index], frames[sent].data);
            wait = output->message.period;
            sent++;
        }
        outputs->waits[index] = (wait > CORNU_STEP_MICROS) ? (wait - CORNU_STEP_MICROS) : 0U;
    }
    return sent;
}

static bool has_output(const cornu_config *config, cornu_output role)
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
    return has_output(config, CORNU_OUT_STEER_MODE) && has_output(config, CORNU_OUT_STEER_REQUEST);
}

bool cornu_can_drive(const cornu_config *config)
{
    return has_output(config, CORNU_OUT_SPEED_REQUEST) &&
           has_output(config, CORNU_OUT_GEAR_REQUEST) &&
           has_output(config, CORNU_OUT_BRAKE_REQUEST);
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
