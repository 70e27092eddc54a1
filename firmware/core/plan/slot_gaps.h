/* Measuring the slot around a pose from nothing but obstacle edges, in any frame. */
#ifndef CORNU_SLOT_GAPS_H
#define CORNU_SLOT_GAPS_H

#include "geometry/collision.h"

typedef enum {
    CORNU_LAYOUT_OPEN,     /* the car is not hemmed in */
    CORNU_LAYOUT_PARALLEL, /* closed at both ends, and left sideways */
    CORNU_LAYOUT_BAY       /* closed beside the car, and left lengthwise: perpendicular or angled */
} cornu_slot_layout;

/* The room around a parked car. Each gap is how far the car could slide that way until it
 * touches, and at most three car lengths. */
typedef struct {
    cornu_slot_layout kind;
    float ahead;
    float behind;
    float left;
    float right;
    float side; /* +1 or -1: the way out of a parallel slot is to the left or right, of a bay
                   forward or in reverse */
} cornu_slot_gaps;

/* Where both ways out are open, the one towards `outside` is taken. */
cornu_slot_gaps cornu_slot_gaps_at(const cornu_scene *scene, cornu_pose pose, cornu_pose outside);

/* The box round those parts of the edges that lie in a window, both in the frame of `pose`. With
 * nothing there, low exceeds high. This finds such things as a neighbour's outer corner. */
cornu_box cornu_edges_within(cornu_pose pose, cornu_box window, const cornu_edge *edges,
                             uint32_t count);

#endif
