#include "geometry/edge_tree.h"

#include "geometry/pose.h"

#define LEAF_EDGES 4U

static cornu_point middle_of(cornu_edge edge)
{
    return (cornu_point){0.5F * (edge.a.x + edge.b.x), 0.5F * (edge.a.y + edge.b.y)};
}

/* Move the edges on one side of the longer axis' middle to the front, and count them. */
static uint32_t split(cornu_edge *edges, uint32_t count, cornu_box middles)
{
    const cornu_point size = cornu_between(middles.low, middles.high);
    const cornu_point axis =
        (size.x > size.y) ? (cornu_point){1.0F, 0.0F} : (cornu_point){0.0F, 1.0F};
    const float divide = cornu_dot(axis, middle_of((cornu_edge){middles.low, middles.high}));
    uint32_t before = 0U;
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_edge edge = edges[i];
        edges[i] = edges[before];
        edges[before] = edge;
        before += (cornu_dot(axis, middle_of(edge)) < divide) ? 1U : 0U;
    }
    return ((before == 0U) || (before == count)) ? (count / 2U) : before;
}

uint32_t cornu_edge_tree_build(cornu_edge *edges, uint32_t count, uint32_t low_count,
                               cornu_edge_node *nodes, uint32_t capacity)
{
    const cornu_box empty = {{FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX}};
    if (capacity == 0U) {
        return 0U;
    }
    nodes[0] = (cornu_edge_node){empty, 0U, (uint16_t)count, 0U, 0U};
    uint32_t used = 1U;
    for (uint32_t i = 0U; i < used; i++) {
        cornu_edge_node *node = &nodes[i];
        cornu_edge *own = &edges[node->first];
        cornu_box box = empty;
        cornu_box middles = empty;
        for (uint32_t k = 0U; k < node->count; k++) {
            box = cornu_box_with(cornu_box_with(box, own[k].a), own[k].b);
            middles = cornu_box_with(middles, middle_of(own[k]));
        }
        node->box = box;
        const bool mixed = (i == 0U) && (low_count > 0U) && (low_count < count);
        if (node->count > LEAF_EDGES) {
            if ((used + 2U) > capacity) {
                return 0U;
            }
            const uint16_t before =
                (uint16_t)(mixed ? low_count : split(own, node->count, middles));
            node->child = (uint16_t)used;
            nodes[used] = (cornu_edge_node){empty, node->first, before, 0U, (uint16_t)(used + 1U)};
            nodes[used + 1U] = (cornu_edge_node){empty, (uint16_t)(node->first + before),
                                                 (uint16_t)(node->count - before), 0U, node->next};
            used += 2U;
        }
    }
    return used;
}
