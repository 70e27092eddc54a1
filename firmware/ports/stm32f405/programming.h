/* The bootloader's UDS services: erase, download and check. Each may be repeated, so a tester that
 * misses an answer simply asks again. */
#ifndef CORNU_PROGRAMMING_H
#define CORNU_PROGRAMMING_H

#include "diagnostics/uds.h"
#include "stm32f405/store.h"

/* All zero is the initial state. */
typedef struct {
    uint32_t erased;  /* bytes of the application's place that are known to be blank */
    uint32_t address; /* of the download; 0 if there is none */
    uint32_t size;
    uint32_t received;
    uint8_t last_block;
    /* A configuration waits here until it is checked; the application goes straight to flash. */
    uint8_t config[CORNU_STORE_MAX_BYTES];
} cornu_programming;

/* A cornu_uds_services, whose context is a cornu_programming. */
cornu_uds_result cornu_programming_serve(void *context, cornu_uds_call *call);

#endif
