/* A slot: a gap in the row as it is understood so far, and the goal and obstacles that follow.
 *
 * Every kind is the same U of two parked cars and a back. In its frame, x runs across the mouth
 * from the rear neighbour to the front one, and y leads in. A parallel slot is entered sideways,
 * and a bay lengthways.
 */
#ifndef CORNU_SLOT_H
#define CORNU_SLOT_H

#include "geometry/body.h"
#include "sense/row.h"

#define CORNU_SLOT_THINGS 4U
#define CORNU_SLOT_EDGES 17U     /* at most */
#define CORNU_NOSE_IN_LEAN 0.17F /* rad: a bay that leans forward by more is entered forwards */

/* What the driver is looking for, and for what car. */
typedef struct {
    cornu_slot_kind kind;
    float side;        /* +1 left, -1 right */
    float margin;      /* m from the body to any obstacle */
    float least_spare; /* m that the slot must have beyond the car's size */
    float mirrors;     /* m by which the outline stands out beyond the car's width, on each side */
    float caution;     /* the share of a slot's play that a side in doubt may take up */
    bool clears_kerbs; /* the overhangs may pass over one that is low */
    bool knows_sound;  /* the ranges are corrected for the air's temperature */
} cornu_slot_spec;

/* A box with rounded corners, as deep as the slot. Most of it is never heard. */
typedef struct {
    bool present;   /* else it stands for the end of what the sensors have seen */
    bool is_car;    /* else a pole, a pillar or a motorbike, which the box only encloses */
    float face;     /* x and... */
    float shoulder; /* ...y of the corner at the slot's mouth, were it sharp */
    float yaw;      /* about that corner */
    float radius;
    float size;  /* along x */
    float doubt; /* m: the standard deviation of `face` */

    /* The last that the side sensors heard of it from the road. */
    float last_heard;  /* x */
    float last_error;  /* m, as a standard deviation */
    float unheard;     /* the share of the radius by which the face lies beyond that */
    bool leans_over;   /* the slot, so that the end begins at its far corner... */
    float first_heard; /* ...whose x this is */
} cornu_neighbour;

/* A kerb or a wall. */
typedef struct {
    bool heard; /* else the slot is only taken to be free so far */
    bool low;
    float level; /* y at x = 0 */
    float yaw;
    float ends;  /* the x to which it was heard */
    float doubt; /* m: the standard deviation of `level` */
} cornu_slot_back;

typedef struct {
    cornu_slot_kind kind;
    cornu_finding finding;
    cornu_view view;
    cornu_neighbour neighbours[2]; /* rear, front */
    cornu_slot_back back;
    uint32_t thing_count; /* poles and the like, that were heard between the neighbours */
    cornu_point things[CORNU_SLOT_THINGS];
    cornu_pose row;   /* the row's line, in the slot's frame */
    float road;       /* m from that line to the far side of the road */
    float sound;      /* true metres for each that the sensors report */
    cornu_pose drift; /* of the odometry since the pings from the road */
    cornu_pose goal;  /* in the slot's frame */
} cornu_slot;

/* The car's extent across the mouth. */
static inline float cornu_parked_size(const cornu_vehicle *vehicle, cornu_slot_kind kind)
{
    return (kind == CORNU_SLOT_KIND_PARALLEL) ? vehicle->length : vehicle->width;
}

/* -1 for the rear neighbour, and +1 for the front one. */
static inline float cornu_outward(uint32_t neighbour)
{
    return (neighbour == 0U) ? -1.0F : 1.0F;
}

static inline float cornu_face_at(const cornu_neighbour *neighbour, float y)
{
    return neighbour->face - (neighbour->yaw * (y - neighbour->shoulder));
}

static inline float cornu_back_at(const cornu_slot *slot, float x)
{
    return slot->back.level + (cornu_tan(slot->back.yaw) * x);
}

/* The y of the row's line at an x of the slot's frame. */
static inline float cornu_slot_row_at(const cornu_slot *slot, float x)
{
    return slot->row.y + (cornu_tan(slot->row.heading) * (x - slot->row.x));
}

/* The y of the mouth, midway between the neighbours. */
static inline float cornu_slot_mouth(const cornu_slot *slot)
{
    return 0.5F * (slot->neighbours[0].shoulder + slot->neighbours[1].shoulder);
}

/* From one neighbour to the other, where both have begun. */
static inline float cornu_slot_length(const cornu_slot *slot)
{
    const float y = cornu_max(slot->neighbours[0].shoulder, slot->neighbours[1].shoulder);
    return cornu_face_at(&slot->neighbours[1], y) - cornu_face_at(&slot->neighbours[0], y);
}

static inline bool cornu_slot_is_nose_in(const cornu_slot *slot)
{
    return slot->row.heading > CORNU_NOSE_IN_LEAN;
}

/* Choose the goal, and find the slot too short, too shallow, blocked or fit. */
void cornu_slot_place(cornu_slot *slot, const cornu_vehicle *vehicle, const cornu_slot_spec *spec);

/* The length between the faces as the outline has them. */
float cornu_slot_sure_length(const cornu_slot *slot, const cornu_vehicle *vehicle,
                             const cornu_slot_spec *spec);

/* The obstacles in the world's frame, and how many: first the back of the slot, then what may stand
 * behind it, the neighbours and the rest of the row, the far side of the road, and the things. As
 * far as there is room, a face that is in doubt is taken to be nearer. */
uint32_t cornu_slot_outline(const cornu_slot *slot, const cornu_vehicle *vehicle,
                            const cornu_slot_spec *spec, cornu_edge edges[CORNU_SLOT_EDGES]);

#endif
