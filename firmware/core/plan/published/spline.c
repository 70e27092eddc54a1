#include "plan/published/spline.h"

#define MOST_VERTICES 64.0F
#define SIDE_ALLOWANCE 1.03F /* a span is a little shorter than its side, and so sharper */
#define LARGEST_CORNER 0.35F /* rad; up to here a span's curvature is as good as linear */

cornu_bend cornu_bend_of(int32_t direction, float radius, float ease, float angle)
{
    const float corner = SIDE_ALLOWANCE * SIDE_ALLOWANCE * ease / (radius * radius);
    const float vertices = cornu_abs(angle) / cornu_min(corner, 0.5F * LARGEST_CORNER);
    return (cornu_bend){direction, radius, ease,
                        (uint32_t)cornu_clamp(vertices, 1.0F, MOST_VERTICES)};
}

/* The spline cuts the polygon's corners, and the first term puts it back on the radius. Its
 * curvature reaches corner / side within one side, which bounds the side from below. */
float cornu_bend_side(const cornu_bend *bend, float angle)
{
    const float corner = cornu_abs(angle) / (float)bend->vertices;
    return cornu_max(bend->radius * corner * (1.0F + (corner * corner * (1.0F / 6.0F))),
                     SIDE_ALLOWANCE * sqrtf(corner * bend->ease));
}

/* A joint lies at (V[i-1] + 4 V[i] + V[i+1]) / 6, so a span's chord is that mean of three sides. */
static float span_length(float side, float corner_before, float corner_after)
{
    const cornu_point before = cornu_unit(-corner_before);
    const cornu_point after = cornu_unit(corner_after);
    const float chord = side * cornu_hypot(before.x + 4.0F + after.x, before.y + after.y) / 6.0F;
    const float turned = 0.5F * (corner_before + corner_after);
    return chord * (1.0F + (turned * turned * (1.0F / 24.0F)));
}

/* Each span becomes a clothoid of its length. Those between turning vertices make up one arc. */
void cornu_bend_draw(cornu_sketch *sketch, const cornu_bend *bend, float heading)
{
    const float angle = heading - sketch->pen.pose.heading;
    const float corner = angle / (float)bend->vertices;
    const float side = cornu_bend_side(bend, angle);
    const float ramp = span_length(side, 0.0F, corner);
    const float arc = span_length(side, corner, corner) * (float)(bend->vertices - 1U);
    if (ramp > 0.0F) {
        const float curvature = (float)bend->direction * angle / (ramp + arc);
        cornu_sketch_steer(sketch, bend->direction, ramp, curvature);
        cornu_sketch_steer(sketch, bend->direction, arc, curvature);
        cornu_sketch_steer(sketch, bend->direction, ramp, 0.0F);
    }
}
