/* The registers that this port uses, named as in ST's reference manual RM0090. */
#ifndef CORNU_REGISTERS_H
#define CORNU_REGISTERS_H

#include <stdbool.h>
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define BIT(number) (1U << (number))

#define SYST_CSR REGISTER(0xE000E010U)
#define SYST_RVR REGISTER(0xE000E014U)
#define SYST_CVR REGISTER(0xE000E018U)
#define NVIC_ISER(irq) REGISTER(0xE000E100U + (4U * ((irq) / 32U)))
#define NVIC_IPR(irq) (*(volatile uint8_t *)(0xE000E400U + (irq)))
#define SCB_ICSR REGISTER(0xE000ED04U)
#define SCB_VTOR REGISTER(0xE000ED08U)
#define SCB_AIRCR REGISTER(0xE000ED0CU)
#define SCB_SHPR3 REGISTER(0xE000ED20U)
#define SCB_CPACR REGISTER(0xE000ED88U)

#define RCC_CR REGISTER(0x40023800U)
#define RCC_PLLCFGR REGISTER(0x40023804U)
#define RCC_CFGR REGISTER(0x40023808U)
#define RCC_AHB1ENR REGISTER(0x40023830U)
#define RCC_APB1ENR REGISTER(0x40023840U)
#define RCC_APB2ENR REGISTER(0x40023844U)
#define RCC_CSR REGISTER(0x40023874U)

#define FLASH_ACR REGISTER(0x40023C00U)
#define FLASH_KEYR REGISTER(0x40023C04U)
#define FLASH_SR REGISTER(0x40023C0CU)
#define FLASH_CR REGISTER(0x40023C10U)

#define IWDG_KR REGISTER(0x40003000U)
#define IWDG_PR REGISTER(0x40003004U)
#define IWDG_RLR REGISTER(0x40003008U)
#define IWDG_SR REGISTER(0x4000300CU)

#define GPIOA 0x40020000U
#define GPIOB 0x40020400U
#define GPIO_MODER(port) REGISTER((port) + 0x00U)
#define GPIO_OSPEEDR(port) REGISTER((port) + 0x08U)
#define GPIO_PUPDR(port) REGISTER((port) + 0x0CU)
#define GPIO_AFRH(port) REGISTER((port) + 0x24U)

#define USART1 0x40011000U
#define USART3 0x40004800U
#define USART_SR(usart) REGISTER((usart) + 0x00U)
#define USART_DR(usart) REGISTER((usart) + 0x04U)
#define USART_BRR(usart) REGISTER((usart) + 0x08U)
#define USART_CR1(usart) REGISTER((usart) + 0x0CU)

/* Bus 0 is CAN1, and bus 1 is CAN2. The filters of both belong to CAN1. */
#define CAN_REGISTER(bus, offset) REGISTER(0x40006400U + (0x400U * (bus)) + (offset))
#define CAN_MCR(bus) CAN_REGISTER(bus, 0x000U)
#define CAN_MSR(bus) CAN_REGISTER(bus, 0x004U)
#define CAN_TSR(bus) CAN_REGISTER(bus, 0x008U)
#define CAN_RF0R(bus) CAN_REGISTER(bus, 0x00CU)
#define CAN_IER(bus) CAN_REGISTER(bus, 0x014U)
#define CAN_ESR(bus) CAN_REGISTER(bus, 0x018U)
#define CAN_BTR(bus) CAN_REGISTER(bus, 0x01CU)
#define CAN_TIR(bus, box) CAN_REGISTER(bus, 0x180U + (0x10U * (box)))
#define CAN_TDTR(bus, box) CAN_REGISTER(bus, 0x184U + (0x10U * (box)))
#define CAN_TDLR(bus, box) CAN_REGISTER(bus, 0x188U + (0x10U * (box)))
#define CAN_TDHR(bus, box) CAN_REGISTER(bus, 0x18CU + (0x10U * (box)))
#define CAN_RI0R(bus) CAN_REGISTER(bus, 0x1B0U)
#define CAN_RDT0R(bus) CAN_REGISTER(bus, 0x1B4U)
#define CAN_RDL0R(bus) CAN_REGISTER(bus, 0x1B8U)
#define CAN_RDH0R(bus) CAN_REGISTER(bus, 0x1BCU)
#define CAN_FMR CAN_REGISTER(0U, 0x200U)
#define CAN_FS1R CAN_REGISTER(0U, 0x20CU)
#define CAN_FA1R CAN_REGISTER(0U, 0x21CU)
#define CAN_FR1(bank) CAN_REGISTER(0U, 0x240U + (8U * (bank)))
#define CAN_FR2(bank) CAN_REGISTER(0U, 0x244U + (8U * (bank)))

#define IRQ_CAN1_TX 19U
#define IRQ_CAN1_RX0 20U
#define IRQ_USART1 37U
#define IRQ_USART3 39U
#define IRQ_CAN2_TX 63U
#define IRQ_CAN2_RX0 64U
#define IRQ_COUNT 82U

#endif
