/* Conservative advancement: how far a convex shape can move before its gap to an edge may close. */
#ifndef CORNU_SAFE_STEP_H
#define CORNU_SAFE_STEP_H

#include "geometry/body.h"

/* How a shape moves, per metre driven and in its own frame, with bounds for the rest of the way. */
typedef struct {
    cornu_point velocity; /* of its origin */
    float spin;
    float speed;        /* no corner moves faster */
    float acceleration; /* nor accelerates more */
    /* Seen from the shape, a fixed point at a distance r accelerates by at most these two: */
    float apparent;           /* this, and */
    float apparent_per_metre; /* this times r */
} cornu_rigid_motion;

/* How far, up to `limit`, room - closing s - acceleration s^2 / 2 stays positive. */
static inline CORNU_HOT float cornu_room_lasts(float room, float closing, float acceleration,
                                               float limit)
{
    if (room >= (limit * (closing + (0.5F * acceleration * limit)))) {
        return limit;
    }
    if (room <= 0.0F) {
        return 0.0F;
    }
    const float root = sqrtf((closing * closing) + (2.0F * acceleration * room));
    return (closing >= 0.0F) ? ((2.0F * room) / (root + closing))
                             : ((root - closing) / acceleration);
}

/* How far the car can go, up to `limit`, before the gap to an edge could shrink by `room`.
 *
 * A line square to the gap's normal parts the two convex shapes. Fix it to the edge and watch the
 * corners, or fix it to the shape and watch the two ends: whichever owns the nearest point. */
static inline CORNU_HOT float cornu_safe_step(const cornu_point *corners, uint32_t count,
                                              const cornu_rigid_motion *motion, cornu_edge edge,
                                              cornu_gap gap, float room, float limit)
{
    const cornu_point normal = gap.normal;
    const float drift = cornu_dot(motion->velocity, normal);
    float step = limit;
    if (gap.at_corner) {
        for (uint32_t i = 0U; i < count; i++) {
            step = cornu_room_lasts(room + (gap.extent - cornu_dot(normal, corners[i])),
                                    drift + (motion->spin * cornu_cross(corners[i], normal)),
                                    motion->acceleration, step);
        }
    } else {
        const float travel = limit * motion->speed;
        for (uint32_t i = 0U; i < 2U; i++) {
            const cornu_point end = (i == 0U) ? edge.a : edge.b;
            const float radius = cornu_abs(end.x) + cornu_abs(end.y) + travel;
            step = cornu_room_lasts(room + ((cornu_dot(normal, end) - gap.extent) - gap.distance),
                                    drift + (motion->spin * cornu_cross(end, normal)),
                                    motion->apparent + (motion->apparent_per_metre * radius), step);
        }
    }
    return cornu_max(step, room / motion->speed);
}

/* The same for a rectangle. */
static inline CORNU_HOT float cornu_body_safe_step(const cornu_body *body,
                                                   const cornu_rigid_motion *motion,
                                                   cornu_edge edge, cornu_gap gap, float room,
                                                   float limit)
{
    const cornu_point corners[4] = {{body->front, body->half_width},
                                    {body->front, -body->half_width},
                                    {body->rear, body->half_width},
                                    {body->rear, -body->half_width}};
    return cornu_safe_step(corners, 4U, motion, edge, gap, room, limit);
}

#endif
