/* The states `searching` and `offering`: drive along the row, have each gap judged, and stop beside
 * one that the car can enter.
 *
 * A gap that is large enough is planned for at once, from its start point, while the car rolls on.
 * When the car stands there, it is measured and planned for again, and only then offered. Once it
 * is accepted, entry.h takes over.
 */
#ifndef CORNU_SEARCHING_H
#define CORNU_SEARCHING_H

#include "safety/monitor.h"
#include "sense/obstacle_memory.h"
#include "supervisor/buttons.h"
#include "supervisor/event.h"
#include "supervisor/mailbox.h"
#include "supervisor/row_following.h"
#include "supervisor/scene.h"

#define CORNU_STREET_EDGES 2U

typedef struct {
    cornu_press request;
    cornu_slot_spec spec;
    bool listens; /* the driver steers and drives, and the ECU is not engaged */
    float cruise; /* m/s */
    cornu_row_following following;
    cornu_street_map map;
    cornu_street_state street;
    float road;
    float likelihood;
    uint32_t
        echo_count; /* of all that have been located, of which the newest are kept for display */
    cornu_point echoes[CORNU_SHOWN_ECHOES];

    cornu_slot slot;      /* the latest that was judged */
    uint32_t slot_number; /* zero before the first */
    cornu_point slot_end;
    bool has_start; /* the car is to stop at `start` to enter that slot */
    cornu_pose start;

    bool asked;       /* the mailbox holds a job of this search */
    bool is_final;    /* it was posted with the car at the start point */
    float unanswered; /* s */
    float driven;
    float detected_at; /* m driven */
    float mapped_at;   /* m driven when the row was last heard */
    uint32_t mapped;   /* the map's count of echoes then */
    float blocked;     /* s at rest, with something in the path */
    float stalled;     /* s at rest while it should be moving */
    float held;        /* s of waiting for the gear or the driver */

    bool accepted; /* the scene is this slot */

    /* What to do in this step. */
    float curvature;
    float speed;     /* zero means stop */
    float remaining; /* m to the start point, or to where the search would end */
} cornu_searching;

/* Whether the car has the sensors that this search needs. */
bool cornu_can_search(const cornu_config *config, const cornu_search_order *order);

void cornu_searching_begin(cornu_searching *search, const cornu_situation *now,
                           cornu_scene_store *scene, cornu_press request);

/* One step of the state `searching`. The car is stopped while it is `paused` or `blocked`, and the
 * search ends if it is blocked for long. When it reports a slot, the scene holds it. */
cornu_outcome cornu_searching_step(cornu_searching *search, const cornu_situation *now,
                                   cornu_scene_store *scene, cornu_mailbox *mailbox, bool paused,
                                   bool blocked, cornu_intent *intent);

/* One step of the state `offering`: stand beside the slot until the driver `accepts` it. */
cornu_outcome cornu_searching_offer(cornu_searching *search, const cornu_situation *now,
                                    float elapsed, bool accepts, cornu_scene_store *scene,
                                    cornu_intent *intent);

void cornu_searching_forget_slot(cornu_searching *search);

/* The row and the far side as two lines, to tell their echoes from those of obstacles. The
 * parked cars ahead are not mapped yet, so the sensors at the corners count only at close range. */
cornu_expected_echoes cornu_searching_outline(const cornu_searching *search,
                                              const cornu_situation *now,
                                              cornu_edge edges[CORNU_STREET_EDGES]);

#endif
