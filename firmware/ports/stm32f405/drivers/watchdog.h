/* The independent watchdog. Its oscillator may run at half or one and a half times its rate. */
#ifndef CORNU_WATCHDOG_H
#define CORNU_WATCHDOG_H

#include <stdbool.h>
#include <stdint.h>

#define CORNU_WATCHDOG_STEP_MILLIS 100U
#define CORNU_WATCHDOG_ERASE_MILLIS 8000U /* the processor stands still while flash is erased */

/* Starts it with the patience for an erase, first thing after a reset. Only a reset stops it. */
void cornu_watchdog_start(void);

/* Starts it or changes its patience, and sleeps until that holds: up to 20 ms. Call it from main,
 * with the clock ticking. False if the watchdog does not take the change. */
__attribute__((warn_unused_result)) bool cornu_watchdog_set(uint32_t millis);

/* Whether a change has ever failed, so that its patience is not known. */
bool cornu_watchdog_is_broken(void);

void cornu_watchdog_feed(void);

/* Whether the watchdog has reset the chip since this was last asked. */
bool cornu_watchdog_has_bitten(void);

#endif
