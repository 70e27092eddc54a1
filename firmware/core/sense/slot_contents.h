/* What is heard between a slot's neighbours: its back, and things that stand in it. Both are sought
 * among the echoes that the sides known so far do not explain. The pings are in the slot's frame.
 */
#ifndef CORNU_SLOT_CONTENTS_H
#define CORNU_SLOT_CONTENTS_H

#include "sense/slot.h"

/* Set the back, if a kerb or wall has been heard along the row or square to the slot. */
void cornu_slot_find_back(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle);

/* Set the things: the places in which several arcs meet. A pole may answer only now and then, too
 * seldom for its echoes to be located one by one. */
void cornu_slot_find_things(cornu_slot *slot, const cornu_pings *pings,
                            const cornu_vehicle *vehicle);

#endif
