/* Where to stop for a slot: within Gomez-Bravo's range of start points, by his fuzzy election. */
#ifndef CORNU_START_POINT_H
#define CORNU_START_POINT_H

#include "sense/slot.h"

/* In the world's frame, parallel to the row and as far from it as the `car` is now. For a bay that
 * is entered forwards the range has already been passed, and the answer is to stop soon. */
cornu_pose cornu_start_point(const cornu_slot *slot, const cornu_vehicle *vehicle, cornu_pose car,
                             float margin);

#endif
