/* The background job of a search: it fits the row, measures its next gap, and chooses where the
 * car should stop to enter it. */
#ifndef CORNU_SLOT_DETECTION_H
#define CORNU_SLOT_DETECTION_H

#include "sense/slot.h"

#define CORNU_SHOWN_ECHOES 8U

/* What each detection hands on to the next. */
typedef struct {
    cornu_row row;
    cornu_point judged_to; /* the gaps before it have been passed by */
    bool kerb_heard;
    uint32_t shown; /* the count of the pings whose echoes have been located for display */
} cornu_street_state;

typedef enum {
    CORNU_SCOPE_ROW,  /* only keep track of the row */
    CORNU_SCOPE_GAP,  /* measure the next gap as well, once enough of it has been seen */
    CORNU_SCOPE_FINAL /* measure it now, for the car goes no farther */
} cornu_scope;

typedef struct {
    /* Input. */
    const cornu_config *config;
    cornu_ping_log log;
    uint32_t abeam; /* a bit for each sensor that faces the row */
    uint32_t front_sensor;
    cornu_far_side far;
    uint32_t far_sensor;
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
    uint32_t echo_count;
    cornu_point echoes[CORNU_SHOWN_ECHOES]; /* the newest that were located, in the world */
} cornu_slot_detection;

/* Set the inputs that come from the map. */
void cornu_slot_detection_take_map(cornu_slot_detection *detection, const cornu_street_map *map);

void cornu_slot_detection_run(cornu_slot_detection *detection);

#endif
