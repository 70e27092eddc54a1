/* The car against the obstacles: at one pose, and swept along a segment.
 *
 * The sweep does not sample. It advances by steps within which the gap provably stays open, so no
 * obstacle is too thin for it. Only edges are solid: a body wholly inside a polygon touches
 * nothing.
 */
#ifndef CORNU_COLLISION_H
#define CORNU_COLLISION_H

#include "geometry/edge_tree.h"
#include "geometry/outline.h"
#include "geometry/tyres.h"

#define CORNU_MAX_NEAR_MISSES 24U

typedef struct {
    float wanted; /* the gap to keep; positive */
    float least;  /* a sweep that begins nearer to an edge may stay as close, down to this */
} cornu_margin;

/* What a sweep runs in. */
typedef struct {
    cornu_body body;   /* the rectangle round the outline */
    cornu_body bounds; /* and round the tyres too, if there are low edges */
    cornu_tyres tyres;
    const cornu_edge *edges;
    uint32_t edge_count;
    uint32_t low_count;          /* the first edges, which only the tyres must avoid */
    const cornu_edge_node *tree; /* over the edges, or NULL to try each one */
    cornu_margin margin;
    cornu_margin tyre_margin;
    uint32_t work;        /* counts up, by about one for each gap measured */
    uint32_t blockers[2]; /* the edges that last ended a sweep, forward and in reverse */
    cornu_outline outline;
} cornu_scene;

/* The edges that sweeps came within `range` of, each with its least gap to about a centimetre. A
 * tyre's gap counts as that of a body with as much to spare. */
typedef struct {
    float range;
    uint32_t count;
    uint32_t edges[CORNU_MAX_NEAR_MISSES];
    float gaps[CORNU_MAX_NEAR_MISSES];
} cornu_near_misses;

/* Begin a scene without a tree, in which only contact is forbidden. */
void cornu_scene_init(cornu_scene *scene, const cornu_vehicle *vehicle, const cornu_shape *shape,
                      const cornu_edge *edges, uint32_t count, uint32_t low_count);

/* Both are then held strictly. */
void cornu_scene_set_margins(cornu_scene *scene, float margin, float tyre_margin);

/* The distance from the body to the nearest edge that it can hit: 0 on contact, else FLT_MAX. */
float cornu_body_clearance(const cornu_scene *scene, cornu_pose pose);

/* The same from the tyres to the low edges, with the wheels steered for a curvature. */
float cornu_tyre_clearance(const cornu_scene *scene, cornu_pose pose, float curvature);

/* The smaller of the two, with the tyres' scaled so that each margin counts as the body's. */
float cornu_car_clearance(const cornu_scene *scene, cornu_pose pose, float curvature);

/* How far the car gets along a segment: exactly its length if it is clear. */
float cornu_sweep(cornu_scene *scene, cornu_pose start, const cornu_segment *segment);

/* cornu_sweep, which also adds to `misses` unless that is NULL. */
float cornu_sweep_recording(cornu_scene *scene, cornu_pose start, const cornu_segment *segment,
                            cornu_near_misses *misses);

/* Whether the front tyres keep their margin while they are steered at standstill. */
bool cornu_tyres_can_turn(cornu_scene *scene, cornu_pose pose, float from_curvature,
                          float to_curvature);

/* Any steering at standstill between the segments is checked too. */
bool cornu_segments_are_clear(cornu_scene *scene, cornu_pose start, const cornu_segment *segments,
                              uint32_t count);

/* So too a whole path, from wheels that stand at a curvature until they are straight again. */
bool cornu_path_is_clear(cornu_scene *scene, const cornu_path *path, float start_curvature);

#endif
