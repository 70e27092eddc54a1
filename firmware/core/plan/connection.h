/* Connections: two turns and a line that join a head to a tail exactly, from any curvature at
 * either.
 *
 * Each end turns outward until both have straight wheels and the same heading. The circles of
 * Fraichard and Scheuer give every such path in closed form when the turns reach full lock; for
 * smaller turns, that answer is the first guess of a one-dimensional search.
 */
#ifndef CORNU_CONNECTION_H
#define CORNU_CONNECTION_H

#include "plan/ray_fan.h"

#define CORNU_CONNECTION_LEGS 5U /* at each end */

typedef enum {
    CORNU_CONNECTION_LINE_AT_HEAD, /* line, turn, turn: the way into a parallel slot */
    CORNU_CONNECTION_LINE_AT_TAIL,
    CORNU_CONNECTION_LINE_BETWEEN,
    CORNU_CONNECTION_ONE_TURN /* line, turn, line: the way into a bay */
} cornu_connection_shape;

typedef struct {
    cornu_connection_shape shape;
    cornu_turn turns[2];
    float slope; /* m of miss for each rad of the first turn, as last fitted; 0 if unknown */
} cornu_connection;

/* The legs that close the gap, outward from each end. */
typedef struct {
    cornu_leg legs[2][CORNU_CONNECTION_LEGS];
    uint32_t count[2];
} cornu_closure;

/* The best free connection between two fans, if it beats `best`, which then becomes its rank. */
bool cornu_connection_find(cornu_task *task, const cornu_ray_fan *head, const cornu_ray_fan *tail,
                           cornu_rank *best, cornu_connection *connection);

/* Fit a connection's angles to its ends, which may have moved a little, and give its legs and the
 * rank of the whole path. Obstacles are not looked at. Returns false if no connection of that shape
 * fits. */
bool cornu_connection_fit(cornu_task *task, const cornu_waypoint ends[2],
                          cornu_connection *connection, cornu_closure *closure, cornu_rank *rank);

#endif
