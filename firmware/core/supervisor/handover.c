#include "supervisor/handover.h"

#include "supervisor/states.h"

#define HANDSHAKE_TIMEOUT 2.0F /* s */
#define RELEASE_TIMEOUT 3.0F   /* s: any car has stopped by then, whatever its wheels say */
#define IDLE_SECONDS 0.1F      /* of idle requests, so that the EPAS hears of the hand-back */

void cornu_engage(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;
    const float epas = now->inputs->readings[CORNU_IN_EPAS_STATE].value;

    intent->steer = now->odometry->steer;
    if (!intent->engaged) {
        intent->engaged = true;
        intent->steer_mode = CORNU_STEER_ARM;
    } else if ((intent->steer_mode == CORNU_STEER_ACTIVE) && (epas == (float)CORNU_EPAS_ACTIVE)) {
        intent->handshake_done = true;
        cornu_enter_state(manoeuvre,
                          intent->searching ? CORNU_STATE_SEARCHING : CORNU_STATE_SHIFTING);
    } else if (epas != (float)CORNU_EPAS_OFF) {
        intent->steer_mode = CORNU_STEER_ACTIVE;
    } else {
        /* Still waiting for ready. */
    }
    cornu_abort_after(manoeuvre, HANDSHAKE_TIMEOUT, CORNU_REASON_HANDSHAKE_TIMEOUT);
}

void cornu_release(cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    cornu_intent *intent = &manoeuvre->intent;

    /* Nobody must be told that it is done, and leave a car that is not in park. */
    if (intent->automatic && !cornu_is_in_gear(manoeuvre, now)) {
        cornu_abort_after(manoeuvre, CORNU_SHIFT_TIMEOUT, CORNU_REASON_WRONG_DIRECTION);
    }
    const bool parked = manoeuvre->reason == CORNU_REASON_NONE;
    const float swing = parked ? cornu_lock_to_lock_seconds(&now->config->vehicle) : 0.0F;
    const bool overdue = manoeuvre->state_seconds > (RELEASE_TIMEOUT + swing);
    const bool stands = now->odometry->at_rest && (cornu_odometry_fault(now) == CORNU_REASON_NONE);
    const bool straight = !parked || cornu_steer_at_rest(intent, now, 0.0F);

    if (stands || overdue) {
        intent->gear = CORNU_GEAR_PARK;
    }
    const bool secured = !intent->automatic || cornu_is_in_gear(manoeuvre, now);
    if ((stands && straight && secured) || overdue) {
        intent->steer_mode = CORNU_STEER_IDLE;
        intent->handshake_done = false;
    }
    manoeuvre->idle_seconds += (intent->steer_mode == CORNU_STEER_IDLE) ? now->seconds : 0.0F;
    manoeuvre->action = parked ? CORNU_ACTION_WAIT : CORNU_ACTION_TAKE_OVER;
    if (manoeuvre->idle_seconds > IDLE_SECONDS) {
        intent->engaged = false;
        cornu_enter_state(manoeuvre, parked ? CORNU_STATE_PARKED : CORNU_STATE_ABORTED);
    }
}
