/* A slot: a gap in the row, measured, judged, and turned into a goal and obstacle edges.
 *
 * Every kind is the same U. In its frame, x runs across the mouth from the rear neighbour to the
 * front one, and y leads in. A parallel slot is entered sideways, and a bay lengthways.
 */
#ifndef CORNU_SLOT_H
#define CORNU_SLOT_H

#include "sense/row.h"

#define CORNU_SLOT_EDGES 8U

/* What the driver is looking for. */
typedef struct {
    cornu_slot_kind kind;
    float side;        /* +1 left, -1 right */
    float margin;      /* m from the body to any obstacle */
    float least_spare; /* m that the slot must have beyond the car's size */
} cornu_slot_spec;

typedef struct {
    bool present;   /* else it stands for the end of what the sensors have seen */
    bool hidden;    /* it leans over the slot, so that its face could only be guessed */
    float face;     /* x of the side that bounds the slot */
    float shoulder; /* y of the end nearest the road */
} cornu_neighbour;

typedef struct {
    cornu_slot_kind kind;
    cornu_finding finding;
    cornu_view view;
    cornu_neighbour neighbours[2]; /* rear, front */
    bool has_back;                 /* a kerb or wall was heard */
    float back;                    /* its y, or as far as the slot is taken to be free */
    float back_ends;               /* the x to which it was heard */
    cornu_pose row;                /* the row's line, in the slot's frame */
    float road;                    /* m from that line to the far side of the road */
    cornu_pose goal;               /* in the slot's frame */
} cornu_slot;

/* The car's extent across the mouth. */
static inline float cornu_parked_size(const cornu_vehicle *vehicle, cornu_slot_kind kind)
{
    return (kind == CORNU_SLOT_KIND_PARALLEL) ? vehicle->length : vehicle->width;
}

static inline float cornu_slot_length(const cornu_slot *slot)
{
    return slot->neighbours[1].face - slot->neighbours[0].face;
}

/* The y of the mouth, midway between the neighbours. */
static inline float cornu_slot_mouth(const cornu_slot *slot)
{
    return 0.5F * (slot->neighbours[0].shoulder + slot->neighbours[1].shoulder);
}

/* The y of the row's line at an x of the slot's frame. */
static inline float cornu_slot_row_at(const cornu_slot *slot, float x)
{
    return slot->row.y + (cornu_tan(slot->row.heading) * (x - slot->row.x));
}

/* Measure a gap that has at least one neighbour. The cloud is in the row's frame, and is used up.
 * All but `road` is set, and the finding is too-short, too-shallow or fits. */
void cornu_slot_measure(cornu_slot *slot, cornu_cloud *cloud, cornu_row_gap gap,
                        const cornu_vehicle *vehicle, const cornu_slot_spec *spec);

/* The obstacles in the world's frame: the neighbours as boxes, the rest of the row, the back of
 * the slot and the far side of the road. */
void cornu_slot_outline(const cornu_slot *slot, cornu_edge edges[CORNU_SLOT_EDGES]);

#endif
