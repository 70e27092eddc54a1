/* The points that the side sensors' echoes came from, in a frame that can be moved. */
#ifndef CORNU_CLOUD_H
#define CORNU_CLOUD_H

#include "sense/street_map.h"

#define CORNU_CLOUD_POINTS 400U

typedef struct {
    cornu_view view;
    uint32_t count; /* the points in play come first... */
    uint32_t total; /* ...and those that were set aside after them */
    cornu_point points[CORNU_CLOUD_POINTS];
} cornu_cloud;

/* A rectangle in the cloud's frame. */
typedef struct {
    float rear;
    float front;
    float outer;
    float inner;
} cornu_patch;

/* Locate the newest echoes of the `sensors` that have a bit set. The pings are seen from `view`. */
void cornu_cloud_fill(cornu_cloud *cloud, const cornu_pings *pings, uint32_t sensors,
                      cornu_view view);

/* Make a pose in the present frame the new origin. */
void cornu_cloud_move(cornu_cloud *cloud, cornu_pose origin);

/* Set aside the points outside a patch. */
void cornu_cloud_set_aside(cornu_cloud *cloud, cornu_patch patch);

/* Set aside each point that lies more than `depth` behind another within `reach` along x. */
void cornu_cloud_keep_tips(cornu_cloud *cloud, float reach, float depth);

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

#endif
