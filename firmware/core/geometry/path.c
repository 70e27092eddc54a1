#include "geometry/path.h"

#include "geometry/clothoid.h"

#define NO_LENGTH 1.0e-5F  /* m */
#define SAME_SHAPE 1.0e-6F /* 1/m and 1/m^2; rounding, no more */

cornu_segment cornu_segment_reversed(const cornu_segment *segment)
{
    return (cornu_segment){-segment->direction, segment->length,
                           cornu_segment_end_curvature(segment), 0.0F - segment->sharpness,
                           segment->speed_limit};
}

bool cornu_is_halt(const cornu_segment *before, const cornu_segment *after)
{
    return (before->direction != after->direction) ||
           (cornu_abs(after->curvature - cornu_segment_end_curvature(before)) >
            CORNU_CURVATURE_JUMP);
}

float cornu_lock_curvature(const cornu_vehicle *vehicle)
{
    return cornu_tan(vehicle->max_steer) / vehicle->wheelbase;
}

float cornu_sharpness_at(const cornu_vehicle *vehicle, float speed)
{
    return vehicle->max_steer_rate / (vehicle->wheelbase * speed);
}

/* The wheels turn fastest where they are straightest: this is Mueller (5) without its estimate. */
float cornu_speed_limit(const cornu_vehicle *vehicle, const cornu_segment *segment)
{
    const float first = segment->curvature;
    const float last = cornu_segment_end_curvature(segment);
    const float straightest =
        ((first * last) < 0.0F) ? 0.0F : cornu_min(cornu_abs(first), cornu_abs(last));
    const float slope = vehicle->wheelbase * straightest;
    const float supply = vehicle->max_steer_rate * (1.0F + (slope * slope));
    const float demand = vehicle->wheelbase * cornu_abs(segment->sharpness);
    return ((demand * vehicle->max_speed) > supply) ? (supply / demand) : vehicle->max_speed;
}

static bool continues(const cornu_segment *last, const cornu_segment *next)
{
    return (last->direction == next->direction) && (last->speed_limit == next->speed_limit) &&
           (cornu_abs(next->sharpness - last->sharpness) <= SAME_SHAPE) &&
           (cornu_abs(next->curvature - cornu_segment_end_curvature(last)) <= SAME_SHAPE);
}

bool cornu_path_append(cornu_path *path, cornu_segment segment)
{
    if (segment.length < NO_LENGTH) {
        return true;
    }
    if ((path->count > 0U) && continues(&path->segments[path->count - 1U], &segment)) {
        path->segments[path->count - 1U].length += segment.length;
        return true;
    }
    if (path->count >= CORNU_MAX_SEGMENTS) {
        return false;
    }
    path->segments[path->count] = segment;
    path->count++;
    return true;
}

cornu_pose cornu_path_end(const cornu_path *path)
{
    cornu_pose pose = path->start;
    for (uint32_t i = 0U; i < path->count; i++) {
        pose = cornu_segment_pose(pose, &path->segments[i], path->segments[i].length);
    }
    return pose;
}

float cornu_path_length(const cornu_path *path)
{
    float length = 0.0F;
    for (uint32_t i = 0U; i < path->count; i++) {
        length += path->segments[i].length;
    }
    return length;
}

uint32_t cornu_path_moves(const cornu_path *path)
{
    uint32_t moves = 0U;
    for (uint32_t i = 0U; i < path->count; i++) {
        if ((i == 0U) || cornu_is_halt(&path->segments[i - 1U], &path->segments[i])) {
            moves++;
        }
    }
    return moves;
}
