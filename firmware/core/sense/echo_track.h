/* What one sensor hears from ping to ping: whether it is still the
 * same thing, and whether that moves by itself. A lost echo or a false one does not end a track. */
#ifndef CORNU_ECHO_TRACK_H
#define CORNU_ECHO_TRACK_H

#include "sense/ranges.h"

/* All zero has heard nothing. */
typedef struct {
    bool due;          /* the newest echo is waiting to be checked against the map */
    uint8_t misses;    /* pings since the last echo of this thing */
    uint8_t echoes;    /* of it so far; zero if there is nothing */
    uint8_t sightings; /* those of them that nothing on the map could have given */
    bool drawn;        /* it is on an arc of the memory */
    bool sudden;       /* it turned up near the car, where nothing had been heard */
    int8_t motion;     /* -1 if it was last found to come nearer, +1 to go away, or 0 */
    uint8_t rest_pings;

    float range;   /* of the last echo */
    float rate;    /* m/s by which that has been changing */
    float seconds; /* since then */
    float travel;  /* m that the sensor has moved since */
    float least;   /* m by which the range of a point that stands may have changed since */
    float most;
    float rival; /* the range of the last ping's echo, if that was of something else; or zero */
    cornu_point origin;

    /* Metres by which the range has lately changed more than the car's motion can explain. */
    float nearing;
    float leaving;
    float steady; /* s since it turned up, or was found to move */

    float way;    /* m that the sensor has moved over the last few echoes */
    float closed; /* m by which the range has fallen meanwhile */

    float expected; /* the last range that the map explained */

    /* While the car stands: the nearest echo of the present run of pings, and of the last. */
    float rest_nearest;
    float rest_clear;
} cornu_echo_track;

typedef enum {
    CORNU_ECHO_FOLLOWS, /* it is of the same thing */
    CORNU_ECHO_STRAYS,  /* of something else, or of nothing */
    CORNU_ECHO_OUSTS    /* of something else, which is more worth following */
} cornu_echo_fit;

/* Call it for each fresh ping. True if the thing has now been missed too often. */
bool cornu_echo_track_age(cornu_echo_track *track, const cornu_sonar *sonar,
                          const cornu_sonar_reading *reading, bool at_rest);

cornu_echo_fit cornu_echo_track_fit(const cornu_echo_track *track,
                                    const cornu_sonar_reading *reading);

/* Take in the newest echo as it fits. If it `may_slide`, it may be of a surface, along which the
 * echo moves with the car. */
void cornu_echo_track_take(cornu_echo_track *track, const cornu_sonar_reading *reading,
                           cornu_echo_fit fit, bool may_slide);

/* Whether the sensor is making straight for it: the range of anything that it will pass at some
 * distance falls more slowly than it moves. */
bool cornu_is_dead_ahead(const cornu_echo_track *track);

/* The thing is no longer followed. */
void cornu_echo_track_drop(cornu_echo_track *track);

#endif
