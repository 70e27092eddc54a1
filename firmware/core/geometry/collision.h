/* The body against the obstacles: at one pose, and swept along a segment.
 *
 * The sweep does not sample. It advances by steps within which the gap provably stays open, so no
 * obstacle is too thin for it. Only edges are solid: a body wholly inside a polygon touches
 * nothing.
 */
#ifndef CORNU_COLLISION_H
#define CORNU_COLLISION_H

#include "geometry/body.h"
#include "geometry/edge_tree.h"

#define CORNU_MAX_NEAR_MISSES 24U

/* What a sweep runs in. */
typedef struct {
    cornu_body body;
    const cornu_edge *edges;
    uint32_t edge_count;
    const cornu_edge_node *tree; /* over the edges, or NULL to try each one */
    float margin;                /* the gap to keep; positive */
    float least;   /* a sweep that begins inside an edge's margin may stay as close, down to this */
    uint32_t work; /* counts up, by about one for each gap measured */
    uint32_t blockers[2]; /* the edges that last ended a sweep, forward and in reverse */
} cornu_scene;

/* The edges that sweeps came within `range` of, each with its least gap to about a centimetre. */
typedef struct {
    float range;
    uint32_t count;
    uint32_t edges[CORNU_MAX_NEAR_MISSES];
    float gaps[CORNU_MAX_NEAR_MISSES];
} cornu_near_misses;

/* The distance from the body to the nearest edge: 0 on contact, FLT_MAX with no edges. */
float cornu_clearance(const cornu_vehicle *vehicle, cornu_pose pose, const cornu_edge *edges,
                      uint32_t count);

/* A scene without a tree, in which the margin holds strictly. */
cornu_scene cornu_scene_of(const cornu_vehicle *vehicle, const cornu_edge *edges, uint32_t count,
                           float margin);

/* How far the body gets along a segment: exactly its length if it is clear. */
float cornu_sweep(cornu_scene *scene, cornu_pose start, const cornu_segment *segment);

/* cornu_sweep, which also adds to `misses` unless that is NULL. */
float cornu_sweep_recording(cornu_scene *scene, cornu_pose start, const cornu_segment *segment,
                            cornu_near_misses *misses);

bool cornu_segments_are_clear(cornu_scene *scene, cornu_pose start, const cornu_segment *segments,
                              uint32_t count);

#endif
