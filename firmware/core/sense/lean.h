/* Which way the cars of an angled row point.
 *
 * The side sensors hear little of them but corners. The sensors at the bumpers' corners meet the
 * cars' ends and flanks squarely, though, and the range of a flat face changes at a steady rate
 * that gives its direction. Which faces are the ends is told by where they stop.
 */
#ifndef CORNU_LEAN_H
#define CORNU_LEAN_H

#include "sense/cloud.h"

/* The angle from square to the row, positive if a bay leads forwards. The pings and the cloud are
 * in the row's frame. False if no flat face has been heard. */
bool cornu_find_lean(const cornu_pings *pings, const cornu_cloud *cloud, float width, float *lean);

#endif
