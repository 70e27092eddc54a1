/* How good a path is to drive, in seconds: its time, with surcharges for what makes it hard. */
#ifndef CORNU_PATH_COST_H
#define CORNU_PATH_COST_H

#include "plan/task.h"

#define CORNU_KNOWN_MOVES 8U

typedef struct {
    cornu_pose start;
    cornu_pose end;
    uint32_t shape; /* a hash of its segments */
    float proximity;
} cornu_known_move;

/* The moves of the last path that was within its limit. Those that recur are not swept again. */
typedef struct {
    uint32_t count;
    cornu_known_move moves[CORNU_KNOWN_MOVES];
} cornu_move_memory;

/* What the path costs with no obstacles around: time, length, crawling, full lock, short moves and
 * steering at standstill. */
cornu_rank cornu_path_cost(const cornu_task *task, const cornu_path *path);

/* What it costs to pass obstacles closely. FLT_MAX if the path breaks the margin, or as soon as the
 * cost reaches `limit`. */
float cornu_proximity_cost(cornu_task *task, const cornu_path *path, float limit);

/* The same, for one of a series of similar paths, which is known to end at `last`. */
float cornu_proximity_cost_again(cornu_task *task, const cornu_path *path, cornu_pose last,
                                 float limit, cornu_move_memory *memory);

bool cornu_path_steers_at_standstill(const cornu_task *task, const cornu_path *path);

#endif
