#include "supervisor/actuation.h"

#include "sense/clock.h"

#define STALL_TIMEOUT 2.6F /* s for the drive to get the car moving, beyond twice its delay */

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

bool cornu_is_in_gear(const cornu_intent *intent, const cornu_situation *now)
{
    return now->inputs->readings[CORNU_IN_GEAR].value == (float)intent->gear;
}

cornu_outcome cornu_check_progress(const cornu_intent *intent, const cornu_situation *now,
                                   float stalled, cornu_action prompt)
{
    if (intent->automatic && (stalled > (STALL_TIMEOUT + (2.0F * now->config->drive.delay)))) {
        return cornu_fail(CORNU_REASON_NO_PROGRESS);
    }
    return cornu_stay_or_fail(prompt, stalled > CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}
