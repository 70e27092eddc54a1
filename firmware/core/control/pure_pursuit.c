#include "control/pure_pursuit.h"

#include "geometry/pose.h"

float cornu_pure_pursuit_curvature(const cornu_course *course, cornu_pose pose, float preview)
{
    const float ahead = cornu_max(CORNU_PURSUIT_LOOK_AHEAD, CORNU_PURSUIT_PREVIEWS * preview);
    cornu_cursor cursor = course->cursor;
    const cornu_pose target =
        cornu_pose_relative(pose, cornu_course_pose(course, &cursor, course->distance + ahead));
    const float chord = cornu_max(cornu_hypot(target.x, target.y), 0.5F * ahead);
    return 2.0F * target.y / (chord * chord);
}
