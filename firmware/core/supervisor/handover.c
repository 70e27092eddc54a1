#include "supervisor/handover.h"

#include "supervisor/actuation.h"

#define HANDSHAKE_TIMEOUT 2.0F /* s */
#define RELEASE_TIMEOUT 3.0F   /* s: any car has stopped by then, whatever its wheels say */
#define IDLE_SECONDS 0.1F      /* of idle requests, so that the EPAS hears of the hand-back */

cornu_outcome cornu_handover_engage(cornu_handover *handover, const cornu_situation *now,
                                    float elapsed, cornu_intent *intent)
{
    const float epas = now->inputs->readings[CORNU_IN_EPAS_STATE].value;

    intent->steer = now->odometry->steer;
    if (!intent->engaged) {
        handover->idle = 0.0F;
        intent->engaged = true;
        intent->steer_mode = CORNU_STEER_ARM;
    } else if ((intent->steer_mode == CORNU_STEER_ACTIVE) && (epas == (float)CORNU_EPAS_ACTIVE)) {
        intent->handshake_done = true;
        return cornu_report(CORNU_EVENT_ENGAGED, CORNU_ACTION_WAIT);
    } else if (epas != (float)CORNU_EPAS_OFF) {
        intent->steer_mode = CORNU_STEER_ACTIVE;
    } else {
        /* Still waiting for ready. */
    }
    return cornu_stay_or_fail(CORNU_ACTION_WAIT, elapsed > HANDSHAKE_TIMEOUT,
                              CORNU_REASON_HANDSHAKE_TIMEOUT);
}

cornu_outcome cornu_handover_release(cornu_handover *handover, const cornu_situation *now,
                                     float elapsed, bool parked, cornu_intent *intent)
{
    /* Nobody must be told that it is done, and leave a car that is not in park. */
    if (parked && intent->automatic && !cornu_is_in_gear(intent, now) &&
        (elapsed > CORNU_SHIFT_TIMEOUT)) {
        return cornu_fail(CORNU_REASON_WRONG_DIRECTION);
    }
    const float swing = parked ? cornu_lock_to_lock_seconds(&now->config->vehicle) : 0.0F;
    const bool overdue = elapsed > (RELEASE_TIMEOUT + swing);
    const bool stands = now->odometry->at_rest && (cornu_odometry_fault(now) == CORNU_REASON_NONE);
    const bool straight = !parked || cornu_steer_at_rest(intent, now, 0.0F);
    const cornu_action prompt = parked ? CORNU_ACTION_WAIT : CORNU_ACTION_TAKE_OVER;

    if (stands || overdue) {
        intent->gear = CORNU_GEAR_PARK;
    }
    const bool secured = !intent->automatic || cornu_is_in_gear(intent, now);
    if ((stands && straight && secured) || overdue) {
        intent->steer_mode = CORNU_STEER_IDLE;
        intent->handshake_done = false;
    }
    handover->idle += (intent->steer_mode == CORNU_STEER_IDLE) ? now->seconds : 0.0F;
    if (handover->idle > IDLE_SECONDS) {
        intent->engaged = false;
        return cornu_report(CORNU_EVENT_RELEASED, prompt);
    }
    return cornu_stay(prompt);
}
