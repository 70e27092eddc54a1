#include "stm32f405/drivers/watchdog.h"

#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"

#define KEY_START 0xCCCCU
#define KEY_UNLOCK 0x5555U
#define KEY_FEED 0xAAAAU
#define DIVIDE_BY_64 4U
#define MILLIS_PER_COUNT 2U  /* 32 kHz / 64 */
#define UPDATE_MICROS 50000U /* an update takes five counts: 19 ms at the slowest */
#define SR_UPDATING 0x3U
#define CSR_RMVF BIT(24U)
#define CSR_IWDGRSTF BIT(29U)

static volatile bool is_broken;

static void request(uint32_t millis)
{
    cornu_mask_interrupts(); /* feeding would lock the registers again */
    IWDG_KR = KEY_START;
    IWDG_KR = KEY_UNLOCK;
    IWDG_PR = DIVIDE_BY_64;
    IWDG_RLR = millis / MILLIS_PER_COUNT;
    cornu_unmask_interrupts();
}

/* Until then, a feed loads the old patience, and a further change is ignored. */
static bool sleep_until_updated(void)
{
    const cornu_micros start = cornu_clock_last_tick();
    while ((IWDG_SR & SR_UPDATING) != 0U) {
        if ((cornu_clock_last_tick() - start) > UPDATE_MICROS) {
            is_broken = true;
            return false;
        }
        cornu_sleep();
    }
    return true;
}

void cornu_watchdog_start(void)
{
    request(CORNU_WATCHDOG_ERASE_MILLIS);
}

bool cornu_watchdog_set(uint32_t millis)
{
    if (!sleep_until_updated()) {
        return false;
    }
    request(millis);
    const bool updated = sleep_until_updated();
    cornu_watchdog_feed();
    return updated;
}

bool cornu_watchdog_is_broken(void)
{
    return is_broken;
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
