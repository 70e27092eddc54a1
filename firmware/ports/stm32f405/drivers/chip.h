/* The processor itself: interrupts, pins, sleep and reset.
 *
 * From most to least urgent run the tick, the drivers' interrupts, cornu_on_step, and main. */
#ifndef CORNU_CHIP_H
#define CORNU_CHIP_H

#include "stm32f405/drivers/registers.h"

void cornu_on_reset(void);
void cornu_on_step(void); /* each program defines it; it runs after every tick */

/* Waits until the bits of `mask` read as `wanted`. False if they have not after `cycles` of the
 * processor's clock, or up to a few times as many. */
__attribute__((warn_unused_result)) bool
cornu_await(const volatile uint32_t *address, uint32_t mask, uint32_t wanted, uint32_t cycles);

/* Gives one of the pins 8 to 15 to a peripheral, pulled up. */
void cornu_connect_pin(uint32_t port, uint32_t pin, uint32_t function);

void cornu_enable_interrupt(uint32_t irq);
__attribute__((noreturn)) void cornu_reset(void);
__attribute__((noreturn)) void cornu_jump(uint32_t entry, uint32_t stack_top);
__attribute__((noreturn)) void cornu_start_image(uint32_t address);

static inline void cornu_mask_interrupts(void)
{
    __asm__ volatile("cpsid i" ::: "memory");
}

static inline void cornu_unmask_interrupts(void)
{
    __asm__ volatile("cpsie i" ::: "memory");
}

/* No branch can land on the nop, so a debugger that finds the processor there knows it sleeps. */
static inline void cornu_sleep(void)
{
    __asm__ volatile("wfi\n nop" ::: "memory");
}

#endif
