/* A working copy of the map's points, in a frame that can be moved until a surface lies along an
 * axis. A row on the right is mirrored, so that +y always leads from the road into the row. */
#ifndef CORNU_CLOUD_H
#define CORNU_CLOUD_H

#include "sense/street_map.h"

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

/* Sums for the least-squares line y = level + slope * x. All zero is no points. */
typedef struct {
    float count;
    float x;
    float y;
    float xx;
    float xy;
} cornu_line_fit;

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

static inline bool cornu_patch_holds(cornu_patch patch, cornu_point point)
{
    return (point.x > patch.rear) && (point.x < patch.front) && (point.y > patch.outer) &&
           (point.y < patch.inner);
}

static inline bool cornu_patch_is_empty(cornu_patch patch)
{
    return patch.rear > patch.front;
}

void cornu_line_fit_add(cornu_line_fit *fit, float x, float y);

/* The sum of squares of x about its mean: how well the slope is known. */
float cornu_line_fit_spread(const cornu_line_fit *fit);

/* Zero where the points are too few or too close to say. */
float cornu_line_fit_slope(const cornu_line_fit *fit);

float cornu_line_fit_at(const cornu_line_fit *fit, float x);

#endif
