#include "linux/socketcan.h"

#include <errno.h>
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

static bool ask_device(const cornu_link *link, unsigned long question, struct ifreq *request)
{
    snprintf(request->ifr_name, sizeof request->ifr_name, "%s", link->settings.name);
    return ioctl(link->descriptor, question, request) == 0;
}

bool cornu_socketcan_open(cornu_link *link)
{
    const struct sockaddr_can address = {.can_family = AF_CAN,
                                         .can_ifindex = (int)if_nametoindex(link->settings.name)};
    if (address.can_ifindex == 0) {
        return false;
    }
    const int socket_fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
    link->descriptor = socket_fd;
    struct ifreq device = {0};
    if ((socket_fd < 0) || !ask_device(link, SIOCGIFMTU, &device)) {
        return false;
    }
    link->in_fd_mode = device.ifr_mtu >= (int)CANFD_MTU;
    const int on = 1;
    const can_err_mask_t errors = CAN_ERR_BUSOFF;
    uint8_t none;
    return (setsockopt(socket_fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof on) == 0) &&
           (setsockopt(socket_fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors) == 0) &&
           (bind(socket_fd, (const struct sockaddr *)&address, sizeof address) == 0) &&
           /* An interface that is down binds, and reports it at the first read. */
           ((recv(socket_fd, &none, sizeof none, MSG_PEEK) >= 0) || (errno == EAGAIN));
}

cornu_link_event cornu_socketcan_receive(cornu_link *link, cornu_frame *frame)
{
    struct canfd_frame raw;
    do {
        const ssize_t result = read(link->descriptor, &raw, sizeof raw);
        if (result <= 0) {
            return ((result < 0) && (errno == EAGAIN)) ? CORNU_LINK_EMPTY : CORNU_LINK_LOST;
        }
    } while ((raw.can_id & CAN_RTR_FLAG) != 0U);
    if ((raw.can_id & CAN_ERR_FLAG) != 0U) {
        link->trouble = "bus-off"; /* the only error that is asked for */
        return CORNU_LINK_LOST;
    }
    *frame = (cornu_frame){.id = raw.can_id & CAN_EFF_MASK,
                           .extended = (raw.can_id & CAN_EFF_FLAG) != 0U,
                           .length = raw.len};
    memcpy(frame->data, raw.data, raw.len);
    return CORNU_LINK_FRAME;
}

bool cornu_socketcan_send(cornu_link *link, const cornu_frame *frame, bool fd)
{
    if (fd && !link->in_fd_mode) {
        link->trouble = "the vehicle needs CAN FD; bring the interface up with `fd on`";
        return false;
    }
    struct canfd_frame raw = {.can_id = frame->id | (frame->extended ? CAN_EFF_FLAG : 0U),
                              .len = frame->length,
                              .flags = (fd && (link->settings.data_bitrate > 0U)) ? CANFD_BRS : 0U};
    memcpy(raw.data, frame->data, frame->length);
    return write(link->descriptor, &raw, fd ? CANFD_MTU : CAN_MTU) > 0;
}

/* The frames wait in the device's queue and controller, and outlive their socket. Only taking the
 * device down empties both. */
bool cornu_socketcan_discard_unsent(const cornu_link *link)
{
    struct ifreq up = {0};
    if (!ask_device(link, SIOCGIFFLAGS, &up) || ((up.ifr_flags & IFF_UP) == 0)) {
        return true;
    }
    struct ifreq down = up;
    down.ifr_flags &= ~IFF_UP;
    return ask_device(link, SIOCSIFFLAGS, &down) && ask_device(link, SIOCSIFFLAGS, &up);
}
