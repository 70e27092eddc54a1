/* The thread that does what a step must not wait for: planning, and writing the fault file. */
#ifndef CORNU_BACKGROUND_H
#define CORNU_BACKGROUND_H

#include <pthread.h>
#include <semaphore.h>

#include "diagnostics/node.h"

typedef struct {
    cornu_ecu *ecu;
    const char *fault_path; /* NULL keeps faults in memory only */
    pthread_t thread;
    sem_t wake;
    pthread_mutex_t lock; /* over the next two */
    cornu_fault_memory faults;
    bool stopping;
    cornu_fault_memory stored_faults;
} cornu_background;

/* Loads the node's faults first. Call it before turning real-time, which threads inherit.
 * False, having said why, if the fault file is something else or cannot be written. */
bool cornu_background_start(cornu_background *background, cornu_node *node, const char *fault_path);

/* Call after each step. Never blocks. */
void cornu_background_wake(cornu_background *background, const cornu_node *node);

void cornu_background_stop(cornu_background *background, const cornu_node *node);

#endif
