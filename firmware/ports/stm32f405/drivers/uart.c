#include "stm32f405/drivers/uart.h"

#include "slcan/slcan.h"
#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/inbox.h"

#define BAUD 921600U
#define CAPACITY 512U /* the most that a step sends; it leaves in under 6 ms */

#if CORNU_USART == 1
#define USART USART1
#define IRQ IRQ_USART1
#define CLOCK_ENABLE RCC_APB2ENR
#define CLOCK_BIT BIT(4U)
#define CLOCK_HERTZ CORNU_APB2_HERTZ
#define PORT GPIOA
#define SEND_PIN 9U
#else
#define USART USART3
#define IRQ IRQ_USART3
#define CLOCK_ENABLE RCC_APB1ENR
#define CLOCK_BIT BIT(18U)
#define CLOCK_HERTZ CORNU_APB1_HERTZ
#define PORT GPIOB
#define SEND_PIN 10U
#endif

#define PIN_FUNCTION 7U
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
    CLOCK_ENABLE |= CLOCK_BIT;
    cornu_connect_pin(PORT, SEND_PIN, PIN_FUNCTION);
    cornu_connect_pin(PORT, SEND_PIN + 1U, PIN_FUNCTION);
    USART_BRR(USART) = (CLOCK_HERTZ + (BAUD / 2U)) / BAUD;
    USART_CR1(USART) = CR1_RUN;
    cornu_enable_interrupt(IRQ);
}

bool cornu_uart_is_open(void)
{
    return is_open;
}

void cornu_uart_open(void)
{
    is_open = true;
}

static void transmit(void)
{
    while ((sent != queued) && ((USART_SR(USART) & SR_TXE) != 0U)) {
        USART_DR(USART) = outbox[sent % CAPACITY];
        sent++;
    }
    USART_CR1(USART) = (sent != queued) ? (CR1_RUN | CR1_TXEIE) : CR1_RUN;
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
    if ((event == CORNU_SLCAN_FRAME) || (event == CORNU_SLCAN_OPEN) ||
        (event == CORNU_SLCAN_CLOSE)) {
        is_open = event != CORNU_SLCAN_CLOSE;
    }
    if ((event == CORNU_SLCAN_FRAME) && cornu_to_classic(&frame, &classic)) {
        cornu_inbox_put(&classic);
    }
}

void cornu_on_uart(void)
{
    if ((USART_SR(USART) & (SR_RXNE | SR_ORE)) != 0U) {
        receive((uint8_t)USART_DR(USART));
    }
    if (sent != queued) {
        transmit();
    }
}
