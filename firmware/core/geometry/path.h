/* Building paths, and reading halts and speed limits off them. */
#ifndef CORNU_PATH_H
#define CORNU_PATH_H

#include <stdbool.h>

#include "cornu/geometry.h"

#define CORNU_CURVATURE_JUMP 1.0e-3F /* 1/m; a larger step is steering at standstill */

static inline float cornu_segment_end_curvature(const cornu_segment *segment)
{
    return segment->curvature + (segment->sharpness * segment->length);
}

/* The same ground, covered the other way. */
cornu_segment cornu_segment_reversed(const cornu_segment *segment);

/* Whether the car must stop between two segments: to change direction, or to steer. */
bool cornu_is_halt(const cornu_segment *before, const cornu_segment *after);

/* The curvature at full lock, Mueller (4). */
float cornu_lock_curvature(const cornu_vehicle *vehicle);

/* The sharpness that the steering manages at a speed whatever its angle, Mueller (5) and (10). */
float cornu_sharpness_at(const cornu_vehicle *vehicle, float speed);

/* The highest speed, up to max_speed, at which the steering keeps up with a segment. */
float cornu_speed_limit(const cornu_vehicle *vehicle, const cornu_segment *segment);

/* Add a segment, or lengthen the last one where the new one only continues it. Segments of no
 * length are dropped. Returns false when the path is full. */
bool cornu_path_append(cornu_path *path, cornu_segment segment);

cornu_pose cornu_path_end(const cornu_path *path);
float cornu_path_length(const cornu_path *path);
uint32_t cornu_path_moves(const cornu_path *path);

#endif
