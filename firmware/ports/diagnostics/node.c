#include "diagnostics/node.h"

void cornu_node_init(cornu_node *node, cornu_ecu *ecu, cornu_identity identity)
{
    *node = (cornu_node){.ecu = ecu,
                         .server = {.services = cornu_faults_serve,
                                    .context = &node->faults,
                                    .identity = identity,
                                    .session = CORNU_SESSION_DEFAULT}};
}

void cornu_node_receive(cornu_node *node, const cornu_frame *frame, cornu_micros now)
{
    if (!cornu_uds_receive(&node->server, frame, now)) {
        cornu_receive(node->ecu, frame, now);
    }
}

static void observe(cornu_node *node)
{
    const cornu_summary summary = cornu_summarise(node->ecu);
    if (summary.fault_count != node->faults_seen) {
        node->faults_seen = summary.fault_count;
        cornu_faults_record(&node->faults, summary.reason, summary.fault_state);
    }
    cornu_identity *identity = &node->server.identity;
    identity->configured = summary.configured;
    identity->config_checksum = summary.config_checksum;
    identity->state = summary.state;
    identity->reason = summary.reason;
    node->server.busy = summary.engaged || summary.moving;
}

uint32_t cornu_node_step(cornu_node *node, cornu_micros now,
                         cornu_frame frames[CORNU_MAX_NODE_FRAMES])
{
    const uint32_t count = cornu_step(node->ecu, now, frames);
    observe(node);
    return cornu_uds_poll(&node->server, now, &frames[count]) ? (count + 1U) : count;
}
