/* What one sensor hears from ping to ping: whether it is still the same thing, and whether that
 * moves by itself. */
#ifndef CORNU_ECHO_TRACK_H
#define CORNU_ECHO_TRACK_H

#include "sense/ranges.h"

/* All zero has heard nothing. */
typedef struct {
    bool due;          /* the newest echo is waiting to be checked against the map */
    uint8_t misses;    /* pings since the last echo */
    uint8_t sightings; /* echoes of this thing that the map did not explain */
    uint8_t age;       /* pings since the last of those that drew an arc */
    float range;       /* of the last echo */
    float travel;      /* m that the sensor has moved since */
    float expected;    /* the last range that the map explained */
    cornu_point origin;

    /* Metres by which the range has lately changed more than the car's motion can explain. */
    float nearing;
    float leaving;
    int8_t motion;  /* -1 if it was last found to come nearer, +1 to go away, or 0 */
    uint8_t steady; /* pings since then */

    /* While the car stands: the nearest echo of the present run of pings, and of the last. */
    uint8_t rest_pings;
    float rest_nearest;
    float rest_clear;
} cornu_echo_track;

/* Take in a fresh ping. */
void cornu_echo_track_update(cornu_echo_track *track, const cornu_sonar_reading *reading,
                             bool at_rest);

#endif
