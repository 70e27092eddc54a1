/* The core's own trigonometry: plain float arithmetic, so every target gives the same bits.
 *
 * Results are within 3e-7 for angles of a few turns. Angles beyond 1e5 rad count as zero, and a
 * NaN gives a NaN.
 */
#ifndef CORNU_MATHS_H
#define CORNU_MATHS_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "cornu/geometry.h"

#define CORNU_PI 3.14159265F
#define CORNU_TWO_PI 6.28318531F
#define CORNU_HALF_PI 1.57079633F

/* For the few functions of the sweep's inner loop. Passing their results through memory costs a
 * fifth of the planning time, unless the build is for size. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define CORNU_HOT __attribute__((always_inline))
#else
#define CORNU_HOT
#endif

/* The cosine and the sine, for the price of one. */
cornu_point cornu_unit(float angle);

float cornu_sin(float angle);
float cornu_cos(float angle);
float cornu_tan(float angle);
float cornu_atan(float slope);
float cornu_atan2(float y, float x);

/* The same direction within [-pi, pi]. */
float cornu_wrap(float angle);

static inline float cornu_abs(float value)
{
    return fabsf(value);
}

static inline float cornu_min(float a, float b)
{
    return (a < b) ? a : b;
}

static inline float cornu_max(float a, float b)
{
    return (a > b) ? a : b;
}

static inline float cornu_clamp(float value, float low, float high)
{
    return cornu_min(cornu_max(value, low), high);
}

/* The share of a sum that still counts after a step, if it is forgotten over `memory`. */
static inline float cornu_kept_over(float step, float memory)
{
    return cornu_max(1.0F - (cornu_abs(step) / memory), 0.0F);
}

static inline uint32_t cornu_fewer(uint32_t a, uint32_t b)
{
    return (a < b) ? a : b;
}

/* Fold a word into a hash, by Fibonacci hashing. */
static inline uint32_t cornu_hash(uint32_t hash, uint32_t word)
{
    const uint32_t product = (hash ^ word) * 0x9E3779B1U;
    return product ^ (product >> 15U);
}

/* -1 or +1; zero counts as positive. */
static inline float cornu_sign(float value)
{
    return (value < 0.0F) ? -1.0F : 1.0F;
}

static inline float cornu_hypot(float x, float y)
{
    return sqrtf((x * x) + (y * y));
}

static inline bool cornu_is_finite(float value)
{
    return fabsf(value) <= FLT_MAX;
}

/* cornu_unit for angles within pi / 4, by Taylor's series. */
static inline CORNU_HOT cornu_point cornu_small_unit(float angle)
{
    const float square = angle * angle;
    const float fourth = square * square;
    const float cos_high =
        (1.0F / 24.0F) - (square * (1.0F / 720.0F)) + (fourth * (1.0F / 40320.0F));
    const float sin_high =
        (1.0F / 120.0F) - (square * (1.0F / 5040.0F)) + (fourth * (1.0F / 362880.0F));
    return (cornu_point){1.0F + ((fourth * cos_high) - (0.5F * square)),
                         angle + (angle * ((fourth * sin_high) - (square * (1.0F / 6.0F))))};
}

#endif
