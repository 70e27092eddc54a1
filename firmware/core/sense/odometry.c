#include "sense/odometry.h"

#include <math.h>
#include <string.h>

#include "geometry/maths.h"
#include "sense/linkage.h"

#define REAR_LEFT 2U
#define REAR_RIGHT 3U
#define REST_SECONDS 0.4F    /* no pulse for this long means under 5 cm/s */
#define BANDWIDTH 10.0F      /* rad/s: follows a stop, yet smooths the pulses of a creep */
#define LONE_BANDWIDTH 0.25F /* rad/s times m a pulse, for a single counter */
#define REVERSAL_SPEED 0.3F  /* m/s: a faster car keeps its direction whatever the gear says */
#define STEER_RANGE 1.4F     /* rad: beyond any lock, and short of the tangent's pole */
#define EXCESS_MEMORY 1.0F   /* m of travel over which a wheel's excess is forgotten */
#define TELLING_BEND 0.08F   /* 1/m: from here on the way the car turns tells the way it rolls */

static const cornu_reading *wheel_reading(const cornu_inputs *inputs, cornu_input first,
                                          uint32_t wheel)
{
    return &inputs->readings[(uint32_t)first + wheel];
}

static bool has_counter(const cornu_wheel *wheel)
{
    return wheel->pulse_updates > 0U;
}

static bool is_heard(const cornu_wheel *wheel)
{
    return has_counter(wheel) || (wheel->speed_updates > 0U);
}

/* The wheels' own word if they give one, then the gyro's, which sees a roll against the gear, and
 * else the gear's. Park and neutral change nothing. */
static void update_direction(cornu_odometry *odometry, const cornu_inputs *inputs)
{
    const cornu_reading *stated = &inputs->readings[CORNU_IN_DIRECTION];
    const cornu_reading *gear = &inputs->readings[CORNU_IN_GEAR];

    if (inputs->readings[CORNU_IN_SPEED_RL].value < 0.0F) {
        odometry->reversing = true;
    } else if ((stated->health == CORNU_HEALTH_GOOD) && (stated->value != 0.0F)) {
        odometry->reversing = stated->value < 0.0F;
    } else if (cornu_abs(odometry->speed) > REVERSAL_SPEED) {
        /* It cannot have turned round yet. */
    } else if (odometry->gyro.turning && (cornu_abs(odometry->curvature) > TELLING_BEND)) {
        odometry->reversing = (odometry->gyro.rate * odometry->curvature) < 0.0F;
    } else if (gear->value == (float)CORNU_GEAR_REVERSE) {
        odometry->reversing = true;
    } else if (gear->value == (float)CORNU_GEAR_DRIVE) {
        odometry->reversing = false;
    } else {
        /* Rolling on as before. */
    }
}

/* A single counter follows the middle of the rear axle. Its pulses come alone, not four staggered,
 * so at a creep they need more smoothing. */
static void update_axle(cornu_odometry *odometry, const cornu_inputs *inputs,
                        cornu_wheel_signals signals, cornu_micros now, float seconds)
{
    const float left = inputs->readings[CORNU_IN_SPEED_RL].value;
    cornu_reading speed = inputs->readings[CORNU_IN_SPEED_RR];

    speed.value = ((left * speed.value) > 0.0F) ? (0.5F * (left + speed.value)) : 0.0F;
    signals.speed = &speed;
    signals.pulses = &inputs->readings[CORNU_IN_PULSES_AXLE];
    signals.bandwidth = cornu_min(signals.bandwidth, LONE_BANDWIDTH / signals.metres_per_pulse);
    cornu_wheel_update(&odometry->axle, &signals, now, seconds);
}

static void update_wheels(cornu_odometry *odometry, const cornu_config *config,
                          const cornu_inputs *inputs, cornu_micros now, float seconds)
{
    cornu_wheel_signals signals = {.metres_per_pulse = config->metres_per_pulse,
                                   .bandwidth = BANDWIDTH,
                                   .direction = odometry->reversing ? -1.0F : 1.0F};
    float quiet = REST_SECONDS;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        signals.pulses = wheel_reading(inputs, CORNU_IN_PULSES_FL, i);
        signals.speed = wheel_reading(inputs, CORNU_IN_SPEED_FL, i);
        cornu_wheel_update(&odometry->wheels[i], &signals, now, seconds);
        quiet = cornu_min(quiet, odometry->wheels[i].quiet);
    }
    update_axle(odometry, inputs, signals, now, seconds);
    odometry->at_rest = cornu_min(quiet, odometry->axle.quiet) >= REST_SECONDS;

    const bool straight = cornu_abs(odometry->curvature) <= TELLING_BEND;
    const uint32_t doubled =
        cornu_rollback_find(&odometry->rollback, odometry->wheels, odometry->at_rest, straight);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if ((doubled & (1U << i)) != 0U) {
            cornu_wheel_uncount(&odometry->wheels[i],
                                2.0F * signals.direction * signals.metres_per_pulse);
        }
    }
}

/* What the wheels and the steering say of this step. Also notes how far the counts disagree. */
static cornu_ekf_measurements measure(cornu_odometry *odometry, const cornu_config *config)
{
    cornu_ekf_measurements measured = {.half_track = 0.5F * config->track,
                                       .curvature = odometry->curvature};
    const float sideways = config->vehicle.wheelbase * odometry->curvature;
    float implied[CORNU_WHEEL_COUNT]; /* the axle's travel, by each wheel's bare count */
    float sum = 0.0F;
    float count = 0.0F;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const cornu_wheel *wheel = &odometry->wheels[i];
        const float side = ((i % 2U) == 0U) ? -1.0F : 1.0F;
        const float along =
            cornu_max(1.0F + (side * measured.half_track * measured.curvature), 0.1F);
        const float rolled =
            (i < REAR_LEFT) ? sqrtf((along * along) + (sideways * sideways)) : along;
        const float tyre = 1.0F + (0.5F * side * config->tyre_mismatch);

        measured.wheel_known[i] = is_heard(wheel);
        measured.wheel_travel[i] = wheel->travel * tyre * along / rolled;
        implied[i] = wheel->counted * tyre / rolled;
        sum += implied[i];
        count += measured.wheel_known[i] ? 1.0F : 0.0F;
    }

    const float mean = sum / cornu_max(count, 1.0F);
    const float kept = cornu_kept_over(mean, EXCESS_MEMORY);
    odometry->disagreement = 0.0F;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if (measured.wheel_known[i]) {
            odometry->excess[i] = (kept * odometry->excess[i]) + (implied[i] - mean);
            odometry->disagreement =
                cornu_max(odometry->disagreement, cornu_abs(odometry->excess[i]));
        }
    }
    return measured;
}

/* If the gyro is far from the steering and yet not outvoted, no sensor can be trusted. */
static void check_gyro(cornu_odometry *odometry, float wheelbase, float gyro_turn,
                       cornu_motion steered)
{
    const float excess = (cornu_kept_over(steered.travel, EXCESS_MEMORY) * odometry->gyro_excess) +
                         (gyro_turn - steered.turn);

    odometry->gyro_excess = odometry->gyro.usable ? excess : 0.0F;
    odometry->disagreement =
        cornu_max(odometry->disagreement, wheelbase * cornu_abs(odometry->gyro_excess));
}

static void add_distance(cornu_odometer *odometer, float metres)
{
    const float owed = metres + odometer->remainder;
    const float total = odometer->metres + owed;
    odometer->remainder = owed - (total - odometer->metres);
    odometer->metres = total;
}

/* Vorobieva eq. 10. */
static void advance(cornu_odometry *odometry, cornu_motion motion)
{
    const float middle = odometry->pose.heading + (0.5F * motion.turn);

    odometry->travel = motion.travel;
    odometry->pose.x += motion.travel * cornu_cos(middle);
    odometry->pose.y += motion.travel * cornu_sin(middle);
    odometry->pose.heading = cornu_wrap(odometry->pose.heading + motion.turn);
    if (odometry->reversing) {
        add_distance(&odometry->reverse, -motion.travel);
    } else {
        add_distance(&odometry->forward, motion.travel);
    }
}

void cornu_odometry_init(cornu_odometry *odometry)
{
    (void)memset(odometry, 0, sizeof *odometry);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        odometry->wheels[i].quiet = REST_SECONDS;
    }
    odometry->axle.quiet = REST_SECONDS;
    odometry->at_rest = true;
}

void cornu_odometry_update(cornu_odometry *odometry, const cornu_config *config,
                           const cornu_inputs *inputs, cornu_micros now, float seconds)
{
    const cornu_reading *angle = &inputs->readings[CORNU_IN_STEERING_ANGLE];
    if (angle->updates > 0U) {
        const float steer = cornu_road_angle(config, angle->value - config->steering_zero);
        odometry->steer = cornu_clamp(steer, -STEER_RANGE, STEER_RANGE);
        odometry->curvature = cornu_tan(odometry->steer) / config->vehicle.wheelbase;
    }
    if (config->use_ekf) {
        cornu_gyro_update(&odometry->gyro, &inputs->readings[CORNU_IN_YAW_RATE], odometry->at_rest,
                          seconds);
    }
    update_direction(odometry, inputs);
    update_wheels(odometry, config, inputs, now, seconds);

    /* A single counter still beats two speeds, which go blind at a creep. */
    const cornu_wheel *left = &odometry->wheels[REAR_LEFT];
    const cornu_wheel *right = &odometry->wheels[REAR_RIGHT];
    const bool by_axle = !has_counter(left) && has_counter(&odometry->axle);
    const float speed = by_axle ? odometry->axle.speed : (0.5F * (left->speed + right->speed));
    odometry->speed = odometry->at_rest ? 0.0F : speed;

    cornu_ekf_measurements measured = measure(odometry, config);
    cornu_motion motion;
    motion.travel = by_axle ? odometry->axle.travel
                            : (0.5F * (measured.wheel_travel[REAR_LEFT] +
                                       measured.wheel_travel[REAR_RIGHT])); /* eq. 8 */
    motion.turn = motion.travel * odometry->curvature;

    if (by_axle && ((left->speed == 0.0F) || (right->speed == 0.0F))) {
        /* The speeds are blind. In a bend the inner ones go first, which is no disagreement. */
        (void)memset(odometry->excess, 0, sizeof odometry->excess);
        odometry->disagreement = 0.0F;
    } else if (config->use_ekf) {
        measured.seconds = seconds;
        measured.gyro_turn = odometry->gyro.rate * seconds;
        measured.gyro_known = odometry->gyro.usable;
        check_gyro(odometry, config->vehicle.wheelbase, measured.gyro_turn, motion);
        motion = cornu_ekf_update(&odometry->ekf, &measured);
        motion.turn = cornu_vote_on_turn(&odometry->vote, &odometry->gyro, &measured, motion);
    } else {
        /* Plain odometry. */
    }
    advance(odometry, motion);
}
