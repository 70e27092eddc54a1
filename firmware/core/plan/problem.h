/* What is asked of every problem before planning, and of every path after it. */
#ifndef CORNU_PROBLEM_H
#define CORNU_PROBLEM_H

#include "cornu/plan.h"

#define CORNU_MARGIN_SLACK 5.0e-4F /* m; rounding that a path's clearance is forgiven */

bool cornu_problem_is_valid(const cornu_problem *problem);

/* The place nearest the goal, as a distance along it, where the body keeps the margin. Returns
 * false if there is none inside the tolerance. */
bool cornu_problem_free_goal(const cornu_problem *problem, float *along);

/* Whether a path keeps the limits and the margin, and ends at the goal. */
bool cornu_problem_is_solved_by(const cornu_problem *problem, const cornu_path *path);

#endif
