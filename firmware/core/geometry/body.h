/* The car's bounding rectangle, and the gap between it and one edge. */
#ifndef CORNU_BODY_H
#define CORNU_BODY_H

#include "geometry/pose.h"

/* A rectangle about the rear axle. */
typedef struct {
    float rear; /* not positive */
    float front;
    float half_width;
} cornu_body;

/* The shortest way from the body to an edge. */
typedef struct {
    float distance;     /* 0 on contact */
    cornu_point normal; /* unit vector from the body towards the edge */
    float extent;       /* of the body along the normal */
    bool at_corner;     /* it joins a corner to the inside of the edge, not the body to an end */
} cornu_gap;

static inline cornu_body cornu_body_of(const cornu_vehicle *vehicle)
{
    return (cornu_body){-vehicle->rear_overhang, vehicle->length - vehicle->rear_overhang,
                        0.5F * vehicle->width};
}

/* The corner that lies farthest in a direction. */
static inline cornu_point cornu_body_corner(const cornu_body *body, cornu_point direction)
{
    return (cornu_point){(direction.x > 0.0F) ? body->front : body->rear,
                         (direction.y > 0.0F) ? body->half_width : -body->half_width};
}

/* The vector to a point from the nearest part of the body. */
static inline cornu_point cornu_body_to_point(const cornu_body *body, cornu_point point)
{
    return (cornu_point){point.x - cornu_clamp(point.x, body->rear, body->front),
                         point.y - cornu_clamp(point.y, -body->half_width, body->half_width)};
}

/* The gap from a corner to the inside of an edge. `outward` is square to the edge and as long, and
 * `beyond` is its dot product with the way from the corner to the edge. */
static inline CORNU_HOT cornu_gap cornu_corner_gap(cornu_point corner, cornu_point outward,
                                                   float beyond)
{
    const float scale = 1.0F / sqrtf(cornu_dot(outward, outward));
    const cornu_point normal = {outward.x * scale, outward.y * scale};
    const cornu_gap gap = {beyond * scale, normal, cornu_dot(normal, corner), true};
    return gap;
}

/* The edge is given in the body's frame.
 *
 * Along the edge's line the distance to the body is convex, and least opposite the nearest corner
 * or where the line crosses the body. If the edge does not reach that place, an end is nearest. */
static inline CORNU_HOT cornu_gap cornu_body_gap(const cornu_body *body, cornu_edge edge)
{
    const cornu_gap contact = {0.0F, {1.0F, 0.0F}, 0.0F, false};
    const cornu_point along = cornu_between(edge.a, edge.b);
    const cornu_point centre = {0.5F * (body->rear + body->front), 0.0F};
    const float side = cornu_sign(cornu_cross(along, cornu_between(centre, edge.a)));
    const cornu_point outward = {-side * along.y, side * along.x};
    const cornu_point corner = cornu_body_corner(body, outward);
    const cornu_point from_corner = cornu_between(corner, edge.a);
    const float beyond = cornu_dot(outward, from_corner);
    if (beyond > 0.0F) {
        const float foot = -cornu_dot(along, from_corner);
        if ((foot > 0.0F) && (foot < cornu_dot(outward, outward))) {
            return cornu_corner_gap(corner, outward, beyond);
        }
    }
    const cornu_point to_a = cornu_body_to_point(body, edge.a);
    const cornu_point to_b = cornu_body_to_point(body, edge.b);
    const bool past_one_side = ((to_a.x * to_b.x) > 0.0F) || ((to_a.y * to_b.y) > 0.0F);
    if ((beyond <= 0.0F) && !past_one_side) {
        return contact;
    }
    const cornu_point nearer = (cornu_dot(to_a, to_a) < cornu_dot(to_b, to_b)) ? to_a : to_b;
    const float distance = cornu_hypot(nearer.x, nearer.y);
    if (distance <= 0.0F) {
        return contact;
    }
    const float scale = 1.0F / distance;
    const cornu_point normal = {nearer.x * scale, nearer.y * scale};
    const float extent = cornu_dot(normal, cornu_body_corner(body, normal));
    return (cornu_gap){distance, normal, extent, false};
}

#endif
