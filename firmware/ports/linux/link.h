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
    unsigned long bitrate;      /* for an slcan adapter */
    unsigned long data_bitrate; /* if not 0, CAN FD frames switch their bitrate */
    bool fd;                    /* slcan has to be told that it carries CAN FD */
} cornu_link_settings;

typedef struct {
    cornu_link_settings settings;
    int descriptor; /* -1 while closed */
    bool in_fd_mode;
    const char *trouble; /* why it was lost, where errno does not say */

    /* For a terminal. */
    cornu_slcan_reader reader;
    uint8_t bytes[1024];
    size_t byte_count;
    size_t bytes_read;
    bool line_broken; /* the last line was cut short, and must be ended before the next */
    uint32_t steps_open;
    bool has_flags;      /* the adapter has answered F */
    uint32_t bus_errors; /* answers in a row that had this flag */
} cornu_link;

typedef enum {
    CORNU_LINK_FRAME,
    CORNU_LINK_EMPTY,
    CORNU_LINK_LOST
} cornu_link_event;

/* After a failure, here and below, cornu_link_trouble says why. */
bool cornu_link_open(cornu_link *link);
cornu_link_event cornu_link_receive(cornu_link *link, cornu_frame *frame);

/* A long frame leaves as CAN FD. So does one marked `fd`, if the link is in that mode. */
bool cornu_link_send(cornu_link *link, const cornu_frame *frame, bool fd);

/* Call once a step. */
bool cornu_link_supervise(cornu_link *link);

const char *cornu_link_trouble(const cornu_link *link);

/* Discards what has not left yet: a steering request that has waited is worse than none.
 * False if that is not permitted. */
bool cornu_link_discard_unsent(cornu_link *link);
void cornu_link_close(cornu_link *link);

#endif
