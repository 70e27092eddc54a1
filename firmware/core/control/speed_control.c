/* The pedals act late, and at a creep a speed from pulses is coarse. So the law works on a model's
 * speed one drive delay ahead, and an observer keeps the model true and finds the load. */
#include "control/speed_control.h"

#include "cornu/ecu.h"
#include "geometry/maths.h"

#define STEP ((float)CORNU_STEP_MICROS * 1e-6F)
#define GRAVITY 9.81F          /* m/s^2 */
#define LEAST_DELAY 0.15F      /* s: the wheels tell no sooner, however quick the drive */
#define RESPONSE 0.6F          /* drive delays in which an error in speed is to decay */
#define OBSERVER 0.6F          /* rad a drive delay, of its two poles */
#define MOST_ACCELERATION 1.0F /* m/s^2 */
#define MOST_LOAD 3.5F         /* m/s^2: enough for a lowered kerb, too little for a wheel stop */
#define SLOPE_SMOOTHING 0.1F   /* s */

/* An accelerometer shows the slope alone only while the car stands. */
static void sense_slope(cornu_speed_control *control, const cornu_inputs *inputs, bool stands)
{
    const cornu_reading *slope = &inputs->readings[CORNU_IN_SLOPE];
    const cornu_reading *accelerometer = &inputs->readings[CORNU_IN_ACCELERATION];
    float gravity = control->gravity;

    if (stands && (accelerometer->health == CORNU_HEALTH_GOOD)) {
        gravity = accelerometer->value;
    } else if (stands && (slope->health == CORNU_HEALTH_GOOD)) {
        gravity = GRAVITY * cornu_sin(slope->value);
    } else {
        /* What changes on the way is found as load. */
    }
    control->gravity += (gravity - control->gravity) * STEP / SLOPE_SMOOTHING;
}

void cornu_speed_control_step(cornu_speed_control *control, const cornu_config *config,
                              const cornu_inputs *inputs, float speed, cornu_requests *requests)
{
    const cornu_drive *drive = &config->drive;
    const float delay = cornu_max(drive->delay, LEAST_DELAY);
    const float direction = (requests->gear == CORNU_GEAR_REVERSE) ? -1.0F : 1.0F;
    const float measured = direction * speed;
    const bool stops = requests->brake || !requests->driving;

    if (config->full_acceleration <= 0.0F) {
        return;
    }
    sense_slope(control, inputs, stops && (speed == 0.0F));

    /* An idling engine pushes until the car creeps. */
    const float idling = cornu_max(drive->creep_speed - control->speed, 0.0F) / (2.0F * delay);
    const float unasked = (idling + control->load) - (direction * control->gravity);
    /* A brake holds a standing car, and does not drive it backwards. */
    const float acceleration = (control->speed > 0.0F) ? (control->effort + unasked)
                                                       : cornu_max(control->effort + unasked, 0.0F);
    float effort = -drive->braking;

    if (stops) {
        control->speed = cornu_max(measured, 0.0F);
        control->load = 0.0F;
    } else {
        const float ahead = control->speed + (acceleration * delay);
        const float wanted = (requests->speed - ahead) / (RESPONSE * delay);
        const float pole = OBSERVER / delay;
        const float error = measured - control->speed;

        effort = cornu_clamp(cornu_min(wanted, MOST_ACCELERATION) - unasked, -drive->braking,
                             config->full_acceleration);
        control->speed =
            cornu_max(control->speed + ((acceleration + (2.0F * pole * error)) * STEP), 0.0F);
        control->load =
            cornu_clamp(control->load + (pole * pole * error * STEP), -MOST_LOAD, MOST_LOAD);
    }
    control->effort += (effort - control->effort) * STEP / delay;
    requests->accelerator = cornu_max(effort, 0.0F) / config->full_acceleration;
    requests->brake_pedal = cornu_max(-effort, 0.0F) / drive->braking;
}
