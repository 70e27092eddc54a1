/* How good a path is to drive, in seconds: its time, with surcharges for what makes it hard. */
#ifndef CORNU_MERIT_H
#define CORNU_MERIT_H

#include "plan/task.h"

/* What the path costs with no obstacles around: time, length, crawling, full lock, short moves and
 * steering at standstill. */
cornu_rank cornu_path_effort(const cornu_task *task, const cornu_path *path);

/* What it costs to pass obstacles closely. FLT_MAX if the path breaks the margin, or as soon as the
 * cost exceeds `limit`. */
float cornu_path_crowding(cornu_task *task, const cornu_path *path, float limit);

bool cornu_path_steers_at_standstill(const cornu_task *task, const cornu_path *path);

#endif
