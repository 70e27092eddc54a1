/* Follows a message's alive counter. */
#ifndef CORNU_BUS_SEQUENCE_H
#define CORNU_BUS_SEQUENCE_H

#include "bus/config.h"

/* All zero is the initial state. */
typedef struct {
    bool started;
    uint8_t strikes; /* recent counts that were out of sequence */
    uint32_t count;
    cornu_micros time;
} cornu_sequence;

/* True if `count` has advanced, and by no more than the frames that can have been lost since the
 * last one. One stray count costs one frame, and a sender that restarts costs two. */
bool cornu_sequence_follows(cornu_sequence *sequence, const cornu_car_message *message,
                            uint32_t count, cornu_micros now);

#endif
