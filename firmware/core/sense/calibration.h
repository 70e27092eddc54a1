/* How the car differs from its vehicle file, as far as the estimator has learnt it. */
#ifndef CORNU_CALIBRATION_H
#define CORNU_CALIBRATION_H

#include "bus/config.h"

/* Each is a share of the file's value, unless it has a unit. */
typedef enum {
    CORNU_CAL_TYRE, /* four of them: each tyre's circumference */
    CORNU_CAL_TRACK = 4,
    CORNU_CAL_STEER_ZERO, /* rad at the road wheels */
    CORNU_CAL_STEER_GAIN,
    CORNU_CAL_STEER_PROGRESSION, /* more gain at either lock */
    CORNU_CAL_STEER_ASYMMETRY,   /* more gain at the left lock, and less at the right */
    CORNU_CAL_TYRE_TWIST,        /* of a soft tyre's */
    CORNU_CAL_GYRO_BIAS,         /* rad/s */
    CORNU_CAL_GYRO_GAIN,
    CORNU_CAL_SOUND_SPEED,
    CORNU_CAL_COUNT
} cornu_calibrated;

#define CORNU_STEERING_TERMS 5U /* from the zero on */

/* All zero is the car of the file. */
typedef struct {
    float errors[CORNU_CAL_COUNT];
} cornu_calibration;

/* A curvature, and by how much each of the steering's errors raises it. */
typedef struct {
    float curvature;
    float sensitivities[CORNU_STEERING_TERMS];
} cornu_steered;

/* Where the car goes when the vehicle file takes the road wheels' angle for `steer`, and a soft
 * tyre would be twisted by `twist`. */
cornu_steered cornu_calibrated_curvature(const cornu_calibration *calibration,
                                         const cornu_vehicle *vehicle, float steer, float twist);

/* The angle to ask for, in the vehicle file's terms, so that the car follows `curvature`. */
float cornu_calibrated_steer(const cornu_calibration *calibration, const cornu_vehicle *vehicle,
                             float curvature);

/* A soft tyre's twist, after the wheels have turned by `turned` and rolled `travel`. */
float cornu_tyre_twist(const cornu_vehicle *vehicle, float twist, float turned, float travel);

#endif
