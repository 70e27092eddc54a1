#include "stm32f405/drivers/watchdog.h"

#include "stm32f405/drivers/chip.h"

#define KEY_START 0xCCCCU
#define KEY_UNLOCK 0x5555U
#define KEY_FEED 0xAAAAU
#define DIVIDE_BY_64 4U
#define MILLIS_PER_COUNT 2U /* 32 kHz / 64 */
#define SR_UPDATING 0x3U
#define CSR_RMVF BIT(24U)
#define CSR_IWDGRSTF BIT(29U)

void cornu_watchdog_set(uint32_t millis)
{
    cornu_mask_interrupts(); /* feeding would lock the registers again */
    IWDG_KR = KEY_START;
    IWDG_KR = KEY_UNLOCK;
    IWDG_PR = DIVIDE_BY_64;
    IWDG_RLR = millis / MILLIS_PER_COUNT;
    cornu_unmask_interrupts();
    (void)cornu_await(&IWDG_SR, SR_UPDATING, 0U);
    cornu_watchdog_feed();
}

void cornu_watchdog_feed(void)
{
    IWDG_KR = KEY_FEED;
}

bool cornu_watchdog_has_bitten(void)
{
    const bool bitten = (RCC_CSR & CSR_IWDGRSTF) != 0U;
    RCC_CSR |= CSR_RMVF;
    return bitten;
}
