/* The odometric Kalman filter of Vorobieva et al., eq. 9, with a yaw rate where the car has one.
 *
 * Its state is one step's travel and turn. The steering row is multiplied through by the travel,
 * which removes the paper's singularity at rest.
 */
#ifndef CORNU_EKF_H
#define CORNU_EKF_H

#include <stdbool.h>
#include <stdint.h>

#include "bus/config.h"

typedef struct {
    float travel; /* m, of the middle of the rear axle */
    float turn;   /* rad */
} cornu_motion;

typedef struct {
    cornu_motion motion;
    float travel_variance;
    float turn_variance;
    float covariance;
} cornu_ekf;

typedef struct {
    /* Each wheel's travel along the car: a front wheel's times the cosine of its own steer. */
    float wheel_travel[CORNU_WHEEL_COUNT];
    bool wheel_known[CORNU_WHEEL_COUNT];
    float half_track;
    float curvature; /* 1/m, from the steering */
    float gyro_turn; /* rad in this step, less the bias */
    bool gyro_known;
    float seconds;
} cornu_ekf_measurements;

/* All zero is a filter at rest. */
cornu_motion cornu_ekf_update(cornu_ekf *ekf, const cornu_ekf_measurements *measured);

#endif
