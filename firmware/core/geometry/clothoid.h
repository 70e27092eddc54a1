/* Where a clothoid leads: the Fresnel integrals of Vorobieva (1), for any starting curvature. */
#ifndef CORNU_CLOTHOID_H
#define CORNU_CLOTHOID_H

#include "geometry/pose.h"

/* The pose `distance` metres into a segment that begins at `start`. The distance may be negative
 * or beyond the segment's length: the same curve goes on. */
cornu_pose cornu_segment_pose(cornu_pose start, const cornu_segment *segment, float distance);

/* The same as axes, which spares a chain of segments its trigonometry. */
cornu_axes cornu_segment_axes(cornu_axes start, const cornu_segment *segment, float distance);

/* Into how many equal pieces the first `distance` metres must be cut, so that each turns little
 * enough for cornu_piece_end. */
uint32_t cornu_piece_count(const cornu_segment *segment, float distance);

/* The end of such a piece, seen from its start.
 *
 * About the middle, the heading is a t + b t^2 for t in [-1/2, 1/2]. The chord is the integral of
 * exp(i (a t + b t^2)), taken term by term; what is left out is below 2e-7 of the length. */
static inline CORNU_HOT cornu_axes cornu_piece_end(float direction, float curvature,
                                                   float sharpness, float length)
{
    const float travel = direction * length;
    const float a = travel * (curvature + (0.5F * sharpness * length));
    const float b = 0.5F * travel * sharpness * length;
    const float aa = a * a;
    const float bb = b * b;
    const float along = (1.0F - (bb * (1.0F / 160.0F))) +
                        (aa * ((aa * (1.0F / 1920.0F)) + (bb * (1.0F / 1792.0F)) - (1.0F / 24.0F)));
    const float across = b * (((1.0F / 12.0F) - (bb * (1.0F / 2688.0F))) +
                              (aa * ((aa * (1.0F / 10752.0F)) - (1.0F / 160.0F))));
    const cornu_point middle = cornu_small_unit((0.5F * a) - (0.25F * b));
    return (cornu_axes){cornu_rotate((cornu_point){travel * along, travel * across}, middle),
                        cornu_small_unit(a)};
}

#endif
