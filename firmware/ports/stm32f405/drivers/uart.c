#include "stm32f405/drivers/uart.h"

#include "slcan/slcan.h"
#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/inbox.h"

#define BAUD 921600U
#define CAPACITY 512U /* the most that a step sends; it leaves in under 6 ms */

#define PIN_FUNCTION 7U
#define APB2ENR_USART1 BIT(4U)
#define SR_ORE BIT(3U)
#define SR_RXNE BIT(5U)
#define SR_TXE BIT(7U)
#define CR1_RUN (BIT(2U) | BIT(3U) | BIT(5U) | BIT(13U)) /* RE, TE, RXNEIE, UE */
#define CR1_TXEIE BIT(7U)

static cornu_slcan_reader reader;
static volatile bool is_open;
static uint8_t outbox[CAPACITY];
static volatile uint32_t queued;
static volatile uint32_t sent;

void cornu_uart_start(void)
{
    RCC_APB2ENR |= APB2ENR_USART1;
    cornu_connect_pin(GPIOA, 9U, PIN_FUNCTION);
    cornu_connect_pin(GPIOA, 10U, PIN_FUNCTION);
    USART1_BRR = (CORNU_APB2_HERTZ + (BAUD / 2U)) / BAUD;
    USART1_CR1 = CR1_RUN;
    cornu_enable_interrupt(IRQ_USART1);
}

bool cornu_uart_is_open(void)
{
    return is_open;
}

static void transmit(void)
{
    while ((sent != queued) && ((USART1_SR & SR_TXE) != 0U)) {
        USART1_DR = outbox[sent % CAPACITY];
        sent++;
    }
    USART1_CR1 = (sent != queued) ? (CR1_RUN | CR1_TXEIE) : CR1_RUN;
}

void cornu_uart_send(const cornu_frame *frame)
{
    uint8_t line[CORNU_SLCAN_MAX_LINE];
    const size_t length = cornu_slcan_write(frame, line);
    if (length > (CAPACITY - (queued - sent))) {
        return;
    }
    for (size_t i = 0U; i < length; i++) {
        outbox[(queued + i) % CAPACITY] = line[i];
    }
    cornu_mask_interrupts();
    queued += length;
    transmit();
    cornu_unmask_interrupts();
}

static void receive(uint8_t byte)
{
    cornu_frame frame;
    cornu_classic_frame classic;
    const cornu_slcan_event event = cornu_slcan_read(&reader, byte, &frame);
    if (event != CORNU_SLCAN_NOTHING) {
        is_open = event != CORNU_SLCAN_CLOSE;
    }
    if ((event == CORNU_SLCAN_FRAME) && cornu_to_classic(&frame, &classic)) {
        cornu_inbox_put(&classic);
    }
}

void cornu_on_uart(void)
{
    if ((USART1_SR & (SR_RXNE | SR_ORE)) != 0U) {
        receive((uint8_t)USART1_DR);
    }
    if (sent != queued) {
        transmit();
    }
}
