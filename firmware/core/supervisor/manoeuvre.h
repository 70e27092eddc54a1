/* The supervisor's state machine: one manoeuvre, from the driver's request to the hand-back.
 *
 *     passive -> planning -> engaging -> shifting -> driving -> halting --+--> paused
 *                 ^  |  |                   ^                             |      |
 *                 |  |  +-------------------+                             |      |
 *                 +--|----------------------------------------------------+------+
 *                    +-> releasing -> parked, or from any state: releasing -> aborted
 *
 * A search puts engaging -> searching -> offering before the first planning. A halt for something
 * in the way leads to planning through waiting. The states themselves are in planning.h,
 * handover.h, moves.h and listening.h.
 */
#ifndef CORNU_MANOEUVRE_H
#define CORNU_MANOEUVRE_H

#include "safety/monitor.h"
#include "sense/correction.h"
#include "supervisor/buttons.h"
#include "supervisor/mailbox.h"
#include "supervisor/scene.h"
#include "supervisor/searching.h"
#include "supervisor/vigilance.h"

/* All zero is passive. */
typedef struct {
    cornu_state state;
    float state_seconds;
    cornu_reason reason;
    cornu_state reason_state;
    uint32_t fault_count;

    cornu_intent intent;
    cornu_action action; /* the driver's prompt */
    float remaining;     /* m to the stop */

    cornu_press request;
    bool pause_wanted;
    bool move_done; /* the halt under way is the end of the move */
    bool asked;     /* the mailbox holds this halt's question */
    bool on_course; /* `tracking` has a move that is still to be driven */
    uint32_t plans; /* made for this request */
    uint32_t plan_number;
    float drift_allowed; /* m, before the car halts to think again */
    float resting;       /* s at rest while it should be moving */
    float idle_seconds;  /* since the steering was handed back */
    cornu_path path;
    cornu_tracking tracking;
    cornu_mailbox mailbox;

    cornu_vigilance vigilance;
    uint32_t detours; /* planned around things that would not go away */
    cornu_searching search;
    bool found_slot; /* the scene is the search's slot */
    cornu_correction correction;
} cornu_manoeuvre;

bool cornu_manoeuvre_is_active(const cornu_manoeuvre *manoeuvre);

/* Whether a reason is worth storing, unlike a refusal or a wish of the driver. */
bool cornu_reason_is_fault(cornu_reason reason);

/* Begin on a start request, unless `obstacle` gives a reason not to. */
void cornu_manoeuvre_begin(cornu_manoeuvre *manoeuvre, cornu_press request, cornu_reason obstacle);

/* Stop and hand back. It does nothing when no manoeuvre is active, and the first reason holds. */
void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason);

/* Advance by one step, which leaves the wishes in `intent` and the prompt in `action`. */
void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene, cornu_button button);

#endif
