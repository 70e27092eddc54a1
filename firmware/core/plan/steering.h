/* Steering functions: short paths between two poses, with no obstacles in the way. */
#ifndef CORNU_STEERING_H
#define CORNU_STEERING_H

#include <stdbool.h>

#include "cornu/geometry.h"

typedef enum {
    /* Arcs and lines, the shortest possible (Reeds and Shepp). The curvature jumps. */
    CORNU_STEERING_REEDS_SHEPP,
    /* No jumps, and straight wheels at both ends (Fraichard and Scheuer; Mueller III-E). The path
     * shrinks to nothing as the poses approach each other: the topological property, Mueller (23).
     */
    CORNU_STEERING_CONTINUOUS,
    /* As continuous, but turns stay at full lock up to a cusp, where the wheels are turned at
     * standstill. That takes less room. */
    CORNU_STEERING_HYBRID
} cornu_steering_kind;

typedef struct {
    cornu_steering_kind kind;
    float lock;   /* the largest curvature */
    float radius; /* its inverse */
    float sharpness;
    float ramp;         /* m from straight wheels to full lock */
    cornu_point centre; /* of a forward left turn from the origin: Vorobieva (2) */
} cornu_steering;

/* Both limits are positive; Reeds-Shepp ignores the sharpness. Where one clothoid to full lock
 * would turn the car by more than a radian, less lock is used. */
cornu_steering cornu_steering_of(cornu_steering_kind kind, float lock, float sharpness);

float cornu_steering_length(const cornu_steering *steering, cornu_pose from, cornu_pose to);

/* Append that path, in at most 16 segments without speed limits. Returns false if `path` is full.
 */
bool cornu_steer(const cornu_steering *steering, cornu_pose from, cornu_pose to, cornu_path *path);

#endif
