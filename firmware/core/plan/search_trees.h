/* The two trees of the general search: their nodes, the cells that they have visited, and the
 * places that they have yet to visit. */
#ifndef CORNU_SEARCH_TREES_H
#define CORNU_SEARCH_TREES_H

#include "plan/frontier.h"
#include "plan/ray_fan.h"

#define CORNU_MOST_NODES 65000U
#define CORNU_NO_NODE 0xFFFFU

typedef struct {
    cornu_waypoint waypoint;
    uint32_t cell;
    uint16_t reach[CORNU_RAYS]; /* packed; read it with cornu_node_reach */
    uint16_t parent;            /* CORNU_NO_NODE for a root */
    uint16_t next_in_bucket;
    uint8_t ray; /* of the parent, and the place on it; for a root, which one it is */
    uint8_t sample;
    uint8_t end;
    uint8_t depth;
} cornu_node;

typedef struct {
    cornu_task *task;
    cornu_node *nodes;
    uint32_t count;
    uint32_t capacity;
    uint16_t *buckets; /* their number changes the speed of a look-up, never its answer */
    uint32_t bucket_count;
    uint16_t *densities; /* nodes in each coarse cell */
    cornu_frontier frontiers[2];
    float cell_size;
} cornu_trees;

/* Borrow what is left of the task's arena. Returns false, with the failure noted, if it is too
 * little. */
bool cornu_trees_init(cornu_trees *trees, cornu_task *task);

void cornu_trees_clear(cornu_trees *trees, float cell_size);

/* Whether there is room for another node and its rays. If not, the failure is noted. */
bool cornu_trees_has_room(const cornu_trees *trees);

/* Give a node its cell, on a grid that suits the length of the ray that led to it. Returns whether
 * that cell is new, or at least has not been reached in so few moves. */
bool cornu_trees_locate(const cornu_trees *trees, cornu_node *node, float ray_length);

/* Add a node, and sweep those of its rays whose bits are not set in `skipped`. */
void cornu_trees_add(cornu_trees *trees, const cornu_node *node, uint32_t skipped);

/* How many nodes one tree has near a pose. */
uint32_t cornu_trees_density(const cornu_trees *trees, uint32_t end, cornu_pose pose);

/* As in cornu_ray_fan. */
float cornu_node_reach(const cornu_node *node, uint32_t ray);

cornu_ray_fan cornu_node_fan(const cornu_task *task, const cornu_node *node);

#endif
