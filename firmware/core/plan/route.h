/* A route: a plan as the planners hold it, with every number still free to be changed. */
#ifndef CORNU_ROUTE_H
#define CORNU_ROUTE_H

#include "plan/final_move.h"

#define CORNU_MAX_LEGS 144U

typedef struct {
    float along;                    /* where the tail is rooted */
    cornu_leg legs[CORNU_MAX_LEGS]; /* the head's and then the tail's, each outward */
    uint32_t count[2];
    bool has_final_move; /* closed by the final move, with no tail; otherwise by the connection */
    cornu_connection connection;
    cornu_final_move final_move;
    cornu_rank rank; /* what the next route must beat */
    bool found;
} cornu_route;

/* One try at a task: it replaces the route if it finds one that beats the route's rank. */
typedef void (*cornu_attempt)(cornu_task *task, cornu_route *route);

/* Begin to replace a route. The connection or the final move is for the caller to set. */
void cornu_route_begin(cornu_route *route, float along, cornu_rank rank);

/* Put a leg at the root of the head or the tail, before those already there. A route that has no
 * room for it no longer counts as found. */
void cornu_route_prepend(cornu_route *route, uint32_t end, cornu_leg leg);

/* Close a route and write it as a path in the goal's frame. Obstacles are not looked at. Gives
 * the pose at which it ends. Returns false if it cannot be closed, or is too long. */
bool cornu_route_trace(cornu_task *task, cornu_route *route, cornu_path *path, cornu_pose *last);

#endif
