/* The 100 Hz beat, on absolute time, and a record of how well it was kept. */
#ifndef CORNU_PERIOD_H
#define CORNU_PERIOD_H

#include "cornu/ecu.h"

typedef struct {
    int descriptor; /* readable when a step is due */
    uint64_t first_deadline;
    uint64_t count;
    uint64_t missed;
    uint64_t worst_lateness;
    uint64_t wakings[CORNU_STEP_MICROS]; /* by their lateness in microseconds */
} cornu_period;

uint64_t cornu_clock_micros(void);

/* Asks for SCHED_FIFO for this thread and for locked memory. Warns where either is refused. */
void cornu_request_real_time(void);

bool cornu_period_start(cornu_period *period);

/* True once for each step that is due. Steps whose whole period has gone by count as missed. */
bool cornu_period_is_due(cornu_period *period);

void cornu_period_report(const cornu_period *period);

#endif
