#include "linux/link.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "linux/socketcan.h"
#include "linux/terminal.h"

static bool is_socket(const cornu_link *link)
{
    return link->settings.kind == CORNU_LINK_SOCKETCAN;
}

bool cornu_link_open(cornu_link *link)
{
    *link = (cornu_link){.settings = link->settings, .descriptor = -1};
    const bool opened = is_socket(link) ? cornu_socketcan_open(link) : cornu_terminal_open(link);
    if (!opened && (link->descriptor >= 0)) {
        const int cause = errno;
        close(link->descriptor);
        link->descriptor = -1;
        errno = cause;
    }
    return opened;
}

cornu_link_event cornu_link_receive(cornu_link *link, cornu_frame *frame)
{
    return is_socket(link) ? cornu_socketcan_receive(link, frame)
                           : cornu_terminal_receive(link, frame);
}

bool cornu_link_send(cornu_link *link, const cornu_frame *frame, bool fd)
{
    const bool leaves_as_fd = (frame->length > 8U) || (fd && link->in_fd_mode);
    return is_socket(link) ? cornu_socketcan_send(link, frame, leaves_as_fd)
                           : cornu_terminal_send(link, frame, leaves_as_fd);
}

bool cornu_link_supervise(cornu_link *link)
{
    return is_socket(link) || cornu_terminal_supervise(link);
}

const char *cornu_link_trouble(const cornu_link *link)
{
    return (link->trouble != NULL) ? link->trouble : strerror(errno);
}

bool cornu_link_discard_unsent(cornu_link *link)
{
    if (is_socket(link)) {
        return cornu_socketcan_discard_unsent(link);
    }
    cornu_terminal_discard_unsent(link);
    return true;
}

void cornu_link_close(cornu_link *link)
{
    if (link->descriptor >= 0) {
        if (!is_socket(link)) {
            cornu_terminal_leave_bus(link);
        }
        close(link->descriptor);
        link->descriptor = -1;
    }
}
