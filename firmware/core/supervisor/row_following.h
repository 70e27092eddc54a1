/* Steering and speed while the ECU drives the car past a row. */
#ifndef CORNU_ROW_FOLLOWING_H
#define CORNU_ROW_FOLLOWING_H

#include "control/behaviours.h"
#include "safety/monitor.h"
#include "sense/slot.h"

/* How near the row has been heard, in 1/m. */
typedef struct {
    float at_all; /* be it only once */
    float surely;
} cornu_closeness;

/* All zero is the initial state. */
typedef struct {
    float driven;                 /* m since the newer of two stretches began */
    cornu_closeness stretches[2]; /* that, and the one before */
} cornu_row_following;

/* How things stand in the street. */
typedef struct {
    const cornu_slot_spec *spec;
    cornu_row row;
    const cornu_street_map *map;
    float road;   /* m from the row's line to the far side */
    float cruise; /* m/s */
    float slot_appeal;
} cornu_street_ahead;

/* Call it every step. */
cornu_behaviour cornu_follow_row(cornu_row_following *following, const cornu_situation *now,
                                 const cornu_street_ahead *street);

#endif
