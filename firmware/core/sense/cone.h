/* What an ultrasonic beam meets. Everything is in the sensor's frame, with the beam along +x. */
#ifndef CORNU_CONE_H
#define CORNU_CONE_H

#include "geometry/pose.h"

/* The part of an edge that lies within a cone. With no such part, `nearest` is FLT_MAX. */
typedef struct {
    float nearest;
    float farthest;
    cornu_point foot; /* the nearest point of the whole edge, within the cone or not */
} cornu_cone_cut;

/* `rim` is the unit vector at the cone's half angle, which is less than a right angle. */
cornu_cone_cut cornu_cone_cut_edge(cornu_point rim, cornu_edge edge);

/* How far a point is inside the cone's left side; mirror the point for the right side. */
static inline float cornu_cone_depth(cornu_point rim, cornu_point point)
{
    return cornu_cross(point, rim);
}

/* A quick test, by the square round a sensor. */
static inline bool cornu_is_out_of_reach(const cornu_edge *edge, cornu_point sensor, float reach)
{
    return ((edge->a.x > (sensor.x + reach)) && (edge->b.x > (sensor.x + reach))) ||
           ((edge->a.x < (sensor.x - reach)) && (edge->b.x < (sensor.x - reach))) ||
           ((edge->a.y > (sensor.y + reach)) && (edge->b.y > (sensor.y + reach))) ||
           ((edge->a.y < (sensor.y - reach)) && (edge->b.y < (sensor.y - reach)));
}

#endif
