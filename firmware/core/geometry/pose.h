/* Changes of frame. Headings are added and never wrapped, except by cornu_pose_offset. */
#ifndef CORNU_POSE_H
#define CORNU_POSE_H

#include "geometry/maths.h"

/* A pose with the cosine and sine of its heading, for transforming many points. */
typedef struct {
    cornu_point origin;
    cornu_point axis;
} cornu_axes;

/* Local to world. */
cornu_pose cornu_pose_compose(cornu_pose frame, cornu_pose local);

/* World to local. */
cornu_pose cornu_pose_relative(cornu_pose frame, cornu_pose world);

/* How far `actual` is from `wanted`, with the heading within [-pi, pi]. */
cornu_offset cornu_pose_offset(cornu_pose wanted, cornu_pose actual);

bool cornu_offset_within(cornu_offset offset, cornu_offset tolerance);

static inline cornu_axes cornu_axes_of(cornu_pose pose)
{
    return (cornu_axes){{pose.x, pose.y}, cornu_unit(pose.heading)};
}

static inline float cornu_dot(cornu_point a, cornu_point b)
{
    return (a.x * b.x) + (a.y * b.y);
}

static inline float cornu_cross(cornu_point a, cornu_point b)
{
    return (a.x * b.y) - (a.y * b.x);
}

/* The vector from one point to another. */
static inline cornu_point cornu_between(cornu_point from, cornu_point to)
{
    return (cornu_point){to.x - from.x, to.y - from.y};
}

/* A vector turned by the angle whose cosine and sine are `unit`. */
static inline cornu_point cornu_rotate(cornu_point vector, cornu_point unit)
{
    return (cornu_point){(vector.x * unit.x) - (vector.y * unit.y),
                         (vector.x * unit.y) + (vector.y * unit.x)};
}

static inline cornu_point cornu_to_world(cornu_axes axes, cornu_point local)
{
    const cornu_point turned = cornu_rotate(local, axes.axis);
    return (cornu_point){axes.origin.x + turned.x, axes.origin.y + turned.y};
}

static inline cornu_point cornu_to_local(cornu_axes axes, cornu_point world)
{
    const cornu_point vector = cornu_between(axes.origin, world);
    return (cornu_point){cornu_dot(axes.axis, vector), cornu_cross(axes.axis, vector)};
}

static inline cornu_edge cornu_edge_to_local(cornu_axes axes, cornu_edge world)
{
    return (cornu_edge){cornu_to_local(axes, world.a), cornu_to_local(axes, world.b)};
}

#endif
