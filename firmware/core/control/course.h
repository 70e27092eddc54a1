/* Where the car is on its plan: which move, how far along it, and how far off. */
#ifndef CORNU_COURSE_H
#define CORNU_COURSE_H

#include <stdbool.h>

#include "cornu/geometry.h"

/* A bookmark in the current move. It only goes forward, so a look-up costs one segment. */
typedef struct {
    uint32_t index;
    float distance;  /* into the move, where that segment begins */
    cornu_pose pose; /* there */
} cornu_cursor;

typedef struct {
    const cornu_path *path;
    uint32_t move;   /* counted from 1 */
    uint32_t end;    /* one past the move's last segment */
    float direction; /* +1 or -1 */
    float length;    /* of the move */
    float before;    /* the length of all earlier moves */
    float distance;  /* into the move, abreast of the car; it may lie beyond either end */
    cornu_offset error;
    cornu_cursor cursor;
} cornu_course;

/* Take up the first move of a path that has at least one segment. The path is not copied. */
void cornu_course_begin(cornu_course *course, const cornu_path *path, cornu_pose pose);

bool cornu_course_is_last_move(const cornu_course *course);

/* Take up the next move, which must exist. */
void cornu_course_next_move(cornu_course *course, cornu_pose pose);

/* Find the car again after it has moved `travel` metres, negative in reverse. */
void cornu_course_follow(cornu_course *course, cornu_pose pose, float travel);

/* The planned pose `distance` into the move. Beyond its ends the move goes on as an arc. */
cornu_pose cornu_course_pose(const cornu_course *course, cornu_cursor *cursor, float distance);

/* The planned curvature there; `distance` should not be far behind the car. */
float cornu_course_curvature(const cornu_course *course, float distance);

/* Metres to where the car should stop; negative beyond. */
float cornu_course_remaining(const cornu_course *course);

/* How far the body's worst corner is beside its planned place. */
float cornu_course_drift(const cornu_course *course, const cornu_vehicle *vehicle);

#endif
