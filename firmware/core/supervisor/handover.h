/* Taking the steering from the driver, and giving it back. Each function is one step's worth. */
#ifndef CORNU_HANDOVER_H
#define CORNU_HANDOVER_H

#include "supervisor/manoeuvre.h"

/* The state `engaging`: the handshake with the EPAS. */
void cornu_engage(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* The state `releasing`. Once the car stands: straighten the wheels if it is parked, select park,
 * and let go. */
void cornu_release(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

#endif
