/* Makes every car's handshake look alike from above: arm is answered by ready, and active by
 * active.
 *
 * Below, arming may be a sequence of steps, the EPAS may report nothing at all, and a drive-by-wire
 * kit is active only once its drive is enabled too.
 */
#ifndef CORNU_BUS_HANDSHAKE_H
#define CORNU_BUS_HANDSHAKE_H

#include "bus/inputs.h"

/* All zero is the initial state. */
typedef struct {
    cornu_steer_mode mode; /* as last asked for */
    bool drives;
    uint32_t step;       /* the number of steps that are done */
    cornu_micros waited; /* in this step */
    cornu_micros grace;  /* left, in which an EPAS that has let go still counts as active */
} cornu_handshake;

/* Note what this step asks for. Idle begins the handshake anew. */
void cornu_handshake_request(cornu_handshake *handshake, cornu_steer_mode mode, bool drives);

/* Call it every step, after cornu_inputs_age. It sets the value of CORNU_IN_EPAS_STATE. */
void cornu_handshake_update(cornu_handshake *handshake, const cornu_config *config,
                            cornu_inputs *inputs);

/* The raw value to send now, in one of the steering mode's signals. */
uint32_t cornu_handshake_value(const cornu_handshake *handshake, const cornu_config *config,
                               const cornu_output_binding *output);

#endif
