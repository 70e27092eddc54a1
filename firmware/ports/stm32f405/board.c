#include "stm32f405/board.h"

#include "stm32f405/drivers/bxcan.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/uart.h"
#include "stm32f405/drivers/watchdog.h"

static bool has_can;

bool cornu_board_start(bool has_crystal)
{
    has_can = has_crystal;
    cornu_clock_start_ticking();
    cornu_uart_start();
    if (has_can) {
        cornu_can_start();
    }
    return cornu_watchdog_set(CORNU_WATCHDOG_STEP_MILLIS);
}

uint32_t cornu_board_programming_asked(void)
{
    return cornu_uart_is_open() ? CORNU_PROGRAMMING_ASKED_ON_UART : CORNU_PROGRAMMING_ASKED;
}

bool cornu_board_send(const cornu_frame *frames, uint32_t count)
{
    const bool on_uart = !has_can || cornu_uart_is_open();
    const bool healthy = on_uart || cornu_can_supervise();
    for (uint32_t i = 0U; i < count; i++) {
        cornu_classic_frame classic;
        if (on_uart) {
            cornu_uart_send(&frames[i]);
        } else if (cornu_to_classic(&frames[i], &classic)) {
            cornu_can_send(&classic);
        }
    }
    return healthy;
}
