/* slcan: CAN frames as lines of text on a serial port, such as "t1232BEEF\r". */
#ifndef CORNU_SLCAN_H
#define CORNU_SLCAN_H

#include <stddef.h>

#include "cornu/frame.h"

#define CORNU_SLCAN_MAX_LINE (16U + (2U * CORNU_MAX_FRAME_BYTES))

typedef enum {
    CORNU_SLCAN_NOTHING, /* mid-line, or a line that means nothing to an ECU */
    CORNU_SLCAN_FRAME,
    CORNU_SLCAN_OPEN,
    CORNU_SLCAN_CLOSE,
    CORNU_SLCAN_REFUSAL, /* an adapter's BEL */
    CORNU_SLCAN_FLAGS    /* its answer to F, which the reader then holds */
} cornu_slcan_event;

/* All zero is the initial state. */
typedef struct {
    size_t length;
    uint8_t flags;
    uint8_t line[CORNU_SLCAN_MAX_LINE];
} cornu_slcan_reader;

cornu_slcan_event cornu_slcan_read(cornu_slcan_reader *reader, uint8_t byte, cornu_frame *frame);

/* Returns the length of the line. Frames of over 8 bytes use the CANable's lines for CAN FD. */
size_t cornu_slcan_write(const cornu_frame *frame, uint8_t line[CORNU_SLCAN_MAX_LINE]);

/* The same, as CAN FD whatever its length, with or without the switch of bitrate. */
size_t cornu_slcan_write_fd(const cornu_frame *frame, bool switched,
                            uint8_t line[CORNU_SLCAN_MAX_LINE]);

#endif
