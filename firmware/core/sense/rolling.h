/* How far each wheel has rolled, which way, and whether the car stands. */
#ifndef CORNU_ROLLING_H
#define CORNU_ROLLING_H

#include "sense/accelerometer.h"
#include "sense/pulse_order.h"
#include "sense/wheel.h"

typedef struct {
    cornu_wheel wheels[CORNU_WHEEL_COUNT];
    cornu_wheel axle; /* on cars with a single counter */
    bool by_axle;
    bool reversing;
    float quiet; /* s since any wheel pulsed */
    bool at_rest;
    bool provisional; /* the last pulses may yet prove to have gone the other way */
    float speed;      /* m/s of the rear axle, negative in reverse */
    float brisk;      /* m/s, unsigned, if it is too fast to turn round at once; else zero */
    float turned;  /* rad by the gyro since moving off, while the way was taken from the gear... */
    float steered; /* ...and by the steering */

    cornu_accelerometer accelerometer;
    cornu_pulse_order order;
    uint32_t pulses[CORNU_WHEEL_COUNT]; /* as last read */
} cornu_rolling;

void cornu_rolling_init(cornu_rolling *rolling);

/* `yaw_rate` is zero unless a gyro shows that the car turns. */
void cornu_rolling_update(cornu_rolling *rolling, const cornu_config *config,
                          const cornu_inputs *inputs, float curvature, float yaw_rate,
                          cornu_micros now, float seconds);

#endif
