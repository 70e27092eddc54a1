/* Fitting a slot to all that has been heard of it.
 *
 * The unknowns are the neighbours' places and shapes, the back, the speed of sound, and how far the
 * odometry has drifted since the drive past. What has not been heard yet stays at what is usual for
 * a parked car, so the same fit serves from the first look to the last move. It is Gauss-Newton
 * with Cauchy weights, which leave out the echoes of other things.
 */
#ifndef CORNU_SLOT_FIT_H
#define CORNU_SLOT_FIT_H

#include "sense/slot.h"

#define CORNU_USUAL_RADIUS 0.08F /* car widths, of a parked car's corners */

/* Improve the slot. The pings are in its frame, and the car has `driven` so many metres since the
 * last of those from the road. */
void cornu_slot_fit(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle,
                    const cornu_slot_spec *spec, float driven);

#endif
