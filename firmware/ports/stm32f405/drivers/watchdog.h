/* The independent watchdog. Its oscillator may run at half or one and a half times its rate. */
#ifndef CORNU_WATCHDOG_H
#define CORNU_WATCHDOG_H

#include <stdbool.h>
#include <stdint.h>

#define CORNU_WATCHDOG_STEP_MILLIS 100U
#define CORNU_WATCHDOG_ERASE_MILLIS 8000U /* the processor stands still while flash is erased */

/* Starts the watchdog, or changes its patience. Only a reset stops it. */
void cornu_watchdog_set(uint32_t millis);
void cornu_watchdog_feed(void);

/* Whether the watchdog has reset the chip since this was last asked. */
bool cornu_watchdog_has_bitten(void);

#endif
