/* slcan on the board's USART at 921600 baud, for a bench without a CAN adapter. */
#ifndef CORNU_UART_H
#define CORNU_UART_H

#include "cornu/frame.h"

void cornu_uart_start(void);

/* From the bench's "O", or its first frame, until its "C". */
bool cornu_uart_is_open(void);

/* For a bench that opened it before the last reset. */
void cornu_uart_open(void);

/* A frame that finds no room is lost whole. */
void cornu_uart_send(const cornu_frame *frame);

void cornu_on_uart(void);

#endif
