/* The time-scaling tracker of Szadeczky-Kardoss and Kiss, sections 5 and 6.
 *
 * The driver owns the speed, so the controller's second input is the rate at which the reference
 * runs. Here the reference's time is its own arc length, and it advances with the distance driven.
 * Nothing divides by the speed, and at rest the law simply waits.
 */
#ifndef CORNU_TIME_SCALING_H
#define CORNU_TIME_SCALING_H

#include "control/course.h"

typedef struct {
    float tau;   /* the reference's distance into the move */
    float scale; /* u_s of eq. 17: metres driven for each metre of reference */
    cornu_cursor cursor;
} cornu_time_scaling;

void cornu_time_scaling_begin(cornu_time_scaling *state, const cornu_course *course);

/* The curvature to add to the plan's, after `travel` more metres. `preview` is how far the car
 * rolls before a steering command takes effect. */
float cornu_time_scaling_correction(cornu_time_scaling *state, const cornu_course *course,
                                    cornu_pose pose, float travel, float preview);

#endif
