/* The general search, for any polygons.
 *
 * Two trees grow, one from the start and one from the goal. From each node, six rays run to
 * contact: full lock either way and straight, forward and in reverse. The next nodes are places on
 * those rays, the point of contact among them, one to a grid cell; the cells shrink where the rays
 * are short. Every new node tries a connection to the other tree. After the first path, the search
 * goes on for a counted number of nodes, looking only for better ones.
 */
#ifndef CORNU_SEARCH_H
#define CORNU_SEARCH_H

#include "plan/route.h"

#define CORNU_MAX_ROOTS 4U

/* So many fit the everyday workspace. Only a scene that needs more for its first path gets more. */
#define CORNU_EVERYDAY_NODES 300U

typedef struct {
    cornu_waypoint waypoints[CORNU_MAX_ROOTS];
    uint32_t count;  /* at least one */
    uint32_t chosen; /* set by a search that succeeds */
} cornu_roots;

/* Look for a route that beats the one given, and replace it with the legs between two roots. It
 * gives up after `most_nodes`, where 0 stands for a few more than the last search needed. Returns
 * whether it found one. */
bool cornu_search(cornu_task *task, cornu_roots roots[2], uint32_t most_nodes, cornu_route *route);

#endif
