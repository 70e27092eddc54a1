/* Steering and speed while the ECU drives the car past a row. */
#ifndef CORNU_ROW_FOLLOWING_H
#define CORNU_ROW_FOLLOWING_H

#include "control/behaviours.h"
#include "safety/monitor.h"
#include "sense/slot.h"

/* All zero is the initial state. */
typedef struct {
    float driven;       /* m since the newer of two stretches began */
    float closeness[2]; /* 1/m: the nearest echo from the row's side in that, and in the one before */
} cornu_row_following;

/* How things stand in the street. */
typedef struct {
    const cornu_slot_spec *spec;
    cornu_row row;
    uint32_t sensor; /* the foremost that faces the row */
    float road;      /* m from the row's line to the far side */
    float cruise;    /* m/s */
    float slot_appeal;
} cornu_street_ahead;

/* Call it every step. */
cornu_behaviour cornu_follow_row(cornu_row_following *following, const cornu_situation *now,
                                 const cornu_street_ahead *street);

#endif
