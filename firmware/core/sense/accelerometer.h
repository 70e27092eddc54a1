/* The accelerometer along the car. It tells the slope, and which way a slow car rolls. */
#ifndef CORNU_ACCELEROMETER_H
#define CORNU_ACCELEROMETER_H

#include "bus/inputs.h"

/* Its readings at one halt, spell by spell. */
typedef struct {
    float seconds; /* of this spell */
    float sum;
    float earlier; /* the mean of the spell before */
    bool has_earlier;
    bool has_taught; /* the gravity */
} cornu_halt;

/* All zero is the initial state. */
typedef struct {
    bool usable;
    float gravity;  /* m/s^2 of its reading that are the slope's, nose up positive */
    float speed;    /* m/s: the rest of its reading summed up, and drawn towards the wheels' */
    float alert;    /* s left in which the car may turn round */
    float calm;     /* s for which the car has neither sped up nor slowed */
    float standing; /* the gravity at the last halt */
    cornu_halt halt;
} cornu_accelerometer;

/* What the wheels say. */
typedef struct {
    float speed; /* m/s, negative in reverse */
    bool brisk;  /* the speed is measured, not smoothed from pulses, and its sign is beyond doubt */
    bool at_rest;
} cornu_wheel_motion;

void cornu_accelerometer_update(cornu_accelerometer *sensor, const cornu_reading *reading,
                                cornu_wheel_motion wheels, float seconds);

/* +1 forward, -1 backward, or 0 if it cannot tell. */
float cornu_accelerometer_direction(const cornu_accelerometer *sensor);

/* Whether it agrees that a car whose wheels have fallen quiet stands. */
bool cornu_accelerometer_has_stopped(const cornu_accelerometer *sensor);

#endif
