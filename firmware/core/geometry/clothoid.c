#include "geometry/clothoid.h"

#define PIECE_TURN 0.55F    /* rad; keeps the series of cornu_piece_end within float precision */
#define MOST_PIECES 4096.0F /* bounds the work for absurd input; over 300 full turns */

uint32_t cornu_piece_count(const cornu_segment *segment, float distance)
{
    const float last = segment->curvature + (segment->sharpness * distance);
    const float tightest = cornu_max(cornu_abs(segment->curvature), cornu_abs(last));
    const float pieces =
        cornu_min(tightest * cornu_abs(distance) * (1.0F / PIECE_TURN), MOST_PIECES);
    return 1U + (uint32_t)pieces;
}

cornu_axes cornu_segment_axes(cornu_axes start, const cornu_segment *segment, float distance)
{
    const float direction = (float)segment->direction;
    if ((segment->curvature == 0.0F) && (segment->sharpness == 0.0F)) {
        return (cornu_axes){cornu_to_world(start, (cornu_point){direction * distance, 0.0F}),
                            start.axis};
    }
    const uint32_t pieces = cornu_piece_count(segment, distance);
    const float length = (pieces > 1U) ? (distance / (float)pieces) : distance;
    cornu_axes axes = start;
    for (uint32_t i = 0U; i < pieces; i++) {
        const float curvature = segment->curvature + (segment->sharpness * length * (float)i);
        const cornu_axes end = cornu_piece_end(direction, curvature, segment->sharpness, length);
        axes = (cornu_axes){cornu_to_world(axes, end.origin), cornu_rotate(axes.axis, end.axis)};
    }
    return axes;
}

cornu_pose cornu_segment_pose(cornu_pose start, const cornu_segment *segment, float distance)
{
    const cornu_point end = cornu_segment_axes(cornu_axes_of(start), segment, distance).origin;
    const float mean_curvature = segment->curvature + (0.5F * segment->sharpness * distance);
    return (cornu_pose){end.x, end.y,
                        start.heading + ((float)segment->direction * mean_curvature * distance)};
}
