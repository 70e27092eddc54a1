/* Turns the core's requests into the car's frames. */
#ifndef CORNU_BUS_OUTPUTS_H
#define CORNU_BUS_OUTPUTS_H

#include "bus/handshake.h"

/* The share of CORNU_MAX_STEP_FRAMES that requests may take. */
#define CORNU_MAX_STEP_REQUESTS 4U

typedef struct {
    bool steering; /* false: the steering messages are idle, or not sent */
    cornu_steer_mode steer_mode;
    float steering_angle; /* rad at the steering wheel, as the sensor would read it */
    bool driving;         /* the same for the drive messages */
    float speed;          /* m/s, unsigned */
    cornu_gear gear;
    bool brake;
    float accelerator; /* 0 to 1, as is the next: for a car that takes no speed */
    float brake_pedal;
} cornu_requests;

/* All zero is the initial state. */
typedef struct {
    uint32_t counts[CORNU_MAX_OUTPUT_MESSAGES];
    cornu_micros waits[CORNU_MAX_OUTPUT_MESSAGES]; /* until each message is next due */
    cornu_handshake handshake;
    float sensed_angle; /* which an idle request follows */
} cornu_outputs;

/* Call it every step, after cornu_inputs_age and before anything reads the EPAS state. */
void cornu_outputs_listen(cornu_outputs *outputs, const cornu_config *config, cornu_inputs *inputs);

/* Call it every 10 ms step. Writes the frames that are due, at most CORNU_MAX_STEP_REQUESTS, and
 * returns how many. A message that was not being sent is due at once. One that finds no room waits
 * for the next step, which staggers them. */
uint32_t cornu_outputs_send(cornu_outputs *outputs, const cornu_config *config,
                            const cornu_requests *requests, cornu_frame *frames);

bool cornu_can_steer(const cornu_config *config);
bool cornu_can_drive(const cornu_config *config);
bool cornu_has_output(const cornu_config *config, cornu_output role);

/* True for a frame on the id of one of the requests, whoever sent it. */
bool cornu_is_output_frame(const cornu_config *config, const cornu_frame *frame);

#endif
