/* Step 1 of Mueller et al., IV-B: a path of poses from the start to the goal that ignores how a car
 * moves, and keeps as far from obstacles as it can, by the distance that the car would drive. */
#ifndef CORNU_RIDGE_H
#define CORNU_RIDGE_H

#include "plan/published/distance_tables.h"
#include "plan/task.h"

#define CORNU_RIDGE_POSES 1024U

typedef struct {
    cornu_pose poses[CORNU_RIDGE_POSES]; /* tau, in the goal's frame */
    uint32_t count;
} cornu_ridge;

/* Where the scene leaves no way, the path runs through obstacles, and one that is too long has a
 * gap. Returns false if the task's workspace or budget is spent. */
bool cornu_ridge_trace(cornu_task *task, const cornu_distance_tables *tables, cornu_ridge *ridge);

#endif
