#include "sense/gyro.h"

#include "geometry/maths.h"

#define MEMORY 4.0F        /* s of rest over which bias and noise are averaged */
#define ZEROING 0.3F       /* s of rest before the gyro is used */
#define LONGEST_DOUBT 2.0F /* s: a car that turns for so long would have given a pulse */
#define NOISE_MARGIN 4.0F  /* standard deviations */
#define LEAST_RATE 0.003F  /* rad/s that counts as turning, however quiet the sensor */

void cornu_gyro_update(cornu_gyro *gyro, const cornu_reading *reading, bool at_rest, float seconds)
{
    const bool healthy = reading->health == CORNU_HEALTH_GOOD;
    const float noise = cornu_max(NOISE_MARGIN * sqrtf(gyro->variance), LEAST_RATE);

    gyro->rate = reading->value - gyro->bias;
    gyro->usable = healthy && (gyro->resting_seconds >= ZEROING);
    gyro->turning = gyro->usable && (cornu_abs(gyro->rate) > noise);

    gyro->doubt = (at_rest && gyro->turning) ? (gyro->doubt + seconds) : 0.0F;
    if ((gyro->doubt > LONGEST_DOUBT) || (at_rest && !healthy)) {
        *gyro = (cornu_gyro){.bias = reading->value}; /* the bias may have moved: zero it afresh */
    }

    /* The wheels say "at rest" until their first pulse, by when the car has begun to turn. */
    if (healthy && at_rest && !gyro->turning && (seconds > 0.0F)) {
        gyro->resting_seconds = cornu_min(gyro->resting_seconds + seconds, MEMORY);
        const float share = seconds / gyro->resting_seconds;
        gyro->bias += share * gyro->rate;
        gyro->variance = (1.0F - share) * (gyro->variance + (share * gyro->rate * gyro->rate));
        gyro->rate = 0.0F;
    }
}
