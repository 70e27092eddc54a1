/* A CAN frame, and the clock that stamps it. */
#ifndef CORNU_FRAME_H
#define CORNU_FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define CORNU_MAX_FRAME_BYTES 64U

/* Microseconds on any steady clock. It may start anywhere and wrap around. */
typedef uint32_t cornu_micros;

/* A data frame, classic or FD. Remote and error frames are never given to the core. */
typedef struct {
    uint32_t id;
    bool extended;
    uint8_t bus;    /* 0, or 1 for a second bus that the vehicle file names */
    uint8_t length; /* bytes, not the DLC code */
    uint8_t data[CORNU_MAX_FRAME_BYTES];
} cornu_frame;

#endif
