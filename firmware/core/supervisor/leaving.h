/* Leaving a slot with nothing to go by but what the standing car's sensors hear. */
#ifndef CORNU_LEAVING_H
#define CORNU_LEAVING_H

#include "safety/monitor.h"
#include "supervisor/scene.h"

/* What the car's own start button asks for: to leave, if the car stands in a slot, and else to
 * search as the vehicle file says. */
cornu_search_order cornu_order_by_ranges(const cornu_situation *now);

/* Turn the scene's order to leave into a goal and edges. Returns why that cannot be done. */
cornu_reason cornu_leaving_begin(cornu_scene_store *scene, const cornu_situation *now);

#endif
