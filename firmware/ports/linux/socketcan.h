/* A link through the kernel's CAN sockets; link.h says what each function does. */
#ifndef CORNU_SOCKETCAN_H
#define CORNU_SOCKETCAN_H

#include "linux/link.h"

bool cornu_socketcan_open(cornu_link *link);
cornu_link_event cornu_socketcan_receive(cornu_link *link, cornu_frame *frame);
bool cornu_socketcan_send(cornu_link *link, const cornu_frame *frame, bool fd);
bool cornu_socketcan_discard_unsent(const cornu_link *link);

#endif
