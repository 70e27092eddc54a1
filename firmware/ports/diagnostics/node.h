/* The core and its diagnostics as one node on the bus. Use it where you would use the core. */
#ifndef CORNU_NODE_H
#define CORNU_NODE_H

#include "cornu/ecu.h"
#include "diagnostics/faults.h"

#define CORNU_MAX_NODE_FRAMES (CORNU_MAX_STEP_FRAMES + 1U)

typedef struct {
    cornu_ecu *ecu;
    cornu_uds server;
    cornu_fault_memory faults; /* the port loads it after init, and stores it when it changes */
    uint32_t faults_seen;
} cornu_node;

void cornu_node_init(cornu_node *node, cornu_ecu *ecu, cornu_identity identity);
void cornu_node_receive(cornu_node *node, const cornu_frame *frame, cornu_micros now);
uint32_t cornu_node_step(cornu_node *node, cornu_micros now,
                         cornu_frame frames[CORNU_MAX_NODE_FRAMES]);

#endif
