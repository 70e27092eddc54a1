/* The way into a slot that the car found itself. Its sides are heard only now, so it is measured
 * again every few centimetres, and the scene follows.
 *
 * The goal keeps its coordinates: where it turns out to be elsewhere, the car's pose is corrected
 * instead, so that a plan which is nearly right stays in use. That is done at each halt, and little
 * by little while the car runs straight into a bay.
 */
#ifndef CORNU_ENTRY_H
#define CORNU_ENTRY_H

#include "supervisor/move.h"
#include "supervisor/searching.h"

/* All zero is no slot. */
typedef struct {
    bool asked;        /* the mailbox holds a refinement */
    uint32_t measured; /* the count of pings that the last one had */
    float driven;      /* m */
    float measured_at; /* m driven */
    cornu_pose goal;   /* as it was accepted */
    float tolerated;   /* m of clearance that the car has already halted for */
    bool must_halt;    /* the move no longer clears the slot */
    bool is_settled;   /* the car stands, and the scene and the pose take in all that was heard */
    bool has_grown;    /* there is more room than the plan was made for */
    float planned_length;
    bool planned_low;
} cornu_entry;

/* The slot in `search` has been accepted. */
void cornu_entry_begin(cornu_entry *entry, cornu_searching *search, const cornu_scene_store *scene);

/* What may be changed by a step. */
typedef struct {
    cornu_searching *search;
    cornu_scene_store *scene;
    cornu_mailbox *mailbox;
    cornu_pose *pose;
} cornu_entry_parts;

/* In every step of the manoeuvre: log the echoes, and take or post a refinement. The car is either
 * driving a `move`, or that is NULL and it stands and waits for a review. True if the scene has
 * changed, and perhaps the pose. */
bool cornu_entry_step(cornu_entry *entry, const cornu_situation *now, const cornu_move *move,
                      cornu_entry_parts parts);

#endif
