/* The tip of a head or a tail, and the six rays along which the car can leave it. */
#ifndef CORNU_TIP_H
#define CORNU_TIP_H

#include "plan/leg.h"

#define CORNU_RAYS 6U /* left, straight and right, forward and in reverse */

/* A stance, and how far each ray from it is free: FLT_MAX if no contact was found, and negative
 * for a ray that is not to be used. */
typedef struct {
    cornu_stance stance;
    float reach[CORNU_RAYS];
    float peak; /* the |curvature| of a bridge's turn at this end */
} cornu_tip;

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

/* A ray as far as it is ever looked along. */
cornu_leg cornu_ray_leg(const cornu_task *task, const cornu_stance *from, uint32_t ray);

/* Sweep the rays from a stance, except those whose bits are set in `skipped`. */
cornu_tip cornu_tip_at(cornu_task *task, const cornu_stance *stance, uint32_t skipped);

/* A tip whose turn uses only a share of the lock, so that the nose swings out less. */
cornu_tip cornu_tip_widened(const cornu_tip *tip, float share);

#endif
