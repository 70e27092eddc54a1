/* Taking the steering from the driver and giving it back: the states `engaging` and `releasing`.
 * Each function is one step of a state, which has lasted for `elapsed` seconds. */
#ifndef CORNU_HANDOVER_H
#define CORNU_HANDOVER_H

#include "safety/monitor.h"
#include "supervisor/event.h"

typedef struct {
    float idle; /* s since the steering was handed back */
} cornu_handover;

/* The handshake with the EPAS. */
cornu_outcome cornu_handover_engage(cornu_handover *handover, const cornu_situation *now,
                                    float elapsed, cornu_intent *intent);

/* Once the car stands: straighten the wheels if it is `parked`, select park, and let go. */
cornu_outcome cornu_handover_release(cornu_handover *handover, const cornu_situation *now,
                                     float elapsed, bool parked, cornu_intent *intent);

#endif
