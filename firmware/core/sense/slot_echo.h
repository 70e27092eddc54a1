/* How an echo agrees with the sides of a slot.
 *
 * A sensor hears the nearest part of a surface that is within its cone. So the echo's arc should
 * touch that surface, wherever on the arc that is, and the gap between the two is the error.
 */
#ifndef CORNU_SLOT_ECHO_H
#define CORNU_SLOT_ECHO_H

#include "sense/slot.h"

#define CORNU_SLOT_BACK 2U /* the sides are the rear neighbour, the front one and this */
#define CORNU_SLOT_SIDES 3U

/* Where an arc comes nearest to a side. */
typedef struct {
    float gap; /* m by which it falls short; negative if it reaches beyond, FLT_MAX with no side */
    cornu_point point;
    cornu_point normal; /* out of the side */
    float squareness;   /* the cosine of the angle at which the sound meets it */
} cornu_touch;

/* A ping, corrected for the speed of sound and the odometry's drift as the slot has them. */
cornu_ping cornu_slot_ping(const cornu_slot *slot, const cornu_pings *pings, uint32_t index);

cornu_touch cornu_slot_touch(const cornu_slot *slot, uint32_t side, const cornu_ping *ping,
                             cornu_point rim);

#endif
