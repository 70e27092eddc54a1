/* Corrects the pose by the echoes from obstacles whose place the scene tells.
 *
 * An echo is used only if one obstacle is clearly the nearest in the beam, and its nearest point
 * lies well inside: a face that is met squarely, or a corner. Those answer on any real sensor.
 */
#ifndef CORNU_LOCALISATION_H
#define CORNU_LOCALISATION_H

#include "sense/ranges.h"

/* All zero is the initial state. */
typedef struct {
    uint32_t next;                         /* the sensors take turns */
    cornu_point used_at[CORNU_MAX_SONARS]; /* where each was for the last echo that it offered */
} cornu_localisation;

/* Call it every step. It tries one echo at most, and none while the car stands. */
void cornu_localise(cornu_localisation *localisation, cornu_odometry *odometry,
                    const cornu_config *config, const cornu_ranges *ranges, const cornu_edge *edges,
                    uint32_t edge_count);

#endif
