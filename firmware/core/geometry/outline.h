/* The body's true outline, cut into convex parts, and the gap between one part and an edge. */
#ifndef CORNU_OUTLINE_H
#define CORNU_OUTLINE_H

#include "geometry/body.h"

/* Each part is a run of the boundary, closed by a chord that lies inside the body. A convex body is
 * one part, and one with mirrors four. Part i has the points from breaks[i] to breaks[i + 1]. */
typedef struct {
    uint32_t part_count; /* 0 for a plain rectangle */
    uint8_t breaks[CORNU_MAX_OUTLINE_POINTS + 1U];
    cornu_point points[CORNU_MAX_OUTLINE_POINTS + 1U]; /* anticlockwise */
} cornu_outline;

/* Whether the count and the coordinates are in range, and no point repeats the one before. */
bool cornu_outline_is_valid(const cornu_shape *shape);

void cornu_outline_build(cornu_outline *outline, const cornu_shape *shape);

/* The rectangle round the outline, or the vehicle's own if the shape has none. */
cornu_body cornu_bounding_body(const cornu_vehicle *vehicle, const cornu_shape *shape);

/* As cornu_body_gap, for a convex polygon given anticlockwise. */
cornu_gap cornu_convex_gap(const cornu_point *corners, uint32_t count, cornu_edge edge);

/* From an outline that has parts to an edge in the body's frame; 0 if they touch or overlap. */
float cornu_outline_distance(const cornu_outline *outline, cornu_edge edge);

static inline uint32_t cornu_part_corners(const cornu_outline *outline, uint32_t part)
{
    return ((uint32_t)outline->breaks[part + 1U] - outline->breaks[part]) + 1U;
}

#endif
