#include "linux/link.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

static bool open_socket(cornu_link *link)
{
    const struct sockaddr_can address = {.can_family = AF_CAN,
                                         .can_ifindex = (int)if_nametoindex(link->name)};
    if (address.can_ifindex == 0) {
        return false;
    }
    const int socket_fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
    link->descriptor = socket_fd;
    const int on = 1;
    const can_err_mask_t errors = CAN_ERR_BUSOFF;
    uint8_t none;
    return (socket_fd >= 0) &&
           (setsockopt(socket_fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof on) == 0) &&
           (setsockopt(socket_fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors) == 0) &&
           (bind(socket_fd, (const struct sockaddr *)&address, sizeof address) == 0) &&
           /* An interface that is down binds, and reports it at the first read. */
           ((recv(socket_fd, &none, sizeof none, MSG_PEEK) >= 0) || (errno == EAGAIN));
}

static bool make_raw(int descriptor)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0) {
        return false;
    }
    cfmakeraw(&settings);
    settings.c_cflag |= CLOCAL | CREAD;
    return (cfsetspeed(&settings, B921600) == 0) &&
           (tcsetattr(descriptor, TCSANOW, &settings) == 0);
}

static bool open_serial(cornu_link *link)
{
    static const unsigned long bitrates[] = {10000,  20000,  50000,  100000, 125000,
                                             250000, 500000, 800000, 1000000};
    for (size_t code = 0U; code < (sizeof bitrates / sizeof bitrates[0]); code++) {
        if (bitrates[code] == link->bitrate) {
            link->descriptor = open(link->name, O_RDWR | O_NOCTTY | O_NONBLOCK);
            return (link->descriptor >= 0) && make_raw(link->descriptor) &&
                   (dprintf(link->descriptor, "\rC\rS%zu\rO\r", code) > 0);
        }
    }
    errno = EINVAL;
    return false;
}

static bool open_pty(cornu_link *link)
{
    link->descriptor = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if ((link->descriptor < 0) || (grantpt(link->descriptor) != 0) ||
        (unlockpt(link->descriptor) != 0)) {
        return false;
    }
    link->name = ptsname(link->descriptor);
    /* Held open for good, so that benches may come and go without hanging up on us. */
    const int far_end = open(link->name, O_RDWR | O_NOCTTY);
    return (far_end >= 0) && make_raw(far_end);
}

bool cornu_link_open(cornu_link *link)
{
    *link = (cornu_link){
        .kind = link->kind, .name = link->name, .bitrate = link->bitrate, .descriptor = -1};
    const bool opened = (link->kind == CORNU_LINK_SOCKETCAN) ? open_socket(link)
                        : (link->kind == CORNU_LINK_SERIAL)  ? open_serial(link)
                                                             : open_pty(link);
    if (!opened) {
        const int cause = errno;
        cornu_link_close(link);
        errno = cause;
    }
    return opened;
}

void cornu_link_close(cornu_link *link)
{
    if (link->descriptor >= 0) {
        close(link->descriptor);
        link->descriptor = -1;
    }
}

static cornu_link_event nothing_read(ssize_t result)
{
    if (result == 0) {
        errno = ENODEV;
    }
    return (errno == EAGAIN) ? CORNU_LINK_EMPTY : CORNU_LINK_LOST;
}

static cornu_link_event receive_from_socket(const cornu_link *link, cornu_frame *frame)
{
    struct canfd_frame raw;
    do {
        const ssize_t result = read(link->descriptor, &raw, sizeof raw);
        if (result <= 0) {
            return nothing_read(result);
        }
    } while ((raw.can_id & CAN_RTR_FLAG) != 0U);
    if ((raw.can_id & CAN_ERR_FLAG) != 0U) { /* bus-off is the only one asked for */
        errno = ENETDOWN;
        return CORNU_LINK_LOST;
    }
    *frame = (cornu_frame){.id = raw.can_id & CAN_EFF_MASK,
                           .extended = (raw.can_id & CAN_EFF_FLAG) != 0U,
                           .length = raw.len};
    memcpy(frame->data, raw.data, raw.len);
    return CORNU_LINK_FRAME;
}

static cornu_link_event receive_from_terminal(cornu_link *link, cornu_frame *frame)
{
    for (;;) {
        while (link->bytes_read < link->byte_count) {
            const uint8_t byte = link->bytes[link->bytes_read++];
            if (cornu_slcan_read(&link->reader, byte, frame) == CORNU_SLCAN_FRAME) {
                return CORNU_LINK_FRAME;
            }
        }
        int waiting;
        if (ioctl(link->descriptor, FIONREAD, &waiting) != 0) {
            return CORNU_LINK_LOST;
        }
        if (waiting == 0) {
            return CORNU_LINK_EMPTY;
        }
        const ssize_t result = read(link->descriptor, link->bytes, sizeof link->bytes);
        if (result <= 0) {
            return nothing_read(result);
        }
        link->byte_count = (size_t)result;
        link->bytes_read = 0U;
    }
}

cornu_link_event cornu_link_receive(cornu_link *link, cornu_frame *frame)
{
    return (link->kind == CORNU_LINK_SOCKETCAN) ? receive_from_socket(link, frame)
                                                : receive_from_terminal(link, frame);
}

static bool send_to_socket(const cornu_link *link, const cornu_frame *frame)
{
    struct canfd_frame raw = {.can_id = frame->id | (frame->extended ? CAN_EFF_FLAG : 0U),
                              .len = frame->length};
    memcpy(raw.data, frame->data, frame->length);
    return write(link->descriptor, &raw, (frame->length > CAN_MAX_DLEN) ? CANFD_MTU : CAN_MTU) > 0;
}

static bool write_whole(int descriptor, const void *bytes, size_t length)
{
    errno = EAGAIN; /* a short write sets none */
    return write(descriptor, bytes, length) == (ssize_t)length;
}

static bool send_to_terminal(cornu_link *link, const cornu_frame *frame)
{
    uint8_t line[CORNU_SLCAN_MAX_LINE];
    const size_t length = cornu_slcan_write(frame, line);
    link->line_broken = (link->line_broken && !write_whole(link->descriptor, "\r", 1U)) ||
                        !write_whole(link->descriptor, line, length);
    /* A pseudo-terminal fills up whenever no bench is attached, which is no fault. */
    return !link->line_broken || (link->kind == CORNU_LINK_PTY);
}

bool cornu_link_send(cornu_link *link, const cornu_frame *frame)
{
    return (link->kind == CORNU_LINK_SOCKETCAN) ? send_to_socket(link, frame)
                                                : send_to_terminal(link, frame);
}
