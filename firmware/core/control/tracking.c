#include "control/tracking.h"

#include "control/pure_pursuit.h"
#include "geometry/maths.h"

#define STRAIN_MEMORY 1.5F /* m */

bool cornu_tracker_exists(uint32_t tracker)
{
    return tracker <= (uint32_t)CORNU_TRACKER_PURE_PURSUIT;
}

static void begin_move(cornu_tracking *tracking, cornu_pose pose)
{
    tracking->strain = 0.0F;
    cornu_time_scaling_begin(&tracking->time_scaling, &tracking->course);
    cornu_tracking_update(tracking, pose, 0.0F, 0.0F);
}

void cornu_tracking_begin(cornu_tracking *tracking, cornu_tracker tracker, const cornu_path *path,
                          cornu_pose pose)
{
    tracking->tracker = tracker;
    cornu_course_begin(&tracking->course, path, pose);
    begin_move(tracking, pose);
}

void cornu_tracking_next_move(cornu_tracking *tracking, cornu_pose pose)
{
    cornu_course_next_move(&tracking->course, pose);
    begin_move(tracking, pose);
}

void cornu_tracking_update(cornu_tracking *tracking, cornu_pose pose, float travel, float preview)
{
    cornu_course *course = &tracking->course;
    cornu_course_follow(course, pose, travel);
    if (tracking->tracker == CORNU_TRACKER_PURE_PURSUIT) {
        tracking->curvature = cornu_pure_pursuit_curvature(course, pose, preview);
        return;
    }

    /* Feedforward is this line alone: Vorobieva eq. 7, read ahead by the steering's delay. */
    tracking->curvature = cornu_course_curvature(course, course->distance + preview);

    if (tracking->tracker == CORNU_TRACKER_TIME_SCALING) {
        const float correction =
            cornu_time_scaling_correction(&tracking->time_scaling, course, pose, travel, preview);
        tracking->curvature += correction;
        tracking->strain = cornu_max(cornu_abs(correction),
                                     tracking->strain * cornu_kept_over(travel, STRAIN_MEMORY));
    }
}
