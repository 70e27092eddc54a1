/* CAN1 on PB8 and PB9 and, if the board has it, CAN2 on PB12 and PB13. Frames go to the inbox. */
#ifndef CORNU_BXCAN_H
#define CORNU_BXCAN_H

#include "stm32f405/drivers/inbox.h"

void cornu_can_start(void);

/* Queues a frame. Frames leave in the order they were given. */
void cornu_can_send(const cornu_classic_frame *frame);

/* Call at each step. False while a bus is off or takes no frames. */
bool cornu_can_supervise(void);

void cornu_on_can1_received(void);
void cornu_on_can2_received(void);
void cornu_on_can1_sent(void);
void cornu_on_can2_sent(void);

#endif
