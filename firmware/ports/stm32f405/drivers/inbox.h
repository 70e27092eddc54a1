/* Received frames, stamped in the drivers' interrupts and kept for the next step. */
#ifndef CORNU_INBOX_H
#define CORNU_INBOX_H

#include "cornu/frame.h"

#define CORNU_CLASSIC_BYTES 8U

/* A frame as small as the chip's are, for queues. */
typedef struct {
    uint32_t id;
    bool extended;
    uint8_t bus;
    uint8_t length;
    uint32_t words[2];
} cornu_classic_frame;

/* False for a frame that needs CAN FD. */
bool cornu_to_classic(const cornu_frame *frame, cornu_classic_frame *classic);

/* From a driver's interrupt. A full inbox loses the frame. */
void cornu_inbox_put(const cornu_classic_frame *frame);

/* The oldest frame, unless it came after `until`. */
bool cornu_inbox_take(cornu_micros until, cornu_frame *frame, cornu_micros *arrival);

#endif
