/* Listens briefly for a tester. Then it starts the application if that is whole, and otherwise
 * waits for one on the bus. */
#include "stm32f405/board.h"
#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/inbox.h"
#include "stm32f405/drivers/uart.h"
#include "stm32f405/drivers/watchdog.h"
#include "stm32f405/image.h"
#include "stm32f405/programming.h"

#define HANDOVER_MAGIC 0xB007C0DEU
#define MAX_FAILED_STARTS 3U     /* an application that is whole but dies must not lock us out */
#define LISTENING_MICROS 100000U /* nor must one that runs but cannot be heard */

static cornu_programming programming;
static cornu_uds server;

/* Flash may only be written from main, so the work is done there. */
void cornu_on_step(void)
{
    cornu_watchdog_feed();
}

static void serve(cornu_micros now)
{
    cornu_frame frame;
    cornu_micros arrival;
    while (cornu_inbox_take(now, &frame, &arrival)) {
        (void)cornu_uds_receive(&server, &frame, arrival);
    }
    (void)cornu_board_send(&frame, cornu_uds_poll(&server, now, &frame) ? 1U : 0U);
}

static cornu_micros next_tick(cornu_micros tick)
{
    while (cornu_clock_last_tick() == tick) {
        cornu_sleep();
    }
    return cornu_clock_last_tick();
}

/* A broken watchdog only fails the erase, and the tester is told so then. */
static void start_board(void)
{
    (void)cornu_board_start(cornu_clock_start());
}

/* Sends nothing, and heeds only the request for the programming session. */
static bool hears_tester(void)
{
    start_board();
    for (cornu_micros now = 0U; now < LISTENING_MICROS;) {
        now = next_tick(cornu_clock_last_tick());
        cornu_frame frame;
        cornu_micros arrival;
        while (cornu_inbox_take(now, &frame, &arrival)) {
            if (cornu_uds_asks_for_programming(&frame)) {
                return true;
            }
        }
    }
    return false;
}

int main(void)
{
    volatile cornu_handover *handover = CORNU_HANDOVER;
    if (handover->magic != HANDOVER_MAGIC) {
        *handover = (cornu_handover){.magic = HANDOVER_MAGIC};
    }
    const bool wanted = handover->programming_wanted != CORNU_PROGRAMMING_NOT_WANTED;
    if (!wanted && (handover->has_listened != 1U)) {
        handover->has_listened = 1U;
        handover->programming_wanted =
            hears_tester() ? cornu_board_programming_asked() : CORNU_PROGRAMMING_NOT_WANTED;
        cornu_reset();
    }
    handover->has_listened = 0U;
    const bool whole = cornu_image_is_whole();
    if (whole && !wanted && (handover->failed_starts < MAX_FAILED_STARTS)) {
        handover->failed_starts++;
        cornu_watchdog_start();
        cornu_start_image(CORNU_APPLICATION_ADDRESS);
    }

    server = (cornu_uds){.services = cornu_programming_serve,
                         .context = &programming,
                         .identity = {.name = "stm32f405",
                                      .program = CORNU_PROGRAM_BOOTLOADER,
                                      .image_checksum = whole ? cornu_image_checksum() : 0U,
                                      .board = CORNU_BOARD},
                         .session = wanted ? CORNU_SESSION_PROGRAMMING : CORNU_SESSION_DEFAULT};
    if (handover->programming_wanted >= CORNU_PROGRAMMING_ASKED) {
        cornu_uds_grant_programming(&server);
    }
    if (handover->programming_wanted == CORNU_PROGRAMMING_ASKED_ON_UART) {
        cornu_uart_open();
    }
    *handover = (cornu_handover){.magic = HANDOVER_MAGIC};
    cornu_micros now = cornu_clock_last_tick();
    start_board();
    for (;;) {
        now = next_tick(now);
        const bool was_programming = server.session == CORNU_SESSION_PROGRAMMING;
        serve(now);
        const bool abandoned = was_programming && (server.session != CORNU_SESSION_PROGRAMMING);
        if (abandoned) {
            server.restart = CORNU_RESTART_PLAIN;
        }
        if (cornu_uds_restart_due(&server, now) != CORNU_RESTART_NONE) {
            cornu_reset();
        }
    }
}
