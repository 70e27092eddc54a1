/* A hierarchy of boxes over the edges, so that far obstacles cost next to nothing. */
#ifndef CORNU_EDGE_TREE_H
#define CORNU_EDGE_TREE_H

#include "geometry/maths.h"

typedef struct {
    cornu_point low;
    cornu_point high;
} cornu_box;

/* Node 0 is the root, so as a link 0 means none. */
typedef struct {
    cornu_box box;
    uint16_t first; /* the edges inside */
    uint16_t count;
    uint16_t child; /* the first of two */
    uint16_t next;  /* where a walk goes on once it is done with this node */
} cornu_edge_node;

/* Sort up to 32,767 edges in place and build their tree. Returns the number of nodes, which is at
 * most 2 * count + 1, or 0 if they exceed `capacity`. The first `low_count` edges stay first. */
uint32_t cornu_edge_tree_build(cornu_edge *edges, uint32_t count, uint32_t low_count,
                               cornu_edge_node *nodes, uint32_t capacity);

static inline cornu_box cornu_box_with(cornu_box box, cornu_point point)
{
    return (cornu_box){{cornu_min(box.low.x, point.x), cornu_min(box.low.y, point.y)},
                       {cornu_max(box.high.x, point.x), cornu_max(box.high.y, point.y)}};
}

static inline cornu_box cornu_box_grown(cornu_box box, float by)
{
    return (cornu_box){{box.low.x - by, box.low.y - by}, {box.high.x + by, box.high.y + by}};
}

static inline cornu_box cornu_box_of_edge(cornu_edge edge)
{
    return cornu_box_with((cornu_box){edge.a, edge.a}, edge.b);
}

/* One comparison, because four would be four branches that no processor can predict. */
static inline bool cornu_boxes_meet(cornu_box a, cornu_box b)
{
    return cornu_max(cornu_max(a.low.x - b.high.x, b.low.x - a.high.x),
                     cornu_max(a.low.y - b.high.y, b.low.y - a.high.y)) <= 0.0F;
}

#endif
