/* Dead reckoning from the wheels, the steering and the gyro, kept true by the estimator. */
#ifndef CORNU_ODOMETRY_H
#define CORNU_ODOMETRY_H

#include "cornu/geometry.h"
#include "sense/estimator.h"
#include "sense/rolling.h"

/* A sum that keeps what rounding would lose, so that hours of millimetres still add up. */
typedef struct {
    float metres;
    float remainder;
} cornu_odometer;

typedef struct {
    cornu_pose pose;
    float travel;    /* m in the last step, negative in reverse */
    float speed;     /* m/s, negative in reverse */
    float steer;     /* rad at the road wheels, by the vehicle file's linkage */
    float curvature; /* 1/m, by the linkage as it has been learnt */
    float gravity;   /* m/s^2 that pull the car backwards; zero without a sensor for it */
    bool knows_slope;
    bool at_rest;
    float disagreement;     /* m by which the worst sensor has lately left the rest */
    cornu_odometer forward; /* by the vehicle file's tyres */
    cornu_odometer reverse;

    cornu_rolling rolling;
    float twist;
    float excess[CORNU_WHEEL_COUNT];
    cornu_estimator estimator;
} cornu_odometry;

/* At the origin, at rest. */
void cornu_odometry_init(cornu_odometry *odometry, const cornu_config *config);

/* Advance by the `seconds` since the last call. */
void cornu_odometry_update(cornu_odometry *odometry, const cornu_config *config,
                           const cornu_inputs *inputs, cornu_micros now, float seconds);

/* While a scene holds, the pose's error counts from where that began. Otherwise what matters is
 * the car's place among what it has heard in the last few metres. */
void cornu_odometry_hold_scene(cornu_odometry *odometry, const cornu_vehicle *vehicle, bool holds);

/* The car is at the origin of a new scene. */
void cornu_odometry_restart(cornu_odometry *odometry);

/* Of the pose as it would be on reaching `place` by dead reckoning alone. */
cornu_uncertainty cornu_odometry_uncertainty(const cornu_odometry *odometry, cornu_pose place);

#endif
