/* Steering along a course, by the tracker that the driver chose. */
#ifndef CORNU_TRACKING_H
#define CORNU_TRACKING_H

#include "bus/messages.h"
#include "control/course.h"
#include "control/time_scaling.h"

typedef struct {
    cornu_tracker tracker;
    cornu_course course;
    cornu_time_scaling time_scaling;
    float curvature; /* 1/m: what to ask of the steering now */
    float strain;    /* 1/m: the largest correction within the last metres */
} cornu_tracking;

bool cornu_tracker_exists(uint32_t tracker);

/* Take up the first move of a path that has at least one segment. */
void cornu_tracking_begin(cornu_tracking *tracking, cornu_tracker tracker, const cornu_path *path,
                          cornu_pose pose);

/* Take up the next move, which must exist. */
void cornu_tracking_next_move(cornu_tracking *tracking, cornu_pose pose);

/* Follow the car through `travel` metres, negative in reverse, and choose the curvature.
 * `preview` is how far the car rolls before a steering command takes effect. */
void cornu_tracking_update(cornu_tracking *tracking, cornu_pose pose, float travel, float preview);

#endif
