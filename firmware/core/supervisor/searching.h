/* The search: drive along the row, have each gap judged, and stop beside one that the car can
 * enter.
 *
 * A gap that is large enough is planned for at once, from its start point, while the car rolls on.
 * When the car stands there, it is measured and planned for again, and only then offered.
 */
#ifndef CORNU_SEARCHING_H
#define CORNU_SEARCHING_H

#include "safety/monitor.h"
#include "sense/strangers.h"
#include "supervisor/buttons.h"
#include "supervisor/mailbox.h"
#include "supervisor/scene.h"

#define CORNU_STREET_EDGES 2U

typedef enum {
    CORNU_SEARCH_GOES_ON,
    CORNU_SEARCH_FOUND, /* the car stands, and the scene holds the slot */
    CORNU_SEARCH_FAILED
} cornu_search_result;

typedef struct {
    cornu_press request;
    cornu_slot_wish wish;
    float cruise; /* m/s */
    cornu_street_map map;
    cornu_street_notes notes;
    float road;
    float appeal;

    cornu_slot slot;      /* the latest that was judged */
    uint32_t slot_number; /* zero before the first */
    cornu_point slot_end;
    bool has_mark; /* the car is to stop at `mark` for that slot */
    cornu_pose mark;

    bool asked;       /* the mailbox holds a question of this search... */
    bool is_final;    /* ...which was put with the car at the mark */
    float unanswered; /* s */
    float driven;
    float surveyed_at; /* m driven */
    float mapped_at;   /* m driven when the map last grew */
    uint32_t mapped;   /* its count then */
    float held_up;     /* s at rest, with something in the way */

    /* What to do in this step. */
    float curvature;
    float speed;     /* zero means stop */
    float remaining; /* m to the mark, or to where the search would end */
} cornu_searching;

/* Whether the car has the sensors that this search needs. */
bool cornu_can_search(const cornu_config *config, const cornu_search_order *order);

void cornu_searching_begin(cornu_searching *search, const cornu_situation *now,
                           const cornu_scene_store *scene, cornu_press request);

/* Advance by one step. The car is stopped while it must `hold`, and the search ends if that is
 * because it is `blocked` for long. */
cornu_search_result cornu_searching_step(cornu_searching *search, const cornu_situation *now,
                                         cornu_scene_store *scene, cornu_mailbox *mailbox,
                                         bool hold, bool blocked);

/* The row and the far side as two lines, to tell their echoes from those of strangers. The
 * parked cars ahead are not mapped yet, so the sensors at the corners count only at close range. */
cornu_known_things cornu_searching_outline(const cornu_searching *search,
                                           const cornu_situation *now,
                                           cornu_edge edges[CORNU_STREET_EDGES]);

#endif
