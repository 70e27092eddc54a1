/* One bus: SocketCAN, slcan on a serial port, or slcan on a new pseudo-terminal. Never blocks.
 *
 * Do not poll() a terminal: that, like reading an empty one, waits for a kernel thread of ordinary
 * priority, which a busy machine can hold up for many periods. */
#ifndef CORNU_LINK_H
#define CORNU_LINK_H

#include "slcan/slcan.h"

typedef enum {
    CORNU_LINK_SOCKETCAN,
    CORNU_LINK_SERIAL,
    CORNU_LINK_PTY
} cornu_link_kind;

typedef struct {
    cornu_link_kind kind;
    const char *name;
    unsigned long bitrate; /* for an slcan adapter */
    int descriptor;        /* -1 while closed */

    cornu_slcan_reader reader;
    uint8_t bytes[1024];
    size_t byte_count;
    size_t bytes_read;
    bool line_broken; /* the last line was cut short, and must be ended before the next */
} cornu_link;

typedef enum {
    CORNU_LINK_FRAME,
    CORNU_LINK_EMPTY,
    CORNU_LINK_LOST
} cornu_link_event;

/* On failure errno says why, here and below. */
bool cornu_link_open(cornu_link *link);
void cornu_link_close(cornu_link *link);
cornu_link_event cornu_link_receive(cornu_link *link, cornu_frame *frame);
bool cornu_link_send(cornu_link *link, const cornu_frame *frame);

#endif
