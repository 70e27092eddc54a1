/* The places that an echo may have come from: a few points on an arc across the cone. */
#ifndef CORNU_ECHO_ARC_H
#define CORNU_ECHO_ARC_H

#include "geometry/body.h"
#include "sense/expectation.h"

#define CORNU_ARC_POINTS 7U

typedef struct {
    uint8_t count; /* of the points that are left; zero is no arc */
    uint8_t left;  /* a bit for each of them */
    uint8_t sensor;
    bool plain;    /* it stood, and is an obstacle only because the map does not have it */
    bool updated;  /* in this step */
    bool doubtful; /* the map has changed since, and may explain it */
    float range;
    cornu_axes place;   /* of the sensor, facing the arc's middle */
    cornu_point stride; /* the unit vector at the angle between two points */
} cornu_echo_arc;

static inline float cornu_distance(cornu_point a, cornu_point b)
{
    return cornu_hypot(b.x - a.x, b.y - a.y);
}

/* From the body to a point in its frame; negative inside. */
static inline float cornu_body_signed_gap(const cornu_body *body, cornu_point point)
{
    const float along = cornu_max(body->rear - point.x, point.x - body->front);
    const float across = cornu_abs(point.y) - body->half_width;

    return ((along > 0.0F) && (across > 0.0F)) ? cornu_hypot(along, across)
                                               : cornu_max(along, across);
}

cornu_echo_arc cornu_arc_of(const cornu_echo *echo, uint32_t sensor);

/* Write the `count` points that are left, in order. */
void cornu_arc_points(const cornu_echo_arc *arc, cornu_point points[CORNU_ARC_POINTS]);

/* Drop the point that has this `index` among those `points`, and take it out of them. */
void cornu_arc_drop(cornu_echo_arc *arc, cornu_point points[CORNU_ARC_POINTS], uint32_t index);

#endif
