/* How the geometric and auto planners rank plans: fewer moves, then no steering
 * at standstill, then less time and more room. */
#ifndef CORNU_ATTEMPTS_H
#define CORNU_ATTEMPTS_H

#include "plan/route.h"

/* Make an attempt that steers at standstill, if the problem allows it, to learn how few moves will
 * do; then one that must match that while rolling. Polish the winner, and write it to `path`. */
cornu_plan_status cornu_plan_by_attempts(cornu_attempt attempt, const cornu_problem *problem,
                                         const cornu_plan_resources *resources, cornu_path *path);

#endif
