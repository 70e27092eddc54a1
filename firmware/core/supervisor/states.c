#include "supervisor/states.h"

#include "sense/clock.h"

#define STALL_TIMEOUT 1.5F /* s for the drive to get the car moving */

void cornu_enter_state(cornu_manoeuvre *manoeuvre, cornu_state state)
{
    manoeuvre->state = state;
    manoeuvre->state_seconds = 0.0F;
    manoeuvre->asked = false;
    manoeuvre->resting = 0.0F;
}

void cornu_abort_after(cornu_manoeuvre *manoeuvre, float seconds, cornu_reason reason)
{
    if (manoeuvre->state_seconds > seconds) {
        cornu_manoeuvre_abort(manoeuvre, reason);
    }
}

void cornu_steer_towards(cornu_intent *intent, const cornu_situation *now, float target,
                         float share)
{
    const float stride = share * now->config->vehicle.max_steer_rate * CORNU_STEP_SECONDS;
    intent->steer = cornu_clamp(target, intent->steer - stride, intent->steer + stride);
}

bool cornu_steer_at_rest(cornu_intent *intent, const cornu_situation *now, float target)
{
    cornu_steer_towards(intent, now, target, CORNU_STANDSTILL_RATE);
    return cornu_abs(now->odometry->steer - target) < CORNU_STEER_SETTLED;
}

float cornu_lock_to_lock_seconds(const cornu_vehicle *vehicle)
{
    return (2.0F * vehicle->max_steer) / (CORNU_STANDSTILL_RATE * vehicle->max_steer_rate);
}

bool cornu_is_in_gear(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    return now->inputs->readings[CORNU_IN_GEAR].value == (float)manoeuvre->intent.gear;
}

void cornu_mind_progress(cornu_manoeuvre *manoeuvre)
{
    const cornu_intent *intent = &manoeuvre->intent;

    if (intent->automatic && (manoeuvre->resting > STALL_TIMEOUT)) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_NO_PROGRESS);
    }
    if (manoeuvre->resting > CORNU_PAUSE_TIMEOUT) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_PAUSE_TIMEOUT);
    }
}
