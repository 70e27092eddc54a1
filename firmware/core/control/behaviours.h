/* Driving past a row by blended behaviours, after Gomez-Bravo et al., section 6. */
#ifndef CORNU_BEHAVIOURS_H
#define CORNU_BEHAVIOURS_H

#include "sense/ranges.h"

/* What one behaviour would do, and how much it applies: c_i and BW_i of eq. 28. */
typedef struct {
    float weight;
    float curvature;
    float speed;
} cornu_behaviour;

/* How the car stands in the street. */
typedef struct {
    float side;        /* of the row: +1 left, -1 right */
    float heading;     /* rad, anticlockwise from the row's direction */
    float excess_gap;  /* m by which the car is farther from the row than it should be */
    float cruise;      /* m/s */
    float slot_appeal; /* 0 with no slot in sight, up to 1 with one to stop for */
} cornu_bearings;

/* The blend of row following, parking and obstacle avoidance, each outranking the ones before. */
cornu_behaviour cornu_behave(const cornu_bearings *bearings, const cornu_config *config,
                             const cornu_ranges *ranges);

/* Eq. 28, with eq. 29 applied from each behaviour to all that come before it. */
cornu_behaviour cornu_blend(const cornu_behaviour *behaviours, uint32_t count);

#endif
