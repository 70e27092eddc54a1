/* The parking controller. The step interrupts main, which plans and stores faults. */
#include <string.h>

#include "diagnostics/node.h"
#include "stm32f405/board.h"
#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/inbox.h"
#include "stm32f405/drivers/ram.h"
#include "stm32f405/drivers/watchdog.h"
#include "stm32f405/image.h"
#include "stm32f405/store.h"

#define PROVEN_MICROS 1000000U /* of stepping, after which a start has not failed */

static cornu_node node;
static cornu_fault_memory stored_faults;

static void receive_until(cornu_micros now)
{
    cornu_frame frame;
    cornu_micros arrival;
    while (cornu_inbox_take(now, &frame, &arrival)) {
        cornu_node_receive(&node, &frame, arrival);
    }
}

void cornu_on_step(void)
{
    const cornu_micros now = cornu_clock_last_tick();
    cornu_frame frames[CORNU_MAX_NODE_FRAMES];
    receive_until(now);
    if (!cornu_board_send(frames, cornu_node_step(&node, now, frames))) {
        cornu_stop(node.ecu, CORNU_STOP_BUS_LOST);
    }
    if (cornu_watchdog_is_broken()) {
        cornu_stop(node.ecu, CORNU_STOP_SHUTDOWN); /* nothing would end a hang in time */
    }
    if (now >= PROVEN_MICROS) {
        CORNU_HANDOVER->failed_starts = 0U;
    }
    cornu_watchdog_feed();
}

static void load_faults(void)
{
    const cornu_stored stored = cornu_store_read(CORNU_FAULT_STORE);
    (void)cornu_faults_load(&node.faults, stored.data, stored.length);
    stored_faults = node.faults;
    if (cornu_watchdog_has_bitten()) {
        cornu_faults_record(&node.faults, CORNU_FAULT_WATCHDOG_RESET, 0U);
    }
}

/* An erase silences the ECU, so a write that needs one waits until the car is at rest. */
static void store_faults(void)
{
    cornu_mask_interrupts();
    const cornu_fault_memory faults = node.faults;
    cornu_unmask_interrupts();
    if ((memcmp(&faults, &stored_faults, sizeof faults) != 0) &&
        (!node.server.busy || cornu_store_has_room(CORNU_FAULT_STORE, sizeof faults))) {
        stored_faults = faults; /* worn-out flash is not tried again until something changes */
        (void)cornu_store_write(CORNU_FAULT_STORE, &faults, sizeof faults);
    }
}

static void restart_if_asked(void)
{
    const cornu_restart restart = cornu_uds_restart_due(&node.server, cornu_clock_last_tick());
    if (restart != CORNU_RESTART_NONE) {
        CORNU_HANDOVER->programming_wanted = (restart == CORNU_RESTART_INTO_BOOTLOADER)
                                                 ? cornu_board_programming_asked()
                                                 : CORNU_PROGRAMMING_NOT_WANTED;
        CORNU_HANDOVER->failed_starts = 0U;
        cornu_reset();
    }
}

static cornu_ecu *start_core(void)
{
    const cornu_ram ram = cornu_ram_layout();
    const cornu_stored config = cornu_store_read(CORNU_CONFIG_STORE);
    cornu_ecu *ecu = cornu_init(ram.state, CORNU_MIN_MEMORY_BYTES, config.data, config.length);
    cornu_provide_workspace(ecu, ram.workspace, ram.workspace_bytes);
    return ecu;
}

int main(void)
{
    const bool has_crystal = cornu_clock_start();
    cornu_node_init(&node, start_core(),
                    (cornu_identity){.name = "stm32f405",
                                     .program = CORNU_PROGRAM_APPLICATION,
                                     .image_checksum = cornu_image_checksum(),
                                     .board = CORNU_BOARD});
    load_faults();
    if (!cornu_board_start(has_crystal)) {
        cornu_mask_interrupts();
        cornu_faults_record(&node.faults, CORNU_FAULT_WATCHDOG_BROKEN, 0U);
        cornu_unmask_interrupts();
    }
    for (;;) {
        cornu_sleep();
        (void)cornu_think(node.ecu);
        store_faults();
        restart_if_asked();
    }
}
