#include "sense/rolling.h"

#include <string.h>

#include "geometry/maths.h"

#define REAR_LEFT 2U
#define REAR_RIGHT 3U
#define REST_SECONDS 0.4F    /* no pulse for this long means under 5 cm/s */
#define BRAKED_SECONDS 0.2F  /* enough, if the accelerometer agrees that the car has stopped */
#define BANDWIDTH 10.0F      /* rad/s: follows a stop, yet smooths the pulses of a creep */
#define LONE_BANDWIDTH 0.25F /* rad/s times m a pulse, for a single counter */
#define REVERSAL_SPEED 0.2F  /* m/s: a faster car keeps its direction whatever the gear says */
#define REBOUND_SPEED 0.13F  /* m/s, off a wheel stop */
#define LEAST_PULL 0.15F     /* m/s^2 */
#define SLOW_STRIDE 0.04F    /* m that a slow wheel may roll between two frames */
#define TELLING_BEND 0.2F    /* curvature times wheelbase, from which the turn tells the way */
#define TELLING_SUM 0.001F   /* rad */
#define TELLING_TURN 0.012F  /* rad/s: more than a gyro drifts */

/* +1 or -1; 0 in park and neutral. */
static float gear_direction(const cornu_inputs *inputs)
{
    const float gear = inputs->readings[CORNU_IN_GEAR].value;
    return ((gear == (float)CORNU_GEAR_DRIVE) ? 1.0F : 0.0F) -
           ((gear == (float)CORNU_GEAR_REVERSE) ? 1.0F : 0.0F);
}

/* Unsigned; zero unless the rear axle is too fast to turn round at once. */
static float brisk_speed(const cornu_rolling *rolling, const cornu_inputs *inputs)
{
    const cornu_reading *left = &inputs->readings[CORNU_IN_SPEED_RL];
    const float inner =
        cornu_min(cornu_abs(left->value), cornu_abs(inputs->readings[CORNU_IN_SPEED_RR].value));
    const float outer =
        cornu_max(cornu_abs(left->value), cornu_abs(inputs->readings[CORNU_IN_SPEED_RR].value));

    if (left->health != CORNU_HEALTH_GOOD) { /* a speed from pulses overshoots */
        return (cornu_abs(rolling->speed) > (1.5F * REVERSAL_SPEED)) ? cornu_abs(rolling->speed)
                                                                     : 0.0F;
    }
    return (inner > REVERSAL_SPEED) ? (0.5F * (inner + outer)) : 0.0F;
}

/* The wheels' own word if they give one. Else the accelerometer's or the gyro's, which see a roll
 * against the gear, and last the gear's. Zero: as before. */
static float direction_of(const cornu_rolling *rolling, const cornu_inputs *inputs, float bend,
                          float yaw_rate)
{
    const cornu_reading *stated = &inputs->readings[CORNU_IN_DIRECTION];
    const float felt = cornu_accelerometer_direction(&rolling->accelerometer);

    if (inputs->readings[CORNU_IN_SPEED_RL].value < 0.0F) {
        return -1.0F;
    }
    if ((stated->health == CORNU_HEALTH_GOOD) && (stated->value != 0.0F)) {
        return stated->value;
    }
    if (rolling->brisk > 0.0F) {
        return 0.0F;
    }
    if ((cornu_abs(yaw_rate) > TELLING_TURN) && (cornu_abs(bend) > TELLING_BEND)) {
        return yaw_rate * bend;
    }
    /* A wheel that climbs tilts the car, which feels like a push. Only a slope keeps a car rolling
     * against its gear. */
    const bool may_roll = (cornu_abs(rolling->speed) < REBOUND_SPEED) ||
                          ((felt * rolling->accelerometer.standing) < -LEAST_PULL) ||
                          (gear_direction(inputs) == 0.0F);
    return ((felt != 0.0F) && may_roll) ? felt : gear_direction(inputs);
}

/* A single counter follows the middle of the rear axle. Its pulses come alone, not four staggered,
 * so at a creep they need more smoothing. */
static void update_axle(cornu_rolling *rolling, const cornu_inputs *inputs,
                        cornu_wheel_signals signals, cornu_micros now, float seconds)
{
    const float left = inputs->readings[CORNU_IN_SPEED_RL].value;
    cornu_reading speed = inputs->readings[CORNU_IN_SPEED_RR];

    speed.value = ((left * speed.value) > 0.0F) ? (0.5F * (left + speed.value)) : 0.0F;
    signals.speed = &speed;
    signals.pulses = &inputs->readings[CORNU_IN_PULSES_AXLE];
    signals.bandwidth = cornu_min(signals.bandwidth, LONE_BANDWIDTH / signals.metres_per_pulse);
    cornu_wheel_update(&rolling->axle, &signals, now, seconds);
}

/* True if the car has just proved to have rolled against its gear. */
static bool follow_order(cornu_rolling *rolling, const cornu_inputs *inputs, float bend,
                         float pitch, float seconds)
{
    cornu_pulse_step step = {.most_fresh = 1U + (uint32_t)(SLOW_STRIDE / pitch),
                             .at_rest = rolling->at_rest,
                             .slow = rolling->brisk == 0.0F,
                             .straight = cornu_abs(bend) <= TELLING_BEND,
                             .by_gear = rolling->reversing == (gear_direction(inputs) < 0.0F),
                             .seconds = seconds};

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const cornu_reading *counter = &inputs->readings[(uint32_t)CORNU_IN_PULSES_FL + i];
        step.fresh[i] = counter->pulses - rolling->pulses[i];
        step.counters |= (counter->updates > 0U) ? (1U << i) : 0U;
        rolling->pulses[i] = counter->pulses;
    }
    return cornu_pulse_order_update(&rolling->order, &step);
}

/* Wheels that are being turned spoil the order of the pulses, before the yaw rate is large enough
 * to tell the way by itself. Its sum does. True if the car has so proved to have rolled back. */
static bool follow_turn(cornu_rolling *rolling, const cornu_inputs *inputs, float bend,
                        float turned, float steered)
{
    const bool by_gear = rolling->reversing == (gear_direction(inputs) < 0.0F);

    rolling->turned = rolling->provisional ? (rolling->turned + (by_gear ? turned : 0.0F)) : 0.0F;
    rolling->steered =
        rolling->provisional ? (rolling->steered + (by_gear ? steered : 0.0F)) : 0.0F;
    const float against = -rolling->turned * cornu_sign(rolling->steered);
    const float foretold = cornu_abs(rolling->steered);
    const bool has_proved = (foretold > TELLING_SUM) && (against > (0.25F * foretold)) &&
                            (against < (2.0F * foretold)) && (cornu_abs(bend) > TELLING_BEND) &&
                            (rolling->brisk == 0.0F);

    rolling->order.watch = has_proved ? 0.0F : rolling->order.watch;
    return has_proved;
}

/* In pulses of the mean wheel. */
static float rolled_by_gear(const cornu_rolling *rolling)
{
    const uint32_t *pulses = rolling->order.by_gear;
    const uint32_t sum = pulses[0] + pulses[1] + pulses[2] + pulses[3];
    return (float)sum / (float)CORNU_WHEEL_COUNT;
}

static void take_back(cornu_rolling *rolling, float metres_per_pulse)
{
    const float direction = rolling->reversing ? -1.0F : 1.0F;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const float metres = (float)rolling->order.by_gear[i] * metres_per_pulse;
        cornu_wheel_uncount(&rolling->wheels[i], 2.0F * direction * metres);
    }
}

void cornu_rolling_init(cornu_rolling *rolling)
{
    (void)memset(rolling, 0, sizeof *rolling);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        rolling->wheels[i].quiet = REST_SECONDS;
    }
    rolling->axle.quiet = REST_SECONDS;
    rolling->at_rest = true;
}

void cornu_rolling_update(cornu_rolling *rolling, const cornu_config *config,
                          const cornu_inputs *inputs, float curvature, float yaw_rate,
                          cornu_micros now, float seconds)
{
    const float bend = curvature * config->vehicle.wheelbase;
    rolling->brisk = brisk_speed(rolling, inputs);
    const float brisk = (rolling->reversing ? -1.0F : 1.0F) * rolling->brisk;
    const cornu_wheel_motion motion = {(brisk != 0.0F) ? brisk : rolling->speed, brisk != 0.0F,
                                       rolling->at_rest};
    const cornu_accelerometer *felt = &rolling->accelerometer;

    cornu_accelerometer_update(&rolling->accelerometer, &inputs->readings[CORNU_IN_ACCELERATION],
                               motion, seconds);
    const float direction = direction_of(rolling, inputs, bend, yaw_rate);
    if (direction != 0.0F) {
        rolling->reversing = direction < 0.0F;
    }
    const bool turned_round =
        follow_order(rolling, inputs, bend, config->metres_per_pulse, seconds) ||
        follow_turn(rolling, inputs, bend, yaw_rate * seconds,
                    (rolling->reversing ? -seconds : seconds) * cornu_abs(rolling->speed) *
                        curvature);

    cornu_wheel_signals signals = {.metres_per_pulse = config->metres_per_pulse,
                                   .bandwidth = BANDWIDTH,
                                   .direction = rolling->reversing ? -1.0F : 1.0F};
    update_axle(rolling, inputs, signals, now, seconds);
    float quiet = rolling->axle.quiet;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        cornu_reading counter = inputs->readings[(uint32_t)CORNU_IN_PULSES_FL + i];
        counter.pulses -= rolling->order.withheld[i];
        signals.pulses = &counter;
        signals.speed = &inputs->readings[(uint32_t)CORNU_IN_SPEED_FL + i];
        cornu_wheel_update(&rolling->wheels[i], &signals, now, seconds);
        quiet = cornu_min(quiet, rolling->wheels[i].quiet);
    }
    /* An accelerometer misses only the slightest roll-back. */
    if (turned_round && ((direction * gear_direction(inputs)) >= 0.0F) &&
        (!felt->usable || (rolled_by_gear(rolling) <= 1.0F))) {
        take_back(rolling, config->metres_per_pulse);
    }
    rolling->quiet = quiet;
    const bool has_stopped = cornu_accelerometer_has_stopped(felt);
    rolling->at_rest = quiet >= ((rolling->at_rest || has_stopped) ? BRAKED_SECONDS : REST_SECONDS);
    rolling->provisional = !rolling->at_rest && (rolling->order.watch > 0.0F);

    /* A single counter still beats two speeds, which go blind at a creep. */
    const cornu_wheel *left = &rolling->wheels[REAR_LEFT];
    rolling->by_axle = (left->pulse_updates == 0U) && (rolling->axle.pulse_updates > 0U);
    const float speed = rolling->by_axle
                            ? rolling->axle.speed
                            : (0.5F * (left->speed + rolling->wheels[REAR_RIGHT].speed));
    rolling->speed = rolling->at_rest ? 0.0F : speed;
}
