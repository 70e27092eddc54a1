#include "stm32f405/drivers/chip.h"

#define CYCLES_PER_TRY 5U     /* at the least: a load, two tests and a branch */
#define DRIVER_PRIORITY 0x40U /* one for all, so that no driver interrupts another */
#define AIRCR_SYSTEM_RESET 0x05FA0004U
#define AHB1ENR_GPIOA_GPIOB 0x3U
#define MODE_ALTERNATE 2U
#define SPEED_MEDIUM 1U
#define PULL_UP 1U

bool cornu_await(const volatile uint32_t *address, uint32_t mask, uint32_t wanted, uint32_t cycles)
{
    for (uint32_t i = 0U; i <= (cycles / CYCLES_PER_TRY); i++) {
        if ((*address & mask) == wanted) {
            return true;
        }
    }
    return false;
}

static void set_field(volatile uint32_t *address, uint32_t index, uint32_t width, uint32_t value)
{
    const uint32_t shift = index * width;
    *address = (*address & ~((BIT(width) - 1U) << shift)) | (value << shift);
}

void cornu_connect_pin(uint32_t port, uint32_t pin, uint32_t function)
{
    RCC_AHB1ENR |= AHB1ENR_GPIOA_GPIOB;
    (void)RCC_AHB1ENR; /* a peripheral's clock takes two cycles to start */
    set_field(&GPIO_AFRH(port), pin - 8U, 4U, function);
    set_field(&GPIO_PUPDR(port), pin, 2U, PULL_UP);
    set_field(&GPIO_OSPEEDR(port), pin, 2U, SPEED_MEDIUM);
    set_field(&GPIO_MODER(port), pin, 2U, MODE_ALTERNATE);
}

void cornu_enable_interrupt(uint32_t irq)
{
    NVIC_IPR(irq) = DRIVER_PRIORITY;
    NVIC_ISER(irq) = BIT(irq % 32U);
}

void cornu_reset(void)
{
    __asm__ volatile("dsb" ::: "memory");
    SCB_AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
        cornu_sleep();
    }
}

void cornu_jump(uint32_t entry, uint32_t stack_top)
{
    __asm__ volatile("msr msp, %0\n bx %1" ::"r"(stack_top), "r"(entry) : "memory");
    __builtin_unreachable();
}

void cornu_start_image(uint32_t address)
{
    cornu_jump(REGISTER(address + 4U), REGISTER(address));
}
