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

/* In nodes. */
typedef struct {
    uint32_t first; /* to find a first path, or one that beats the route in hand; for that, 0 takes
                       a little more than the last search needed */
    uint32_t most;  /* with improving it */
} cornu_search_effort;

/* Look for a route that beats the one given, and replace it with the legs between two roots.
 * Returns whether it found one. */
bool cornu_search(cornu_task *task, cornu_roots roots[2], cornu_search_effort effort,
                  cornu_route *route);

#endif
