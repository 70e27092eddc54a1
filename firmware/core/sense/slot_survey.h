/* Measuring a slot: first from the road, and then again and again on the way in. */
#ifndef CORNU_SLOT_SURVEY_H
#define CORNU_SLOT_SURVEY_H

#include "sense/slot.h"

/* Measure a gap that has at least one neighbour. The cloud and the pings come in the row's frame.
 * All but `road` is set. The finding is none for the usual gap between two cars, and for an angled
 * row whose direction has not been heard. */
void cornu_slot_measure(cornu_slot *slot, const cornu_cloud *cloud, cornu_pings *pings,
                        cornu_row_gap gap, const cornu_vehicle *vehicle,
                        const cornu_slot_spec *spec);

/* Measure it again, after the car has `driven` so many metres of the way in. The pings are in the
 * slot's frame. What is new and in the car's way may be someone passing, and is left to the guard.
 */
void cornu_slot_refine(cornu_slot *slot, const cornu_pings *pings, const cornu_vehicle *vehicle,
                       const cornu_slot_spec *spec, float driven);

#endif
