#include "stm32f405/drivers/bxcan.h"

#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"

#define BUS_COUNT CORNU_BUSES
#define FRAME_CYCLES (2U * CORNU_CYCLES_PER_MILLI) /* the longest frame at 125 kbit/s, and more */
#define OUTBOX_CAPACITY 32U
#define BUS_OFF_STEPS 10U /* a broken node that rejoins at once would jam the car's bus */

#define PIN_FUNCTION 9U
#define APB1ENR_CAN1_CAN2 (BIT(25U) | BIT(26U))
#define MCR_INRQ BIT(0U)
#define MCR_TXFP BIT(2U) /* mailboxes leave in order of request, not of identifier */
#define MSR_INAK BIT(0U)
#define TSR_ALL_COMPLETED 0x00010101U
#define TSR_ABORT_ALL 0x00808080U
#define TSR_ANY_EMPTY 0x1C000000U
#define TSR_EMPTY_BOX(status) (((status) >> 24U) & 0x3U)
#define RF0R_PENDING 0x3U
#define RF0R_RELEASE BIT(5U)
#define IER_SENT_AND_RECEIVED 0x3U
#define ESR_BOFF BIT(2U)
#define ID_TXRQ BIT(0U)
#define ID_RTR BIT(1U)
#define ID_IDE BIT(2U)
#define EXTENDED_SHIFT 3U
#define STANDARD_SHIFT 21U
#define DLC_BITS 0xFU
#define FMR_FINIT BIT(0U)
#define FIRST_CAN2_BANK 14U /* as after reset */

/* 1 + 11 + 2 quanta put the sample point at 86%; two of them may resynchronise. */
#define QUANTA 14U
#define BTR_SEGMENTS ((1U << 24U) | (1U << 20U) | (10U << 16U))
#define BTR_PRESCALER ((CORNU_APB1_HERTZ / QUANTA / CORNU_BITRATE) - 1U)

typedef struct {
    cornu_classic_frame outbox[OUTBOX_CAPACITY];
    uint32_t queued;
    uint32_t sent;
    uint32_t steps_off;
    bool jammed;
    bool initialising; /* which a controller begins only once the frame on its bus has ended */
} controller;

static controller controllers[2];

static void accept_everything(void)
{
    const uint32_t banks = BIT(0U) | BIT(FIRST_CAN2_BANK);
    CAN_FMR |= FMR_FINIT;
    CAN_FS1R = banks;
    for (uint32_t bank = 0U; bank <= FIRST_CAN2_BANK; bank += FIRST_CAN2_BANK) {
        CAN_FR1(bank) = 0U;
        CAN_FR2(bank) = ID_RTR; /* the mask: any data frame */
    }
    CAN_FA1R = banks;
    CAN_FMR &= ~FMR_FINIT;
}

static void initialise(uint32_t bus)
{
    CAN_MCR(bus) = MCR_TXFP | MCR_INRQ;
    controllers[bus].initialising = true;
}

/* Leaving initialisation joins the bus, or starts to recover from bus-off. A controller that is
 * not ready within `cycles` is looked at again in each step. */
static void join(uint32_t bus, uint32_t cycles)
{
    if (cornu_await(&CAN_MSR(bus), MSR_INAK, MSR_INAK, cycles)) {
        CAN_BTR(bus) = BTR_SEGMENTS | BTR_PRESCALER;
        CAN_IER(bus) = IER_SENT_AND_RECEIVED;
        CAN_MCR(bus) = MCR_TXFP;
        controllers[bus].initialising = false;
    }
}

void cornu_can_start(void)
{
    static const struct {
        uint8_t receive_pin, send_pin, receive_irq, send_irq;
    } wiring[] = {{8U, 9U, IRQ_CAN1_RX0, IRQ_CAN1_TX}, {12U, 13U, IRQ_CAN2_RX0, IRQ_CAN2_TX}};
    RCC_APB1ENR |= APB1ENR_CAN1_CAN2;
    (void)RCC_APB1ENR; /* a peripheral's clock takes two cycles to start */
    accept_everything();
    for (uint32_t bus = 0U; bus < BUS_COUNT; bus++) {
        cornu_connect_pin(GPIOB, wiring[bus].receive_pin, PIN_FUNCTION);
        cornu_connect_pin(GPIOB, wiring[bus].send_pin, PIN_FUNCTION);
        initialise(bus);
        join(bus, FRAME_CYCLES);
        cornu_enable_interrupt(wiring[bus].receive_irq);
        cornu_enable_interrupt(wiring[bus].send_irq);
    }
}

static void fill_mailboxes(uint32_t bus)
{
    controller *self = &controllers[bus];
    while (self->sent != self->queued) {
        const uint32_t status = CAN_TSR(bus);
        if ((status & TSR_ANY_EMPTY) == 0U) {
            return;
        }
        const uint32_t box = TSR_EMPTY_BOX(status);
        const cornu_classic_frame *frame = &self->outbox[self->sent % OUTBOX_CAPACITY];
        CAN_TDTR(bus, box) = frame->length;
        CAN_TDLR(bus, box) = frame->words[0];
        CAN_TDHR(bus, box) = frame->words[1];
        CAN_TIR(bus, box) = ID_TXRQ | (frame->extended ? ((frame->id << EXTENDED_SHIFT) | ID_IDE)
                                                       : (frame->id << STANDARD_SHIFT));
        self->sent++;
    }
}

/* A steering request that has waited is worse than none. */
static void discard_unsent(uint32_t bus)
{
    cornu_mask_interrupts();
    controllers[bus].sent = controllers[bus].queued;
    CAN_TSR(bus) = TSR_ABORT_ALL;
    cornu_unmask_interrupts();
}

void cornu_can_send(const cornu_classic_frame *frame)
{
    if ((frame->bus >= BUS_COUNT) || (controllers[frame->bus].steps_off > 0U)) {
        return;
    }
    controller *self = &controllers[frame->bus];
    if ((self->queued - self->sent) == OUTBOX_CAPACITY) {
        self->jammed = true;
        discard_unsent(frame->bus);
    }
    cornu_mask_interrupts();
    self->outbox[self->queued % OUTBOX_CAPACITY] = *frame;
    self->queued++;
    fill_mailboxes(frame->bus);
    cornu_unmask_interrupts();
}

static bool supervise(uint32_t bus)
{
    controller *self = &controllers[bus];
    const bool jammed = self->jammed;
    self->jammed = false;
    if (self->initialising) {
        join(bus, 0U);
    }
    if ((CAN_ESR(bus) & ESR_BOFF) == 0U) {
        self->steps_off = 0U;
        return !jammed;
    }
    discard_unsent(bus);
    self->steps_off++;
    if ((self->steps_off % BUS_OFF_STEPS) == 0U) {
        initialise(bus);
    }
    return false;
}

bool cornu_can_supervise(void)
{
    bool healthy = true;
    for (uint32_t bus = 0U; bus < BUS_COUNT; bus++) {
        healthy = supervise(bus) && healthy;
    }
    return healthy;
}

/* The interrupt comes again for as long as the FIFO holds a frame. */
static void receive(uint32_t bus)
{
    const uint32_t fifo = CAN_RF0R(bus);
    if (((fifo & RF0R_PENDING) == 0U) || ((fifo & RF0R_RELEASE) != 0U)) {
        return; /* empty, or still releasing the frame before */
    }
    const uint32_t id = CAN_RI0R(bus);
    const uint32_t code = CAN_RDT0R(bus) & DLC_BITS;
    const bool extended = (id & ID_IDE) != 0U;
    const cornu_classic_frame frame = {
        .id = id >> (extended ? EXTENDED_SHIFT : STANDARD_SHIFT),
        .extended = extended,
        .bus = (uint8_t)bus,
        .length = (uint8_t)((code < CORNU_CLASSIC_BYTES) ? code : CORNU_CLASSIC_BYTES),
        .words = {CAN_RDL0R(bus), CAN_RDH0R(bus)}};
    CAN_RF0R(bus) = RF0R_RELEASE;
    cornu_inbox_put(&frame);
}

static void sent(uint32_t bus)
{
    CAN_TSR(bus) = TSR_ALL_COMPLETED;
    fill_mailboxes(bus);
}

void cornu_on_can1_received(void)
{
    receive(0U);
}

void cornu_on_can2_received(void)
{
    receive(1U);
}

void cornu_on_can1_sent(void)
{
    sent(0U);
}

void cornu_on_can2_sent(void)
{
    sent(1U);
}
