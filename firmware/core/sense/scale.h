/* Allowances are chosen for a passenger car, and shrink with a model of one. */
#ifndef CORNU_SCALE_H
#define CORNU_SCALE_H

#include "geometry/maths.h"

#define CORNU_FULL_SIZE_WHEELBASE 1.6F /* m: the smallest cars on the road */

/* A length, or anything in proportion to one, for this vehicle. */
static inline float cornu_scaled(const cornu_vehicle *vehicle, float full_size)
{
    return full_size * cornu_min(vehicle->wheelbase / CORNU_FULL_SIZE_WHEELBASE, 1.0F);
}

#endif
