/* Preloaded into cornu-ecu where the kernel has no CAN. Its CAN socket is joined to the test's
 * socket at $CAN_PATH, on a device of $CAN_MTU, whose ups and downs go to standard error. */
#define _GNU_SOURCE
#include <errno.h>
#include <net/if.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

unsigned int if_nametoindex(const char *name)
{
    return 1U;
}

int socket(int domain, int type, int protocol)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", getenv("CAN_PATH"));
    const int joined = (int)syscall(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0);
    return (connect(joined, (struct sockaddr *)&address, sizeof address) == 0) ? joined : -1;
}

int bind(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t length)
{
    return 0;
}

int setsockopt(int descriptor, int level, int option, const void *value, socklen_t length)
{
    return 0;
}

int ioctl(int descriptor, unsigned long question, ...)
{
    va_list rest;
    va_start(rest, question);
    struct ifreq *device = va_arg(rest, struct ifreq *);
    va_end(rest);
    if (question == SIOCGIFMTU) {
        device->ifr_mtu = atoi(getenv("CAN_MTU"));
    } else if (question == SIOCGIFFLAGS) {
        device->ifr_flags = IFF_UP;
    } else if (getenv("CAN_UNPRIVILEGED") != NULL) {
        errno = EPERM;
        return -1;
    } else {
        fprintf(stderr, "device %s\n", ((device->ifr_flags & IFF_UP) != 0) ? "up" : "down");
    }
    return 0;
}
