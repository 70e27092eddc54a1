/* What the bootloader and the application both ask of the board. */
#ifndef CORNU_BOARD_H
#define CORNU_BOARD_H

#include "cornu/frame.h"
#include "stm32f405/memory_map.h"

/* Why the bootloader is to stay. */
#define CORNU_PROGRAMMING_NOT_WANTED 0U
/* The first release's application answers the tester itself. */
#define CORNU_PROGRAMMING_GRANTED 1U
#define CORNU_PROGRAMMING_ASKED 2U /* the tester waits for the bootloader's answer */
#define CORNU_PROGRAMMING_ASKED_ON_UART 3U

/* A few words of RAM that survive a reset, though not a power cut. */
typedef struct {
    uint32_t magic; /* tells them from what RAM holds at power-on */
    uint32_t programming_wanted;
    uint32_t failed_starts; /* the bootloader counts up; an application that runs clears it */
    uint32_t has_listened;  /* the bootloader has, and has reset the chip to put its drivers back */
} cornu_handover;

#define CORNU_HANDOVER ((volatile cornu_handover *)CORNU_HANDOVER_ADDRESS)

/* Starts the drivers, and then the steps, which must feed the watchdog. Start the clock first.
 * False if the watchdog is broken. */
bool cornu_board_start(bool has_crystal);

/* For the handover: that the tester has asked, and where it waits. */
uint32_t cornu_board_programming_asked(void);

/* Call once a step. Frames go to the UART instead of CAN while a bench holds it open, or if
 * there is no crystal. False if the bus is lost. */
bool cornu_board_send(const cornu_frame *frames, uint32_t count);

#endif
