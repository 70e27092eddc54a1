#include "control/course.h"

#include "geometry/clothoid.h"
#include "geometry/maths.h"
#include "geometry/path.h"
#include "geometry/pose.h"

#define MARK_SHIFT 0.04F /* m: the most that the last stop moves to straighten the car */
#define GENTLE_BEND 0.1F /* 1/m: on gentler arcs, moving the stop buys too little heading */
#define FIRST_FIX_ROUNDS 3U

static const cornu_segment *segment_at(const cornu_course *course, uint32_t index)
{
    return &course->path->segments[index];
}

static void pass_segment(const cornu_course *course, cornu_cursor *cursor)
{
    const cornu_segment *segment = segment_at(course, cursor->index);
    cursor->pose = cornu_segment_pose(cursor->pose, segment, segment->length);
    cursor->distance += segment->length;
    cursor->index++;
}

/* Begin the move whose first segment the cursor marks. */
static void open_move(cornu_course *course, cornu_pose pose)
{
    uint32_t end = course->cursor.index;

    course->direction = (float)segment_at(course, end)->direction;
    course->length = 0.0F;
    do {
        course->length += segment_at(course, end)->length;
        end++;
    } while ((end < course->path->count) &&
             !cornu_is_halt(segment_at(course, end - 1U), segment_at(course, end)));
    course->end = end;
    course->move++;
    course->cursor.distance = 0.0F;
    course->distance = 0.0F;
    for (uint32_t round = 0U; round < FIRST_FIX_ROUNDS; round++) {
        cornu_course_follow(course, pose, 0.0F);
    }
}

void cornu_course_begin(cornu_course *course, const cornu_path *path, cornu_pose pose)
{
    *course = (cornu_course){.path = path, .cursor = {.pose = path->start}};
    open_move(course, pose);
}

bool cornu_course_is_last_move(const cornu_course *course)
{
    return course->end >= course->path->count;
}

void cornu_course_next_move(cornu_course *course, cornu_pose pose)
{
    while (course->cursor.index < course->end) {
        pass_segment(course, &course->cursor);
    }
    course->before += course->length;
    open_move(course, pose);
}

cornu_pose cornu_course_pose(const cornu_course *course, cornu_cursor *cursor, float distance)
{
    while (((cursor->index + 1U) < course->end) &&
           (distance > (cursor->distance + segment_at(course, cursor->index)->length))) {
        pass_segment(course, cursor);
    }
    const cornu_segment *segment = segment_at(course, cursor->index);
    const float into = distance - cursor->distance;
    const float within = cornu_clamp(into, 0.0F, segment->length);
    const cornu_pose pose = cornu_segment_pose(cursor->pose, segment, within);

    if (into == within) {
        return pose;
    }
    const cornu_segment arc = {.direction =
                                   (into > within) ? segment->direction : -segment->direction,
                               .length = cornu_abs(into - within),
                               .curvature = segment->curvature + (segment->sharpness * within)};
    return cornu_segment_pose(pose, &arc, arc.length);
}

float cornu_course_curvature(const cornu_course *course, float distance)
{
    uint32_t index = course->cursor.index;
    float into = distance - course->cursor.distance;

    while (((index + 1U) < course->end) && (into > segment_at(course, index)->length)) {
        into -= segment_at(course, index)->length;
        index++;
    }
    const cornu_segment *segment = segment_at(course, index);
    return segment->curvature + (segment->sharpness * cornu_clamp(into, 0.0F, segment->length));
}

void cornu_course_follow(cornu_course *course, cornu_pose pose, float travel)
{
    course->distance += course->direction * travel;
    const cornu_pose planned = cornu_course_pose(course, &course->cursor, course->distance);
    const cornu_pose off = cornu_pose_relative(planned, pose);

    /* One Newton step toward the foot of the perpendicular. */
    const float turned = cornu_course_curvature(course, course->distance) * off.x;
    course->distance += course->direction * off.x;
    course->error = (cornu_offset){0.0F, off.y, cornu_wrap(off.heading - turned)};
}

float cornu_course_remaining(const cornu_course *course)
{
    float remaining = course->length - course->distance;

    if (cornu_course_is_last_move(course)) {
        /* At full lock the steering has nothing left to give, but the stop can still be moved. */
        const float bend =
            course->direction * cornu_segment_end_curvature(segment_at(course, course->end - 1U));
        const float shift =
            -course->error.heading * bend / ((bend * bend) + (GENTLE_BEND * GENTLE_BEND));
        remaining += cornu_clamp(shift, -MARK_SHIFT, MARK_SHIFT);
    }
    return remaining;
}

float cornu_course_drift(const cornu_course *course, const cornu_vehicle *vehicle)
{
    const cornu_offset error = course->error;
    const float nose = error.across + (error.heading * (vehicle->length - vehicle->rear_overhang));
    const float tail = error.across - (error.heading * vehicle->rear_overhang);
    return cornu_max(cornu_abs(nose), cornu_abs(tail));
}
