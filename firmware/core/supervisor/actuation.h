/* Working the steering, the gearbox and the drive, for the parts that move the car. */
#ifndef CORNU_ACTUATION_H
#define CORNU_ACTUATION_H

#include "safety/monitor.h"
#include "supervisor/event.h"

#define CORNU_STANDSTILL_RATE 0.86F /* of the steering rate: the tyres resist at rest */
#define CORNU_STEER_SETTLED 0.01F   /* rad at the road wheels */

/* Move the request by one step, at a share of the vehicle's steering rate. */
void cornu_steer_towards(cornu_intent *intent, const cornu_situation *now, float target,
                         float share);

/* Turn the wheels of a standing car. True once they are there. */
bool cornu_steer_at_rest(cornu_intent *intent, const cornu_situation *now, float target);

/* How long that takes at the most. */
float cornu_lock_to_lock_seconds(const cornu_vehicle *vehicle);

bool cornu_is_in_gear(const cornu_intent *intent, const cornu_situation *now);

/* Stay, unless a car that should move has been `stalled` for too many seconds. */
cornu_outcome cornu_check_progress(const cornu_intent *intent, const cornu_situation *now,
                                   float stalled, cornu_action prompt);

#endif
