#include "supervisor/manoeuvre.h"

#include "supervisor/handover.h"
#include "supervisor/listening.h"
#include "supervisor/moves.h"
#include "supervisor/planning.h"
#include "supervisor/states.h"

static void set_reason(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    manoeuvre->reason = reason;
    manoeuvre->reason_state = manoeuvre->state;
    manoeuvre->fault_count += cornu_reason_is_fault(reason) ? 1U : 0U;
}

bool cornu_manoeuvre_is_active(const cornu_manoeuvre *manoeuvre)
{
    return (manoeuvre->state != CORNU_STATE_PASSIVE) && (manoeuvre->state != CORNU_STATE_PARKED) &&
           (manoeuvre->state != CORNU_STATE_ABORTED);
}

bool cornu_reason_is_fault(cornu_reason reason)
{
    return ((reason >= CORNU_REASON_WHEEL_TIMEOUT) && (reason != CORNU_REASON_DRIVER_OVERRIDE)) ||
           (reason == CORNU_REASON_BUS_LOST) || (reason == CORNU_REASON_HANDSHAKE_TIMEOUT) ||
           (reason == CORNU_REASON_NO_PROGRESS);
}

void cornu_manoeuvre_begin(cornu_manoeuvre *manoeuvre, cornu_press request, cornu_reason obstacle)
{
    manoeuvre->request = request;
    manoeuvre->intent = (cornu_intent){.automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC};
    manoeuvre->pause_wanted = false;
    manoeuvre->on_course = false;
    manoeuvre->plans = 0U;
    manoeuvre->idle_seconds = 0.0F;
    manoeuvre->detours = 0U;
    cornu_vigilance_forget(&manoeuvre->vigilance);
    set_reason(manoeuvre, obstacle);
    cornu_enter_state(manoeuvre,
                      (obstacle == CORNU_REASON_NONE) ? CORNU_STATE_PLANNING : CORNU_STATE_ABORTED);
}

void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->reason == CORNU_REASON_NONE)) {
        set_reason(manoeuvre, reason);
        manoeuvre->intent.speed = 0.0F;
        manoeuvre->action = CORNU_ACTION_TAKE_OVER;
        cornu_enter_state(manoeuvre,
                          manoeuvre->intent.engaged ? CORNU_STATE_RELEASING : CORNU_STATE_ABORTED);
    }
}

void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene, cornu_button button)
{
    if (button == CORNU_BUTTON_ABORT) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_ABORT_REQUESTED);
    } else if (button != CORNU_BUTTON_NONE) {
        manoeuvre->pause_wanted = button == CORNU_BUTTON_PAUSE;
    } else {
        /* No news from the driver. */
    }
    manoeuvre->state_seconds += now->seconds;
    manoeuvre->intent.speed = 0.0F;
    manoeuvre->intent.drift = 0.0F;
    manoeuvre->action = CORNU_ACTION_WAIT;
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->plans > 0U)) {
        cornu_keep_up(manoeuvre, now);
    }
    if (cornu_manoeuvre_is_active(manoeuvre)) {
        cornu_keep_watch(manoeuvre, now, scene);
    }

    switch (manoeuvre->state) {
    case CORNU_STATE_PLANNING:
        cornu_seek_plan(manoeuvre, now, scene);
        break;
    case CORNU_STATE_ENGAGING:
        cornu_engage(manoeuvre, now);
        break;
    case CORNU_STATE_SEARCHING:
        cornu_search_for_slot(manoeuvre, now, scene);
        break;
    case CORNU_STATE_OFFERING:
        cornu_offer_slot(manoeuvre, now, scene, button);
        break;
    case CORNU_STATE_WAITING:
        cornu_wait_for_way(manoeuvre, scene);
        break;
    case CORNU_STATE_SHIFTING:
        cornu_prepare_move(manoeuvre, now);
        break;
    case CORNU_STATE_DRIVING:
        cornu_drive_move(manoeuvre, now);
        break;
    case CORNU_STATE_HALTING:
        cornu_end_move(manoeuvre, now);
        break;
    case CORNU_STATE_PAUSED:
        cornu_stay_paused(manoeuvre, now);
        break;
    case CORNU_STATE_RELEASING:
        cornu_release(manoeuvre, now);
        break;
    case CORNU_STATE_PARKED:
        manoeuvre->action = CORNU_ACTION_DONE;
        break;
    case CORNU_STATE_ABORTED:
        manoeuvre->action = CORNU_ACTION_TAKE_OVER;
        break;
    default:
        manoeuvre->action = CORNU_ACTION_NONE;
        break;
    }
}
