/* A working copy of the map's points, in a frame that can be moved until a surface lies along an
 * axis. A row on the right is mirrored, so that +y always leads from the road into the row. */
#ifndef CORNU_CLOUD_H
#define CORNU_CLOUD_H

#include "sense/street_map.h"

#define CORNU_DEEPEST_RANK 3U

/* A frame in the world that may be mirrored. */
typedef struct {
    cornu_pose pose;
    float side; /* +1 for a row on the left; -1 for one on the right, which mirrors y */
} cornu_view;

typedef struct {
    cornu_view view;
    uint32_t count; /* the points in play come first... */
    uint32_t total; /* ...and those that were set aside after them */
    cornu_point points[CORNU_MAP_POINTS - CORNU_MAP_HEADROOM];
} cornu_cloud;

/* A rectangle in the cloud's frame. */
typedef struct {
    float rear;
    float front;
    float outer;
    float inner;
} cornu_patch;

cornu_pose cornu_view_to_world(cornu_view view, cornu_pose local);
cornu_pose cornu_view_to_local(cornu_view view, cornu_pose world);
cornu_point cornu_view_point_to_world(cornu_view view, float x, float y);
cornu_point cornu_view_point_to_local(cornu_view view, cornu_point world);

/* Copy the newest points that the map had when its count was `count`. */
void cornu_cloud_fill(cornu_cloud *cloud, const cornu_street_map *map, uint32_t count,
                      cornu_view view);

/* Make a pose in the present frame the new origin. */
void cornu_cloud_move(cornu_cloud *cloud, cornu_pose origin);

/* Set aside the points beyond y = `depth`. */
void cornu_cloud_set_aside(cornu_cloud *cloud, float depth);

/* The least rectangle around the points in play within a patch. With none, `rear` > `front`. */
cornu_patch cornu_cloud_bounds(const cornu_cloud *cloud, cornu_patch patch);

/* Across the empty strip through the origin, the distance to the `rank`th nearest point on the side
 * that `outward` points to; FLT_MAX if there are too few. A rank above 1 passes over strays. */
float cornu_cloud_reach(const cornu_cloud *cloud, cornu_point outward, uint32_t rank);

static inline bool cornu_patch_holds(cornu_patch patch, cornu_point point)
{
    return (point.x > patch.rear) && (point.x < patch.front) && (point.y > patch.outer) &&
           (point.y < patch.inner);
}

static inline bool cornu_patch_is_empty(cornu_patch patch)
{
    return patch.rear > patch.front;
}

#endif
