/* Dead reckoning from the wheels and the steering. */
#ifndef CORNU_ODOMETRY_H
#define CORNU_ODOMETRY_H

#include "bus/config.h"
#include "bus/inputs.h"
#include "cornu/geometry.h"
#include "sense/ekf.h"
#include "sense/gyro.h"
#include "sense/rollback.h"
#include "sense/vote.h"
#include "sense/wheel.h"

/* A sum that keeps what rounding would lose, so that hours of millimetres still add up. */
typedef struct {
    float metres;
    float remainder;
} cornu_odometer;

typedef struct {
    cornu_pose pose;
    float travel;    /* m in the last step, negative in reverse */
    float speed;     /* m/s, negative in reverse */
    float steer;     /* rad at the road wheels */
    float curvature; /* 1/m, from the steering */
    bool reversing;
    bool at_rest;
    float disagreement; /* m by which the worst wheel, or the gyro, has lately left the rest */
    cornu_odometer forward;
    cornu_odometer reverse;

    cornu_wheel wheels[CORNU_WHEEL_COUNT];
    cornu_wheel axle; /* on cars with a single counter */
    float excess[CORNU_WHEEL_COUNT];
    float gyro_excess; /* rad that the gyro has lately turned beyond the steering */
    cornu_rollback rollback;
    cornu_ekf ekf;
    cornu_gyro gyro;
    cornu_vote vote;
} cornu_odometry;

/* At the origin, at rest. */
void cornu_odometry_init(cornu_odometry *odometry);

/* Advance by the `seconds` since the last call. */
void cornu_odometry_update(cornu_odometry *odometry, const cornu_config *config,
                           const cornu_inputs *inputs, cornu_micros now, float seconds);

#endif
