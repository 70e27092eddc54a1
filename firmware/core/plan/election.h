/* The fuzzy election of a start point, from Gomez-Bravo et al., section 5. */
#ifndef CORNU_ELECTION_H
#define CORNU_ELECTION_H

#include "cornu/geometry.h"

/* The paper's distances are metres beside a robot of this width. Scale a car's to suit. */
#define CORNU_ELECTION_WIDTH 0.7F

/* Where to stop within the range of start points, from 0 at its near end to 1 at its far end.
 * `inner` is the distance to the row, `outer` that to the far side of the road, and `size` the
 * slot's length beyond the least for one move. For a diagonal slot pass a `size` of NULL. */
float cornu_elect_displacement(float inner, float outer, const float *size);

#endif
