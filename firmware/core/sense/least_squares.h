/* Weighted linear least squares in a few unknowns, by the normal equations. */
#ifndef CORNU_LEAST_SQUARES_H
#define CORNU_LEAST_SQUARES_H

#include "sense/kalman.h"

#define CORNU_UNKNOWNS 16U

/* All zero is no equations. */
typedef struct {
    float matrix[CORNU_UNKNOWNS][CORNU_UNKNOWNS];
    float vector[CORNU_UNKNOWNS];
} cornu_least_squares;

/* A weighted sum of unknowns should be `value`. The `weight` is the inverse of its variance. */
void cornu_least_squares_add(cornu_least_squares *system, const cornu_term *terms, uint32_t count,
                             float value, float weight);

/* Leaves the unknowns in `vector`, and their covariance in `matrix`. Each needs an equation of its
 * own, however weak. */
void cornu_least_squares_solve(cornu_least_squares *system);

#endif
