/* A link in slcan, to an adapter or on a new pseudo-terminal; link.h says what each does. */
#ifndef CORNU_TERMINAL_H
#define CORNU_TERMINAL_H

#include "linux/link.h"

bool cornu_terminal_open(cornu_link *link);
cornu_link_event cornu_terminal_receive(cornu_link *link, cornu_frame *frame);
bool cornu_terminal_send(cornu_link *link, const cornu_frame *frame, bool fd);
bool cornu_terminal_supervise(cornu_link *link);
void cornu_terminal_discard_unsent(const cornu_link *link);
void cornu_terminal_leave_bus(const cornu_link *link);

#endif
