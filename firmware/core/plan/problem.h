/* What is asked of every problem before planning, and of every path after it. */
#ifndef CORNU_PROBLEM_H
#define CORNU_PROBLEM_H

#include "cornu/plan.h"
#include "geometry/collision.h"

#define CORNU_MARGIN_SLACK 5.0e-4F /* m; rounding that a path's clearance is forgiven */

bool cornu_problem_is_valid(const cornu_problem *problem);

/* The problem's car and edges, with both margins held strictly. */
void cornu_problem_scene(const cornu_problem *problem, cornu_scene *scene);

/* Real wheels may stand a little beyond the lock that plans use; a plan begins at most there. */
float cornu_problem_start_curvature(const cornu_problem *problem);

/* Whether the body or a tyre touches an edge at the start. */
bool cornu_problem_starts_in_contact(const cornu_problem *problem);

/* The place nearest the goal, as a distance along it, where the car keeps its margins. Returns
 * false if there is none inside the tolerance. */
bool cornu_problem_free_goal(const cornu_problem *problem, float *along);

/* Whether a path keeps the limits and the margins, and ends at the goal. */
bool cornu_problem_is_solved_by(const cornu_problem *problem, const cornu_path *path);

#endif
