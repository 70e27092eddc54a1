#include "linux/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* A sound adapter refuses the first C if it is closed, and F if it does not know it. */
#define SETTLING_STEPS 25U
#define FLAGS_STEPS 5U

/* Lawicel's status flags. It has none for bus-off, which is reached through error-passive. */
#define FLAG_SEND_QUEUE_FULL 0x02U
#define FLAG_ERROR_PASSIVE 0x20U
#define FLAG_BUS_ERROR 0x80U
#define MAX_BUS_ERRORS 3U /* a single error frame sets that flag too */

static bool is_adapter(const cornu_link *link)
{
    return link->settings.kind == CORNU_LINK_SERIAL;
}

static bool write_whole(int descriptor, const void *bytes, size_t length)
{
    errno = EAGAIN; /* a short write sets none */
    return write(descriptor, bytes, length) == (ssize_t)length;
}

static bool say(const cornu_link *link, const char *text)
{
    return write_whole(link->descriptor, text, strlen(text));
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

/* Never send an empty line: a CANable takes it for its last one, and sends that frame again. */
static bool open_adapter(cornu_link *link)
{
    static const unsigned long bitrates[] = {10000,  20000,  50000,  100000, 125000,
                                             250000, 500000, 800000, 1000000};
    const size_t count = sizeof bitrates / sizeof bitrates[0];
    size_t code = 0U;
    while ((code < count) && (bitrates[code] != link->settings.bitrate)) {
        code++;
    }
    const unsigned long data_bitrate = link->settings.data_bitrate;
    const char *data = (data_bitrate == 2000000U)   ? "Y2\r"
                       : (data_bitrate == 5000000U) ? "Y5\r"
                                                    : "";
    if ((code == count) || ((data_bitrate > 0U) && (data[0] == '\0'))) {
        link->trouble = "slcan has no such bitrate";
        return false;
    }
    link->descriptor = open(link->settings.name, O_RDWR | O_NOCTTY | O_NONBLOCK);
    return (link->descriptor >= 0) && make_raw(link->descriptor) &&
           (tcflush(link->descriptor, TCIFLUSH) == 0) &&
           (dprintf(link->descriptor, "C\rS%zu\r%sO\rF\r", code, data) > 0);
}

static bool open_pty(cornu_link *link)
{
    link->descriptor = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if ((link->descriptor < 0) || (grantpt(link->descriptor) != 0) ||
        (unlockpt(link->descriptor) != 0)) {
        return false;
    }
    link->settings.name = ptsname(link->descriptor);
    /* Held open for good, so that benches may come and go without hanging up on us. */
    const int far_end = open(link->settings.name, O_RDWR | O_NOCTTY);
    return (far_end >= 0) && make_raw(far_end);
}

bool cornu_terminal_open(cornu_link *link)
{
    link->in_fd_mode = link->settings.fd;
    return is_adapter(link) ? open_adapter(link) : open_pty(link);
}

/* What an adapter's answer says is wrong, if anything. */
static const char *trouble_in(cornu_link *link, cornu_slcan_event answer)
{
    if ((answer == CORNU_SLCAN_REFUSAL) && (link->steps_open >= SETTLING_STEPS)) {
        return "the adapter refuses frames";
    }
    if (answer != CORNU_SLCAN_FLAGS) {
        return NULL;
    }
    const uint8_t flags = link->has_flags ? link->reader.flags : 0U; /* the first are history */
    link->has_flags = true;
    link->bus_errors = ((flags & FLAG_BUS_ERROR) != 0U) ? (link->bus_errors + 1U) : 0U;
    if (((flags & FLAG_ERROR_PASSIVE) != 0U) || (link->bus_errors >= MAX_BUS_ERRORS)) {
        return "the adapter is error-passive or bus-off";
    }
    return ((flags & FLAG_SEND_QUEUE_FULL) != 0U) ? "the adapter's frames do not leave" : NULL;
}

cornu_link_event cornu_terminal_receive(cornu_link *link, cornu_frame *frame)
{
    for (;;) {
        while (link->bytes_read < link->byte_count) {
            const uint8_t byte = link->bytes[link->bytes_read++];
            const cornu_slcan_event event = cornu_slcan_read(&link->reader, byte, frame);
            if (event == CORNU_SLCAN_FRAME) {
                return CORNU_LINK_FRAME;
            }
            link->trouble = is_adapter(link) ? trouble_in(link, event) : NULL;
            if (link->trouble != NULL) {
                return CORNU_LINK_LOST;
            }
        }
        int waiting;
        if (ioctl(link->descriptor, FIONREAD, &waiting) != 0) {
            return CORNU_LINK_LOST;
        }
        if (waiting == 0) {
            return CORNU_LINK_EMPTY;
        }
        errno = ENODEV; /* the end of the file sets none */
        const ssize_t result = read(link->descriptor, link->bytes, sizeof link->bytes);
        if (result <= 0) {
            return (errno == EAGAIN) ? CORNU_LINK_EMPTY : CORNU_LINK_LOST;
        }
        link->byte_count = (size_t)result;
        link->bytes_read = 0U;
    }
}

bool cornu_terminal_send(cornu_link *link, const cornu_frame *frame, bool fd)
{
    uint8_t line[CORNU_SLCAN_MAX_LINE];
    const size_t length = fd ? cornu_slcan_write_fd(frame, link->settings.data_bitrate > 0U, line)
                             : cornu_slcan_write(frame, line);
    link->line_broken =
        (link->line_broken && !say(link, "\r")) || !write_whole(link->descriptor, line, length);
    /* A pseudo-terminal fills up whenever no bench is attached, which is no fault. */
    return !link->line_broken || !is_adapter(link);
}

bool cornu_terminal_supervise(cornu_link *link)
{
    link->steps_open++;
    return !link->has_flags || ((link->steps_open % FLAGS_STEPS) != 0U) || say(link, "F\r");
}

void cornu_terminal_discard_unsent(const cornu_link *link)
{
    (void)tcflush(link->descriptor, TCOFLUSH);
}

void cornu_terminal_leave_bus(const cornu_link *link)
{
    if (is_adapter(link)) {
        (void)say(link, "C\r"); /* an unplugged one has left already */
    }
}
