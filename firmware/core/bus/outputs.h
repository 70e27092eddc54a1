/* Turns the core's requests into the car's frames. */
#ifndef CORNU_BUS_OUTPUTS_H
#define CORNU_BUS_OUTPUTS_H

#include "bus/config.h"

typedef struct {
    bool steering; /* false: the steering messages are not sent */
    cornu_steer_mode steer_mode;
    float steering_angle; /* rad at the steering wheel, as the sensor would read it */
    bool driving;         /* false: the drive messages are not sent */
    float speed;          /* m/s, unsigned */
    cornu_gear gear;
    bool brake;
} cornu_requests;

/* All zero is the initial state. */
typedef struct {
    uint32_t counts[CORNU_MAX_OUTPUT_MESSAGES];
    cornu_micros waits[CORNU_MAX_OUTPUT_MESSAGES]; /* until each message is next due */
} cornu_outputs;

/* Call it every 10 ms step. Writes the frames that are due, at most CORNU_MAX_OUTPUT_MESSAGES, and
 * returns how many. A message that was not being sent is due at once. */
uint32_t cornu_outputs_send(cornu_outputs *outputs, const cornu_config *config,
                            const cornu_requests *requests, cornu_frame *frames);

bool cornu_can_steer(const cornu_config *config);
bool cornu_can_drive(const cornu_config *config);

/* True for a frame on the id of one of the requests, whoever sent it. */
bool cornu_is_output_frame(const cornu_config *config, const cornu_frame *frame);

#endif
