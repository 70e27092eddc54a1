/* The geometric planner of Vorobieva et al. (2014), section III.
 *
 * It retrieves the car from its slot as a driver would, in turns that run to contact, until a line
 * and two turns lead to the other end; then it drives that backwards. It knows no way round
 * obstacles on the road. Beyond the paper, a long tail is slid along the kerb.
 */
#ifndef CORNU_GEOMETRIC_H
#define CORNU_GEOMETRIC_H

#include "plan/route.h"

/* The retrieval alone, as an attempt. Without sidesteps it is quicker, and for roomy slots only. */
void cornu_retrieve(cornu_task *task, cornu_route *route, bool may_sidestep);

cornu_plan_status cornu_plan_geometric(const cornu_problem *problem,
                                       const cornu_plan_resources *resources, cornu_path *path);

#endif
