/* Bridges: two turns and a line that join a head to a tail exactly, from any curvature at either.
 *
 * Each end turns outward until both have straight wheels and the same heading. The circles of
 * Fraichard and Scheuer give every such path in closed form when the turns reach full lock; for
 * smaller turns, that answer is the first guess of a one-dimensional search.
 */
#ifndef CORNU_BRIDGE_H
#define CORNU_BRIDGE_H

#include "plan/tip.h"

#define CORNU_BRIDGE_LEGS 5U /* at each end */

typedef enum {
    CORNU_BRIDGE_LINE_AT_HEAD, /* line, turn, turn: the way into a parallel slot */
    CORNU_BRIDGE_LINE_AT_TAIL,
    CORNU_BRIDGE_LINE_BETWEEN,
    CORNU_BRIDGE_ONE_TURN /* line, turn, line: the way into a bay */
} cornu_bridge_shape;

typedef struct {
    cornu_bridge_shape shape;
    cornu_turn turns[2];
} cornu_bridge;

/* The legs that close the gap, outward from each end. */
typedef struct {
    cornu_leg legs[2][CORNU_BRIDGE_LEGS];
    uint32_t count[2];
} cornu_closure;

/* The best free bridge between two tips, if it beats `best`, which then becomes its rank. */
bool cornu_bridge_find(cornu_task *task, const cornu_tip *head, const cornu_tip *tail,
                       cornu_rank *best, cornu_bridge *bridge);

/* Fit a bridge's angles to its ends, which may have moved a little, and give its legs and the rank
 * of the whole path. Obstacles are not looked at. Returns false if no bridge of that shape fits. */
bool cornu_bridge_fit(cornu_task *task, const cornu_stance ends[2], cornu_bridge *bridge,
                      cornu_closure *closure, cornu_rank *rank);

#endif
