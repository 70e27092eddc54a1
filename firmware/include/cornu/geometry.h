/* The shapes that every part of Cornu speaks in.
 *
 * Metres, radians and seconds throughout. Left and anticlockwise are positive. Coordinates are
 * single precision, so keep the origin within a few hundred metres of the car.
 */
#ifndef CORNU_GEOMETRY_H
#define CORNU_GEOMETRY_H

#include <stdint.h>

#define CORNU_MAX_SEGMENTS 192U
#define CORNU_MAX_OUTLINE_POINTS 64U

typedef struct {
    float x;
    float y;
} cornu_point;

/* The middle of the rear axle, and the way the car points. */
typedef struct {
    float x;
    float y;
    float heading;
} cornu_pose;

/* A difference between two poses, in the frame of the one that is wanted. */
typedef struct {
    float along;
    float across;
    float heading;
} cornu_offset;

/* One side of an obstacle. Both faces are solid, and the ends may coincide. */
typedef struct {
    cornu_point a;
    cornu_point b;
} cornu_edge;

/* A rectangular body on a single-track model, with the limits that a plan may use. */
typedef struct {
    float length;
    float width;
    float wheelbase;
    float rear_overhang;
    float max_steer;      /* rad at the road wheels */
    float max_steer_rate; /* rad/s at the road wheels */
    float max_speed;
    float min_speed; /* no segment may ask for less */
} cornu_vehicle;

/* What a vehicle's rectangle leaves out. All zero is the plain rectangle.
 *
 * The outline is the body seen from above, about the middle of the rear axle: a simple polygon in
 * either winding, which may be concave. A tyre is a rectangle of twice `wheel_radius` by
 * `tyre_width`. The front pair turns by the steering angle, at standstill too. */
typedef struct {
    const cornu_point *outline;
    uint32_t outline_count; /* 0, or 3 to CORNU_MAX_OUTLINE_POINTS */
    float track;
    float wheel_radius;
    float tyre_width;
} cornu_shape;

/* A piece of clothoid; lines and arcs have no sharpness. After s metres the curvature is
 * curvature + sharpness * s, which is tan(steer) / wheelbase in either direction. */
typedef struct {
    int32_t direction; /* +1 forward, -1 reverse */
    float length;      /* positive */
    float curvature;   /* 1/m */
    float sharpness;   /* 1/m^2 */
    float speed_limit; /* m/s; keeps the steering rate within its limit */
} cornu_segment;

/* A change of direction or a jump in curvature is a halt; a move is a stretch between halts. */
typedef struct {
    cornu_pose start;
    uint32_t count;
    cornu_segment segments[CORNU_MAX_SEGMENTS];
} cornu_path;

#endif
