#include "stm32f405/drivers/clock.h"

#include "cornu/ecu.h"
#include "stm32f405/drivers/chip.h"

#define CYCLES_PER_MICRO (CORNU_CYCLES_PER_MILLI / 1000U)
#define CYCLES_PER_TICK (CYCLES_PER_MICRO * CORNU_STEP_MICROS)
#define INTERNAL_MHZ 16U
#define CRYSTAL_CYCLES (100000U * INTERNAL_MHZ) /* 100 ms, where 2 ms is typical */
#define PLL_CYCLES (2000U * INTERNAL_MHZ)       /* 2 ms, where 0.3 ms is the worst */

#define CR_HSEON BIT(16U)
#define CR_HSERDY BIT(17U)
#define CR_PLLON BIT(24U)
#define CR_PLLRDY BIT(25U)
#define PLLCFGR_FIELDS 0x0F437FFFU
#define PLLCFGR_1_TO_168_MHZ ((336U << 6U) | (7U << 24U)) /* N = 336, P = 2, Q = 7 */
#define PLLCFGR_FROM_HSE BIT(22U)
#define CFGR_APB_DIVIDERS ((5U << 10U) | (4U << 13U)) /* by 4 and by 2 */
#define CFGR_SW_PLL 0x2U
#define CFGR_SWS 0xCU
#define CFGR_SWS_PLL 0x8U
#define ACR_LATENCY 0x7U
#define ACR_WAIT_STATES 5U
#define ACR_PREFETCH_AND_CODE_CACHE (BIT(8U) | BIT(9U)) /* a data cache would go stale */
#define SYST_RUN 0x7U
#define SHPR3_TICK_FIRST_STEP_LAST 0x00F00000U
#define ICSR_PENDSVSET BIT(28U)

static volatile cornu_micros last_tick = 0U - CORNU_STEP_MICROS;

bool cornu_clock_start(void)
{
    RCC_CR |= CR_HSEON;
    const bool has_crystal = cornu_await(&RCC_CR, CR_HSERDY, CR_HSERDY, CRYSTAL_CYCLES);
    const uint32_t source = has_crystal ? (PLLCFGR_FROM_HSE | CORNU_CRYSTAL_MHZ) : INTERNAL_MHZ;
    RCC_PLLCFGR = (RCC_PLLCFGR & ~PLLCFGR_FIELDS) | PLLCFGR_1_TO_168_MHZ | source;
    RCC_CR |= CR_PLLON;
    FLASH_ACR = ACR_PREFETCH_AND_CODE_CACHE | ACR_WAIT_STATES;
    if (!cornu_await(&RCC_CR, CR_PLLRDY, CR_PLLRDY, PLL_CYCLES) ||
        !cornu_await(&FLASH_ACR, ACR_LATENCY, ACR_WAIT_STATES, PLL_CYCLES)) {
        return false;
    }
    RCC_CFGR = CFGR_APB_DIVIDERS;
    RCC_CFGR = CFGR_APB_DIVIDERS | CFGR_SW_PLL;
    return cornu_await(&RCC_CFGR, CFGR_SWS, CFGR_SWS_PLL, PLL_CYCLES) && has_crystal;
}

void cornu_clock_start_ticking(void)
{
    SCB_SHPR3 = SHPR3_TICK_FIRST_STEP_LAST;
    SYST_RVR = CYCLES_PER_TICK - 1U;
    SYST_CVR = 0U;
    SYST_CSR = SYST_RUN;
}

void cornu_on_tick(void)
{
    last_tick += CORNU_STEP_MICROS;
    SCB_ICSR = ICSR_PENDSVSET;
}

cornu_micros cornu_clock_last_tick(void)
{
    return last_tick;
}

cornu_micros cornu_clock_now(void)
{
    cornu_micros tick;
    uint32_t countdown;
    do {
        tick = last_tick;
        countdown = SYST_CVR;
    } while (tick != last_tick);
    return tick + (((CYCLES_PER_TICK - countdown) % CYCLES_PER_TICK) / CYCLES_PER_MICRO);
}
