/* The vector table, and the way from reset to main. */
#include <string.h>

#include "cornu/ecu.h"
#include "stm32f405/drivers/bxcan.h"
#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/ram.h"
#include "stm32f405/drivers/uart.h"
#include "stm32f405/memory_map.h"

#define FIRST_IRQ 16U
#define CPACR_FPU_ON 0x00F00000U

/* From image.ld. */
extern uint8_t cornu_data_image[], cornu_data_start[], cornu_data_end[];
extern uint8_t cornu_bss_start[], cornu_bss_end[];

int main(void);

/* Sends nothing more, until the watchdog resets the chip. */
static void on_fault(void)
{
    for (;;) {
    }
}

typedef union {
    uint32_t stack;
    void (*handler)(void);
} vector;

/* The faults that are not listed are never enabled, and so arrive as a hard fault. */
__attribute__((section(".vectors"), used)) static const vector vectors[FIRST_IRQ + IRQ_COUNT] = {
    [0] = {.stack = CORNU_RAM_ADDRESS + CORNU_STACK_BYTES},
    [1] = {.handler = cornu_on_reset},
    [2] = {.handler = on_fault},       /* NMI */
    [3] = {.handler = on_fault},       /* hard fault */
    [14] = {.handler = cornu_on_step}, /* PendSV */
    [15] = {.handler = cornu_on_tick}, /* SysTick */
    [FIRST_IRQ + IRQ_CAN1_TX] = {.handler = cornu_on_can1_sent},
    [FIRST_IRQ + IRQ_CAN1_RX0] = {.handler = cornu_on_can1_received},
    [FIRST_IRQ + IRQ_USART1] = {.handler = cornu_on_uart},
    [FIRST_IRQ + IRQ_USART3] = {.handler = cornu_on_uart},
    [FIRST_IRQ + IRQ_CAN2_TX] = {.handler = cornu_on_can2_sent},
    [FIRST_IRQ + IRQ_CAN2_RX0] = {.handler = cornu_on_can2_received},
};

/* The end of the image's header. */
__attribute__((section(".version"), used)) static const struct {
    uint8_t version[3];
    bool names_board;
    uint32_t board;
} origin = {{CORNU_VERSION_MAJOR, CORNU_VERSION_MINOR, CORNU_VERSION_PATCH}, true, CORNU_BOARD};

static void run_main(void)
{
    (void)main();
    on_fault();
}

void cornu_on_reset(void)
{
    SCB_VTOR = (uint32_t)vectors;
    SCB_CPACR |= CPACR_FPU_ON;
    __asm__ volatile("dsb\n isb" ::: "memory");
    memcpy(cornu_data_start, cornu_data_image, (size_t)(cornu_data_end - cornu_data_start));
    memset(cornu_bss_start, 0, (size_t)(cornu_bss_end - cornu_bss_start));
    cornu_jump((uint32_t)run_main, cornu_ram_layout().stack_top);
}
