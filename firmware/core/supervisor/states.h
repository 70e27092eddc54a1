/* What the states of a manoeuvre have in common. */
#ifndef CORNU_STATES_H
#define CORNU_STATES_H

#include "supervisor/manoeuvre.h"

#define CORNU_SHIFT_TIMEOUT 3.0F   /* s for the gearbox to obey */
#define CORNU_PAUSE_TIMEOUT 60.0F  /* s that the ECU holds the steering for a driver who waits */
#define CORNU_STANDSTILL_RATE 0.8F /* of the steering rate: the tyres resist at rest */
#define CORNU_STEER_SETTLED 0.01F  /* rad at the road wheels */

void cornu_enter_state(cornu_manoeuvre *manoeuvre, cornu_state state);

/* Abort once the state has lasted that long. */
void cornu_abort_after(cornu_manoeuvre *manoeuvre, float seconds, cornu_reason reason);

/* Move the request by one step, at a share of the vehicle's steering rate. */
void cornu_steer_towards(cornu_intent *intent, const cornu_situation *now, float target,
                         float share);

/* Turn the wheels of a standing car. True once they are there. */
bool cornu_steer_at_rest(cornu_intent *intent, const cornu_situation *now, float target);

/* How long that takes at the most. */
float cornu_lock_to_lock_seconds(const cornu_vehicle *vehicle);

bool cornu_is_in_gear(const cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* Give up on a car that stands when it should move. */
void cornu_mind_progress(cornu_manoeuvre *manoeuvre);

#endif
