/* What the bootloader and the application both ask of the board. */
#ifndef CORNU_BOARD_H
#define CORNU_BOARD_H

#include "cornu/frame.h"
#include "stm32f405/memory_map.h"

/* A few words of RAM that survive a reset, though not a power cut. */
typedef struct {
    uint32_t magic; /* tells them from what RAM holds at power-on */
    uint32_t programming_wanted;
    uint32_t failed_starts; /* the bootloader counts up; an application that runs clears it */
} cornu_handover;

#define CORNU_HANDOVER ((volatile cornu_handover *)CORNU_HANDOVER_ADDRESS)

/* Starts the drivers, and then the steps, which must feed the watchdog. Start the clock first. */
void cornu_board_start(bool has_crystal);

/* Call once a step. Frames go to the UART instead of CAN while a bench holds it open, or if
 * there is no crystal. False if the bus is lost. */
bool cornu_board_send(const cornu_frame *frames, uint32_t count);

#endif
