/* The fault memory, and the UDS services that read and clear it. */
#ifndef CORNU_FAULTS_H
#define CORNU_FAULTS_H

#include "diagnostics/uds.h"

#define CORNU_MAX_FAULTS 16U

/* A port's own reasons, beside those of EcuStatus. */
#define CORNU_FAULT_WATCHDOG_RESET 0xF0U
#define CORNU_FAULT_WATCHDOG_BROKEN 0xF1U

typedef struct {
    uint8_t reason;
    uint8_t state;
    uint8_t occurrences; /* stops at 255 */
} cornu_fault;

/* Bytes only, so a port stores it as it is. The most recent fault is last. */
typedef struct {
    uint8_t format;
    uint8_t count;
    cornu_fault faults[CORNU_MAX_FAULTS];
} cornu_fault_memory;

/* Takes stored bytes. False if they are no fault memory, which is then empty. */
bool cornu_faults_load(cornu_fault_memory *memory, const void *stored, size_t length);

/* When the memory is full, the fault that was seen longest ago gives way. */
void cornu_faults_record(cornu_fault_memory *memory, uint8_t reason, uint8_t state);

/* A cornu_uds_services, whose context is a cornu_fault_memory. */
cornu_uds_result cornu_faults_serve(void *context, cornu_uds_call *call);

#endif
