/* What the published planners draw on: one path at a time, in the goal's frame, of which the best
 * that is drivable and clear is kept. */
#ifndef CORNU_SKETCH_H
#define CORNU_SKETCH_H

#include "plan/leg.h"

/* A place in the draft to go back to. */
typedef struct {
    cornu_pose pose;
    float curvature; /* setting it steers at standstill */
    uint32_t count;
    bool drivable; /* so far within the steering's limits and the path's size */
} cornu_pen;

typedef struct {
    cornu_task task;
    cornu_pen pen;
    cornu_pen start;
    cornu_path *draft;
    cornu_path *best;
    cornu_rank rank; /* of the best */
    float lane[2];   /* how far back and forward the body can stand on the goal's line */
} cornu_sketch;

/* The best path will be written to `path`. Returns false if the workspace is too small. */
bool cornu_sketch_open(cornu_sketch *sketch, const cornu_problem *problem,
                       const cornu_plan_resources *resources, cornu_path *path);

/* FOUND if any offer was taken. */
cornu_plan_status cornu_sketch_status(const cornu_sketch *sketch);

/* A clothoid from the pen's curvature to another; an arc or a line if they are the same. */
void cornu_sketch_steer(cornu_sketch *sketch, int32_t direction, float length, float curvature);

void cornu_sketch_leg(cornu_sketch *sketch, const cornu_leg *leg);

/* A line, backwards if `travel` is negative. Turned wheels are first straightened on the move. */
void cornu_sketch_line(cornu_sketch *sketch, float travel);

/* Whether what has been drawn since a place is drivable and keeps the margin. */
bool cornu_sketch_is_clear(cornu_sketch *sketch, const cornu_pen *since);

/* Whether the pen is parallel to the goal and on its line, within the tolerance. */
bool cornu_sketch_is_in_line(const cornu_sketch *sketch);

/* End the draft with a line to the goal, and keep it if it is the best so far. The surcharge, in
 * seconds, counts against it. */
void cornu_sketch_offer(cornu_sketch *sketch, float surcharge);

#endif
