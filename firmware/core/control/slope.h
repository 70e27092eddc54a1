/* The slope, for a car that has no sensor for it.
 *
 * Between the brake's release and the drive's torque, a car rolls freely. Rolling back tells an
 * uphill slope. A downhill one shows only if the drive has been asked for next to nothing, so the
 * first start in automatic mode does that.
 */
#ifndef CORNU_SLOPE_H
#define CORNU_SLOPE_H

#include "sense/odometry.h"

/* All zero is level ground that has not been tried. */
typedef struct {
    bool tried;
    float gravity; /* m/s^2, nose up positive... */
    float heading; /* ...for a car that points this way */

    float moving; /* s since the car was seen to move off */
    float before; /* m/s^2 that were known of until then */
    float ahead;  /* m that it has gone since, the way of its gear */
} cornu_slope;

/* The car is about to move off. */
void cornu_slope_prepare(cornu_slope *slope);

/* One step of driving the way of `direction`. True once, if that start has shown a steeper slope.
 */
bool cornu_slope_feel(cornu_slope *slope, const cornu_config *config,
                      const cornu_odometry *odometry, float direction, bool automatic,
                      float seconds);

/* The most speed to ask of the drive now. */
float cornu_slope_pace(const cornu_slope *slope, const cornu_odometry *odometry);

/* Whether a car that seems to have moved off is likelier to be rolling back. */
bool cornu_slope_is_deceiving(const cornu_slope *slope, const cornu_odometry *odometry,
                              float direction);

/* Along the car, nose up positive: by its sensor if it has one. */
float cornu_slope_gravity(const cornu_slope *slope, const cornu_odometry *odometry);

#endif
