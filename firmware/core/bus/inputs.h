/* Turns the car's frames into checked readings.
 *
 * A frame that fails a check is dropped, and the cause remembered. A role turns unhealthy once it
 * has had no good frame for its timeout, and then reports that cause, or else TIMEOUT. So one bad
 * or lost frame is ridden through, and a lasting fault shows after 70 ms on the reference bus.
 * The next good frame makes the role healthy again; to latch a fault is the caller's job.
 */
#ifndef CORNU_BUS_INPUTS_H
#define CORNU_BUS_INPUTS_H

#include "bus/config.h"
#include "bus/sequence.h"

#define CORNU_PULSE_COUNTERS 5U  /* the first input roles */
#define CORNU_STAMP_JITTER 0.04F /* s by which queues and loggers bunch frames together */

typedef enum {
    CORNU_HEALTH_GOOD,
    CORNU_HEALTH_UNBOUND,
    CORNU_HEALTH_TIMEOUT, /* also before the first frame */
    CORNU_HEALTH_BAD_CHECKSUM,
    CORNU_HEALTH_BAD_COUNTER,
    CORNU_HEALTH_BAD_LENGTH,
    CORNU_HEALTH_INVALID,
    CORNU_HEALTH_IMPLAUSIBLE,
    CORNU_HEALTH_COUNT
} cornu_health;

typedef struct {
    float value;       /* the last good one: a state as its number, and for pulses their rate */
    uint32_t pulses;   /* pulse roles: the total since the first frame, with the wraps undone */
    cornu_micros time; /* when it arrived */
    uint32_t updates;  /* good frames so far */
    cornu_health health;
    cornu_health cause; /* what `health` becomes if no good frame follows */
    bool spans_gap;     /* pulse roles: the total's last change makes up for lost frames */
    uint32_t dropped[CORNU_HEALTH_COUNT]; /* bad frames so far, by cause */
} cornu_reading;

/* A silence of a pulse counter, kept while the first frames after it come in. */
typedef struct {
    float open_for;  /* s more */
    float seconds;   /* since the last frame before it */
    float rate;      /* pulses a second then */
    uint32_t pulses; /* the total then */
    uint32_t seen;   /* counted since, without the wraps that it hides */
} cornu_pulse_gap;

typedef struct {
    uint32_t count; /* as last read */
    uint32_t top;   /* after which it is believed to wrap */
    bool falling;
    cornu_pulse_gap gap;
} cornu_pulse_counter;

typedef struct {
    cornu_reading readings[CORNU_INPUT_COUNT];
    cornu_pulse_counter counters[CORNU_PULSE_COUNTERS];
    cornu_reading sources[CORNU_MAX_SOURCES];
    cornu_sequence sequences[CORNU_MAX_INPUT_MESSAGES];
} cornu_inputs;

/* True once a frame has come, good or bad. An optional role that was never heard is not fitted;
 * one that was heard and is unhealthy has failed. */
static inline bool cornu_was_heard(const cornu_reading *reading)
{
    return (reading->updates > 0U) ||
           ((reading->cause != CORNU_HEALTH_TIMEOUT) && (reading->cause != CORNU_HEALTH_UNBOUND));
}

/* For a switch. One that has failed keeps its last good value. */
static inline bool cornu_is_on(const cornu_inputs *inputs, cornu_input role)
{
    return inputs->readings[role].value > 0.5F;
}

void cornu_inputs_init(cornu_inputs *inputs, const cornu_config *config);

/* Takes any frame. One that is not an input costs a comparison for each input message. */
void cornu_inputs_receive(cornu_inputs *inputs, const cornu_config *config,
                          const cornu_frame *frame, cornu_micros now);

/* Of a combined role's sources, as the car last sent them. */
float cornu_highest_state(const cornu_inputs *inputs, const cornu_config *config, cornu_input role);

/* Refreshes each reading's health. Call it every step. */
void cornu_inputs_age(cornu_inputs *inputs, const cornu_config *config, cornu_micros now);

#endif
