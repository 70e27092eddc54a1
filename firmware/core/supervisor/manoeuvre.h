/* The supervisor's state machine: one manoeuvre, from the driver's request to the hand-back.
 *
 * In each step it runs the part that serves the present state. The part reports an event, and the
 * table in transitions.c gives the next state. Only manoeuvre.c writes this structure, and only a
 * part's own file writes that part.
 */
#ifndef CORNU_MANOEUVRE_H
#define CORNU_MANOEUVRE_H

#include "supervisor/driver.h"
#include "supervisor/entry.h"
#include "supervisor/guard.h"
#include "supervisor/handover.h"
#include "supervisor/planning.h"
#include "supervisor/searching.h"

/* All zero is passive. */
typedef struct {
    cornu_state state;
    float elapsed; /* s in that state */
    cornu_reason reason;
    cornu_state reason_state;
    uint32_t fault_count;

    cornu_press request;
    cornu_pause pause;   /* it holds until the next start */
    cornu_intent intent; /* this step's output to the monitor */
    cornu_action prompt; /* and to the driver */

    cornu_mailbox mailbox;
    cornu_planning planning;
    cornu_handover handover;
    cornu_move move;
    cornu_guard guard;
    cornu_searching search;
    cornu_entry entry;
} cornu_manoeuvre;

bool cornu_manoeuvre_is_active(const cornu_manoeuvre *manoeuvre);

/* What the ECU is in charge of. */
cornu_control cornu_manoeuvre_control(const cornu_manoeuvre *manoeuvre);

/* Whether a reason is worth storing, unlike a refusal or a request of the driver. */
bool cornu_reason_is_fault(cornu_reason reason);

/* A new scene has come: forget the plan and the slot. The car's `pose` becomes the origin. */
void cornu_manoeuvre_change_scene(cornu_manoeuvre *manoeuvre, cornu_pose pose);

/* Become passive and report a `reason`, unless a fault is being reported. Not while active. */
void cornu_manoeuvre_stand_by(cornu_manoeuvre *manoeuvre, cornu_reason reason);

/* Begin on a start request, unless there is a `refusal`. */
void cornu_manoeuvre_begin(cornu_manoeuvre *manoeuvre, cornu_press request, cornu_reason refusal);

/* Stop and hand back. It does nothing when no manoeuvre is active, and the first reason holds. */
void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason);

/* In a slot that the car found itself: measure it again, and correct the `pose` and the
 * scene. Call it before cornu_manoeuvre_step. */
void cornu_manoeuvre_correct(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                             cornu_scene_store *scene, cornu_pose *pose);

/* Advance by one step, which sets `intent` and `prompt`. */
void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene, const cornu_driver_demand *driver);

/* Metres to the next stop; zero if the car has none to make. */
float cornu_manoeuvre_remaining(const cornu_manoeuvre *manoeuvre);

#endif
