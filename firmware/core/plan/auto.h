/* The auto planner: shuffle out of whichever end is a tight parallel slot, and search the rest. */
#ifndef CORNU_AUTO_H
#define CORNU_AUTO_H

#include "cornu/plan.h"

cornu_plan_status cornu_plan_auto(const cornu_problem *problem,
                                  const cornu_plan_resources *resources, cornu_path *path);

#endif
