/* The places that a search has yet to visit, cheapest first: a binary heap. */
#ifndef CORNU_FRONTIER_H
#define CORNU_FRONTIER_H

#include <stdint.h>

/* A place on one of a node's rays. */
typedef struct {
    float priority;
    uint16_t node;
    uint8_t ray;
    uint8_t sample;
} cornu_candidate;

/* The entries run from `base` upward or downward, so that two frontiers can share one array. */
typedef struct {
    cornu_candidate *base;
    int32_t stride; /* +1 or -1 */
    uint32_t count;
} cornu_frontier;

/* The caller sees to it that there is room. */
void cornu_frontier_push(cornu_frontier *frontier, cornu_candidate candidate);

/* The frontier must not be empty. */
cornu_candidate cornu_frontier_pop(cornu_frontier *frontier);

#endif
