/* The background job of a search: it fits the row, measures its next gap, and chooses where the
 * car should stop to enter it. */
#ifndef CORNU_SLOT_DETECTION_H
#define CORNU_SLOT_DETECTION_H

#include "sense/slot.h"

/* What each detection hands on to the next. */
typedef struct {
    cornu_row row;
    cornu_point judged_to; /* the gaps before it have been passed by */
    bool kerb_heard;
} cornu_street_state;

typedef enum {
    CORNU_SCOPE_ROW,  /* only keep track of the row */
    CORNU_SCOPE_GAP,  /* measure the next gap as well, once enough of it has been seen */
    CORNU_SCOPE_FINAL /* measure it now, for the car goes no farther */
} cornu_scope;

typedef struct {
    /* Input. */
    const cornu_vehicle *vehicle;
    const cornu_street_map *map; /* only its points are read, and only those before `count` */
    uint32_t count;
    cornu_far_side far;
    float far_reach; /* m from the car's middle to which the far side would have been heard */
    cornu_point seen_to;
    cornu_pose car;
    cornu_slot_spec spec;
    cornu_scope scope;

    cornu_street_state street; /* input and output */

    /* Output. */
    float road;           /* m from the row's line to the far side */
    float likelihood;     /* 0 to 1, as a gap that is still opening nears the size of a slot */
    cornu_slot slot;      /* its finding is none if there is nothing new */
    cornu_point slot_end; /* for `judged_to`, should the slot be passed by */
    cornu_pose start;     /* where to stop for a slot that fits */
} cornu_slot_detection;

void cornu_slot_detection_run(cornu_slot_detection *detection);

#endif
