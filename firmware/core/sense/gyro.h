/* The yaw rate sensor, zeroed while the car stands. Unzeroed it is worse than none. */
#ifndef CORNU_GYRO_H
#define CORNU_GYRO_H

#include "bus/inputs.h"

/* All zero is the initial state. */
typedef struct {
    bool usable;  /* healthy, and zeroed */
    bool turning; /* the rate stands out of the noise */
    float rate;   /* rad/s less the bias; zero for a car at rest */

    float bias;
    float variance;        /* of the noise */
    float resting_seconds; /* that those two were averaged over */
    float doubt;           /* s for which it has shown a turn at rest */
} cornu_gyro;

void cornu_gyro_update(cornu_gyro *gyro, const cornu_reading *reading, bool at_rest, float seconds);

#endif
