/* The 168 MHz system clock, and time as counted by the 10 ms tick. */
#ifndef CORNU_CLOCK_H
#define CORNU_CLOCK_H

#include "cornu/frame.h"

#define CORNU_CYCLES_PER_MILLI 168000U
#define CORNU_APB1_HERTZ 42000000U
#define CORNU_APB2_HERTZ 84000000U

/* False if the crystal did not start. The internal oscillator then stands in for it, which is
 * good enough for the UART but not for CAN. */
bool cornu_clock_start(void);

/* The first tick is at time 0. */
void cornu_clock_start_ticking(void);
cornu_micros cornu_clock_last_tick(void);
cornu_micros cornu_clock_now(void);

void cornu_on_tick(void);

#endif
