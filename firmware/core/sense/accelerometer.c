#include "sense/accelerometer.h"

#include "geometry/maths.h"

#define BANDWIDTH 2.0F       /* rad/s, with which it follows the wheels... */
#define ALERT_BANDWIDTH 0.3F /* ...and while they may have the sign wrong */
#define STIR 0.25F           /* m/s^2: more than noise */
#define SETTLING 0.06F       /* s at rest after power-up, in which whatever it reads is gravity */
#define SPELL 0.25F          /* s at rest that are averaged */
#define STEADY 0.08F         /* m/s^2 between two spells of a car that truly stands */
#define LATER_SHARE 0.3F     /* that each further spell of one halt has in the gravity */
#define MEMORY 0.5F          /* s */
#define LEAST_SPEED 0.03F    /* m/s that tell a direction */
#define CALM_SECONDS 0.15F
#define STOPPED_SPEED 0.07F /* m/s: its error after a stop */
#define LONGEST_STEP 0.1F   /* s */

/* A creep looks the same either way, so a wrong sign would never mend itself. A car turns round
 * only soon after it has moved off or run into something. */
#define MOVING_OFF 1.1F /* s */
#define REBOUND 0.6F    /* s */
#define JOLT 1.0F       /* m/s^2 */

static void follow_wheels(cornu_accelerometer *sensor, cornu_wheel_motion wheels, float seconds)
{
    const bool may_turn = (sensor->alert > 0.0F) && !wheels.brisk;
    const float bandwidth = may_turn ? ALERT_BANDWIDTH : BANDWIDTH;
    const float lag = wheels.speed - sensor->speed;

    sensor->speed += 2.0F * bandwidth * seconds * lag;
    sensor->gravity -= bandwidth * bandwidth * seconds * lag;
    sensor->halt = (cornu_halt){.seconds = 0.0F};
}

/* The wheels say "at rest" until their first pulses, and while the car turns round, so it may be
 * speeding up. A spell is taken for gravity only once the next has read the same. */
static void stand(cornu_accelerometer *sensor, float reading, float seconds)
{
    cornu_halt *halt = &sensor->halt;

    if (!halt->has_earlier && (halt->seconds == 0.0F) && (sensor->calm > 0.0F)) {
        sensor->speed = 0.0F;
    }
    halt->seconds += seconds;
    halt->sum += reading * seconds;
    const float mean = halt->sum / (halt->seconds + FLT_EPSILON);
    if (!sensor->usable) {
        sensor->gravity = mean;
        sensor->speed = 0.0F;
        sensor->usable = halt->seconds >= SETTLING;
    }
    sensor->standing = sensor->gravity;
    if (halt->seconds >= SPELL) {
        const bool is_steady = halt->has_earlier && (cornu_abs(mean - halt->earlier) < STEADY);
        if (is_steady) {
            sensor->gravity +=
                (halt->has_taught ? LATER_SHARE : 1.0F) * (halt->earlier - sensor->gravity);
            sensor->speed = (mean - halt->earlier) * halt->seconds;
        }
        *halt = (cornu_halt){
            .earlier = mean, .has_earlier = true, .has_taught = halt->has_taught || is_steady};
    }
}

void cornu_accelerometer_update(cornu_accelerometer *sensor, const cornu_reading *reading,
                                cornu_wheel_motion wheels, float seconds)
{
    if ((reading->health != CORNU_HEALTH_GOOD) || (seconds > LONGEST_STEP)) {
        *sensor = (cornu_accelerometer){.usable = false};
        return;
    }
    const float acceleration = reading->value - sensor->gravity;

    sensor->speed += acceleration * seconds;
    sensor->calm =
        (cornu_abs(acceleration) < STIR) ? cornu_min(sensor->calm + seconds, MEMORY) : 0.0F;
    sensor->alert =
        cornu_max(sensor->alert - seconds, (cornu_abs(acceleration) > JOLT) ? REBOUND : 0.0F);
    sensor->alert = wheels.at_rest ? MOVING_OFF : sensor->alert;
    if (wheels.at_rest) {
        stand(sensor, reading->value, seconds);
    } else {
        follow_wheels(sensor, wheels, seconds);
    }
}

float cornu_accelerometer_direction(const cornu_accelerometer *sensor)
{
    const bool tells =
        sensor->usable && (sensor->alert > 0.0F) && (cornu_abs(sensor->speed) > LEAST_SPEED);
    return tells ? cornu_sign(sensor->speed) : 0.0F;
}

bool cornu_accelerometer_has_stopped(const cornu_accelerometer *sensor)
{
    return sensor->usable && (sensor->calm > CALM_SECONDS) &&
           (cornu_abs(sensor->speed) < STOPPED_SPEED);
}
