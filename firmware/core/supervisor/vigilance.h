/* Watching the way ahead through a manoeuvre, whether the scene was told or found. */
#ifndef CORNU_VIGILANCE_H
#define CORNU_VIGILANCE_H

#include "control/caution.h"
#include "safety/monitor.h"

#define CORNU_PATIENCE 8.0F /* s that the car waits for something to get out of its way */

/* All zero is a clear way. */
typedef struct {
    cornu_strangers strangers;
    float alarm; /* s left for which the way counts as blocked */
} cornu_vigilance;

/* Start afresh, for what is known has changed. */
void cornu_vigilance_forget(cornu_vigilance *vigilance);

/* Listen for strangers among the known things, and look along the way as far as it takes to stop.
 * The way's `travel` is all that is left of it. */
void cornu_vigilance_step(cornu_vigilance *vigilance, const cornu_situation *now, cornu_way way,
                          const cornu_known_things *known);

static inline bool cornu_vigilance_is_blocked(const cornu_vigilance *vigilance)
{
    return vigilance->alarm > 0.0F;
}

/* The most speed that the nearest echo allows, in a `direction` of +1 or -1. */
float cornu_vigilance_speed(const cornu_situation *now, float direction);

#endif
