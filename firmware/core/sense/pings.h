/* The pings of one side sensor as the car drives by, and where each echo came from.
 *
 * A range only says that something lies on an arc across the cone. The pings before and after say
 * where on it: the range falls towards the surface, and a ping that hears nothing as near rules out
 * all that is in its own cone. That undoes the cone's habit of making gaps look shorter.
 */
#ifndef CORNU_PINGS_H
#define CORNU_PINGS_H

#include "geometry/pose.h"

#define CORNU_PINGS_LENGTH 11U
#define CORNU_PINGS_MIDDLE 5U

typedef struct {
    cornu_axes place;
    float range;
} cornu_ping;

/* All zero is empty. */
typedef struct {
    uint32_t count;
    cornu_ping pings[CORNU_PINGS_LENGTH]; /* the newest first */
} cornu_pings;

/* Add a ping, unless it is too near the last. True if there is now a new one in the middle. */
bool cornu_pings_extend(cornu_pings *history, cornu_ping ping);

/* Find the source of the middle ping's echo. False if it had none, or a false one. */
bool cornu_pings_locate(const cornu_pings *history, float half_angle, cornu_point *source);

#endif
