/* The four tyres, which alone must avoid what the body passes over. */
#ifndef CORNU_TYRES_H
#define CORNU_TYRES_H

#include "geometry/body.h"

#define CORNU_TYRES 4U
#define CORNU_FIRST_FRONT_TYRE 2U

typedef struct {
    cornu_body tyre;   /* about its hub */
    cornu_body bounds; /* of all four about the rear axle, however they are steered */
    float radius;      /* from a hub to a corner */
    float wheelbase;
    float half_track;
} cornu_tyres;

static inline cornu_tyres cornu_tyres_of(const cornu_vehicle *vehicle, const cornu_shape *shape)
{
    const cornu_body tyre = {-shape->wheel_radius, shape->wheel_radius, 0.5F * shape->tyre_width};
    const float radius = cornu_hypot(tyre.front, tyre.half_width);
    const cornu_body bounds = {tyre.rear, vehicle->wheelbase + radius,
                               (0.5F * shape->track) + radius};
    return (cornu_tyres){tyre, bounds, radius, vehicle->wheelbase, 0.5F * shape->track};
}

static inline cornu_point cornu_tyre_hub(const cornu_tyres *tyres, uint32_t index)
{
    return (cornu_point){(index < CORNU_FIRST_FRONT_TYRE) ? 0.0F : tyres->wheelbase,
                         ((index % 2U) == 0U) ? tyres->half_track : -tyres->half_track};
}

/* One tyre's hub and heading in the body's frame. */
static inline cornu_axes cornu_tyre_axes(const cornu_tyres *tyres, uint32_t index, float curvature)
{
    const cornu_point hub = cornu_tyre_hub(tyres, index);
    if (index < CORNU_FIRST_FRONT_TYRE) {
        return (cornu_axes){hub, {1.0F, 0.0F}};
    }
    const float slope = tyres->wheelbase * curvature;
    const float cosine = 1.0F / cornu_hypot(1.0F, slope);
    return (cornu_axes){hub, {cosine, slope * cosine}};
}

#endif
