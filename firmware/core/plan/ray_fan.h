/* The six rays along which the car can leave a waypoint. */
#ifndef CORNU_RAY_FAN_H
#define CORNU_RAY_FAN_H

#include "plan/leg.h"

#define CORNU_RAYS 6U /* left, straight and right, forward and in reverse */

/* A waypoint, and how far each ray from it is free: FLT_MAX if no contact was found, and negative
 * for a ray that is not to be used. */
typedef struct {
    cornu_waypoint waypoint;
    float reach[CORNU_RAYS];
    float peak; /* the |curvature| of a connection's turn at this end */
} cornu_ray_fan;

static inline int32_t cornu_ray_direction(uint32_t ray)
{
    return (ray < 3U) ? 1 : -1;
}

/* +1 left, 0 straight, -1 right. */
static inline float cornu_ray_side(uint32_t ray)
{
    return 1.0F - (float)(ray % 3U);
}

static inline uint32_t cornu_straight_ray(float direction)
{
    return (direction > 0.0F) ? 1U : 4U;
}

/* The bits of the three rays that would begin a new move at a waypoint; none at a root. */
static inline uint32_t cornu_rays_after_halt(const cornu_waypoint *waypoint)
{
    const uint32_t in_reverse = (waypoint->direction > 0) ? 0x38U : 0U;
    return (waypoint->direction < 0) ? 0x07U : in_reverse;
}

/* A ray as far as it is ever looked along. */
cornu_leg cornu_ray_leg(const cornu_task *task, const cornu_waypoint *from, uint32_t ray);

/* Sweep the rays from a waypoint, except those whose bits are set in `skipped`. */
cornu_ray_fan cornu_fan_at(cornu_task *task, const cornu_waypoint *waypoint, uint32_t skipped);

/* A fan whose turn uses only a share of the lock, so that the nose swings out less. */
cornu_ray_fan cornu_fan_widened(const cornu_ray_fan *fan, float share);

#endif
