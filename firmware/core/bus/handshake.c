#include "bus/handshake.h"

#include "cornu/ecu.h"

/* A kit lets go in one message and names the override in another, a period later at worst. */
#define GRACE_MICROS 30000U

void cornu_handshake_request(cornu_handshake *handshake, cornu_steer_mode mode, bool drives)
{
    if (mode == CORNU_STEER_IDLE) {
        *handshake = (cornu_handshake){.mode = CORNU_STEER_IDLE};
    }
    handshake->mode = mode;
    handshake->drives = drives;
}

/* An EPAS that reports nothing is taken to do as it is asked. */
static cornu_epas_state reported_state(const cornu_handshake *handshake, const cornu_config *config,
                                       const cornu_inputs *inputs)
{
    if (!config->inputs[CORNU_IN_EPAS_STATE].bound) {
        return (handshake->mode == CORNU_STEER_ACTIVE) ? CORNU_EPAS_ACTIVE : CORNU_EPAS_READY;
    }
    const uint32_t state = (uint32_t)cornu_highest_state(inputs, config, CORNU_IN_EPAS_STATE);
    return (cornu_epas_state)state;
}

static void advance(cornu_handshake *handshake, const cornu_config *config, cornu_epas_state state)
{
    if (handshake->step < config->step_count) {
        const cornu_handshake_step *step = &config->steps[handshake->step];
        handshake->waited += CORNU_STEP_MICROS;
        if ((handshake->waited >= step->wait) && (state >= step->until)) {
            handshake->step++;
            handshake->waited = 0U;
        }
    }
}

static cornu_epas_state engaged_state(cornu_handshake *handshake, const cornu_config *config,
                                      const cornu_inputs *inputs, cornu_epas_state state)
{
    const bool lacks_drive = handshake->drives && cornu_is_on(inputs, CORNU_IN_DRIVE_DISABLED);
    const bool flags_overrides = config->inputs[CORNU_IN_DRIVER_OVERRIDE].bound ||
                                 config->inputs[CORNU_IN_DRIVE_OVERRIDE].bound;

    if (handshake->step < config->step_count) {
        return CORNU_EPAS_OFF;
    }
    if ((state == CORNU_EPAS_ACTIVE) && !lacks_drive) {
        handshake->grace = flags_overrides ? GRACE_MICROS : 0U;
        return CORNU_EPAS_ACTIVE;
    }
    if (handshake->grace > 0U) {
        handshake->grace -= CORNU_STEP_MICROS;
        return CORNU_EPAS_ACTIVE;
    }
    return ((state != CORNU_EPAS_OFF) || (config->step_count > 0U)) ? CORNU_EPAS_READY
                                                                    : CORNU_EPAS_OFF;
}

void cornu_handshake_update(cornu_handshake *handshake, const cornu_config *config,
                            cornu_inputs *inputs)
{
    cornu_epas_state state = reported_state(handshake, config, inputs);

    if ((handshake->mode != CORNU_STEER_IDLE) && (state != CORNU_EPAS_FAULT)) {
        advance(handshake, config, state);
        state = engaged_state(handshake, config, inputs, state);
    }
    inputs->readings[CORNU_IN_EPAS_STATE].value = (float)state;
}

uint32_t cornu_handshake_value(const cornu_handshake *handshake, const cornu_config *config,
                               const cornu_output_binding *output)
{
    if ((handshake->mode != CORNU_STEER_IDLE) && (handshake->step < config->step_count)) {
        return output->steps[handshake->step];
    }
    if ((handshake->mode == CORNU_STEER_ARM) && (config->step_count > 0U)) {
        return output->steps[config->step_count - 1U];
    }
    return output->states[(uint32_t)handshake->mode % CORNU_MAX_STATES];
}
