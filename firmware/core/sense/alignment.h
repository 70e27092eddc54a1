/* Which way a slot points. Each function takes a cloud with its origin in the gap, turns it until
 * the slot lies square to the axes, and sets aside the points that belong to the slot's back. */
#ifndef CORNU_ALIGNMENT_H
#define CORNU_ALIGNMENT_H

#include "sense/slot.h"

#define CORNU_CORNER_WIDTHS 0.2F /* how far a parked car's corner may be rounded off */

/* Line up with the kerb, or with the neighbours' flanks where there is none within reach. Sets
 * the slot's back if one was heard, and returns the y for the middle of the parked car. */
float cornu_align_parallel(cornu_slot *slot, cornu_cloud *cloud, cornu_row_gap gap,
                           const cornu_vehicle *vehicle, float margin);

/* Line up with the neighbours' long sides. */
void cornu_align_bay(cornu_cloud *cloud, cornu_row_gap gap, const cornu_vehicle *vehicle,
                     cornu_slot_kind kind);

#endif
