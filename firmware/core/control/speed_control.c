/* The pedals act late, and at a creep a speed from pulses is coarse. So the law works on a model's
 * speed one drive delay ahead, and an observer keeps the model true and finds the load. */
#include "control/speed_control.h"

#include "control/stopping.h"
#include "cornu/ecu.h"
#include "geometry/maths.h"

#define STEP ((float)CORNU_STEP_MICROS * 1e-6F)
#define LEAST_DELAY 0.15F      /* s: the wheels tell no sooner, however quick the drive */
#define BLIND_PULSES 2.0F      /* before the wheels tell that a car has moved off */
#define RESPONSE 0.6F          /* lags in which an error in speed is to decay */
#define OBSERVER 1.1F          /* rad a drive delay, of its two poles */
#define MOST_ACCELERATION 1.0F /* m/s^2 */
#define ROLLING_DRAG 0.1F      /* m/s^2: a hundredth of the weight, as tyres have on asphalt */
#define MOST_LOAD 3.5F         /* m/s^2: enough for a lowered kerb, too little for a wheel stop */

/* What the car does without the pedals. An idling engine pushes until it creeps. */
static float unasked(const cornu_speed_control *control, const cornu_drive *drive, float uphill)
{
    const float idling =
        cornu_max(drive->creep_speed - control->speed, 0.0F) / (2.0F * CORNU_DRIVE_LAG);
    return (idling + control->load) - uphill;
}

/* A brake holds a standing car, and does not drive it backwards. */
static float speed_after(float speed, float acceleration, float seconds)
{
    return cornu_max(speed + (acceleration * seconds), 0.0F);
}

static void observe(cornu_speed_control *control, const cornu_config *config, float measured,
                    float acceleration)
{
    const float pole = OBSERVER / cornu_max(config->drive.delay, LEAST_DELAY);
    const bool may_be_blind = control->unseen < (BLIND_PULSES * config->metres_per_pulse);
    const float error = measured - control->speed;
    const float surprise = may_be_blind ? cornu_max(error, 0.0F) : error;

    control->unseen += control->speed * STEP;
    control->speed = speed_after(control->speed, acceleration + (2.0F * pole * surprise), STEP);
    control->load =
        cornu_clamp(control->load + (pole * pole * surprise * STEP), -MOST_LOAD, MOST_LOAD);
}

void cornu_speed_control_step(cornu_speed_control *control, const cornu_config *config,
                              const cornu_odometry *odometry, cornu_requests *requests)
{
    if (config->full_acceleration <= 0.0F) {
        return;
    }
    const cornu_drive *drive = &config->drive;
    const float direction = (requests->gear == CORNU_GEAR_REVERSE) ? -1.0F : 1.0F;
    const bool stops = requests->brake || !requests->driving;
    const float dead_steps =
        cornu_clamp(cornu_dead_time(drive) / STEP, 0.0F, (float)CORNU_PEDAL_DEAD_STEPS - 1.0F);
    const uint32_t last = (uint32_t)dead_steps;
    const float lag = cornu_max(drive->delay - (dead_steps * STEP), LEAST_DELAY);
    float *efforts = control->efforts;
    float effort = -drive->braking;

    if (stops) {
        control->speed = cornu_max(direction * odometry->speed, 0.0F);
        control->load = -ROLLING_DRAG;
        control->unseen = 0.0F;
    } else {
        const float drift = unasked(control, drive, direction * odometry->gravity);
        float ahead = control->speed;
        for (uint32_t i = 0U; i < last; i++) {
            ahead = speed_after(ahead, efforts[i] + drift, STEP);
        }
        ahead = speed_after(ahead, efforts[last] + drift, lag);
        const float wanted = (requests->speed - ahead) / (RESPONSE * lag);

        effort = cornu_clamp(cornu_min(wanted, MOST_ACCELERATION) - drift, -drive->braking,
                             config->full_acceleration);
        observe(control, config, direction * odometry->speed, efforts[0] + drift);
    }
    for (uint32_t i = 0U; i < last; i++) {
        efforts[i] = efforts[i + 1U];
    }
    efforts[last] += (effort - efforts[last]) * STEP / lag;
    requests->accelerator = cornu_max(effort, 0.0F) / config->full_acceleration;
    requests->brake_pedal = cornu_max(-effort, 0.0F) / drive->braking;
}
