/* Polishing: planners find routes that steer as sharply as possible and run to contact. This spends
 * the room that is left over on clearance and on speed, one number at a time. Clothoids stay sharp,
 * and so slow, only where room is short, as in Mueller IV-D. */
#ifndef CORNU_POLISH_H
#define CORNU_POLISH_H

#include "plan/route.h"

/* Improve a route without adding a move. `scratch` is overwritten. */
void cornu_route_polish(cornu_task *task, cornu_route *route, cornu_path *scratch);

#endif
