/* The planners of four papers. Each is called as `dispatch` in plan.c describes, and a build
 * leaves one out by defining CORNU_WITHOUT_<ITS NAME>. */
#ifndef CORNU_PUBLISHED_PLANNERS_H
#define CORNU_PUBLISHED_PLANNERS_H

#include "cornu/plan.h"

/* One of `count` evenly spaced values, of which there are at least two. */
static inline float cornu_sample(float first, float last, uint32_t index, uint32_t count)
{
    return first + ((last - first) * (float)index / (float)(count - 1U));
}

/* Szadeczky-Kardoss and Kiss (2008), section 4: two turns and a line, or one turn between lines. */
cornu_plan_status cornu_plan_seven_segment(const cornu_problem *problem,
                                           const cornu_plan_resources *resources, cornu_path *path);

/* Mueller, Deutscher and Grodde (2007): a path far from all obstacles, and then drivable pieces
 * between poses on it. Without distance tables, every scene is out of scope. */
cornu_plan_status cornu_plan_two_step(const cornu_problem *problem,
                                      const cornu_plan_resources *resources, cornu_path *path);

/* Gomez-Bravo, Cuesta and Ollero (2001): one smoothed manoeuvre from a set known in closed form.
 * A parallel slot shorter than their (17) is out of scope. */
cornu_plan_status cornu_plan_restricted(const cornu_problem *problem,
                                        const cornu_plan_resources *resources, cornu_path *path);

/* Paromtchik and Laugier (1996): S-shaped motions back and forth, each ending parallel to the
 * kerb. Bays are out of scope. */
cornu_plan_status cornu_plan_sinusoidal(const cornu_problem *problem,
                                        const cornu_plan_resources *resources, cornu_path *path);

#endif
