#include "stm32f405/drivers/ram.h"

#include "cornu/ecu.h"
#include "stm32f405/drivers/registers.h"
#include "stm32f405/memory_map.h"

#define AHB1ENR_CCM BIT(20U) /* set from reset on, if there is core-coupled RAM */
#define STACK_AND_STATE_BYTES (CORNU_STACK_BYTES + CORNU_MIN_MEMORY_BYTES)

typedef char cornu_state_fits_ccm[(STACK_AND_STATE_BYTES <= CORNU_CCM_BYTES) ? 1 : -1];

cornu_ram cornu_ram_layout(void)
{
    const bool has_ccm = (RCC_AHB1ENR & AHB1ENR_CCM) != 0U;
    const uint32_t stack_top =
        (has_ccm ? CORNU_CCM_ADDRESS : CORNU_RAM_ADDRESS) + CORNU_STACK_BYTES;
    const uint32_t workspace = CORNU_RAM_ADDRESS + (has_ccm ? 0U : STACK_AND_STATE_BYTES);
    return (cornu_ram){.stack_top = stack_top,
                       .state = (void *)stack_top,
                       .workspace = (void *)workspace,
                       .workspace_bytes = CORNU_APPLICATION_VARIABLES - workspace};
}
