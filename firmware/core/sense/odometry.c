#include "sense/odometry.h"

#include <math.h>
#include <string.h>

#include "sense/linkage.h"

#define REAR_LEFT 2U
#define REAR_RIGHT 3U
#define GRAVITY 9.81F
#define STEER_RANGE 1.4F    /* rad: beyond any lock */
#define EXCESS_MEMORY 1.0F  /* m of travel over which a wheel's excess is forgotten */
#define LONGEST_STEP 0.1F   /* s */
#define ZEROED 0.002F       /* rad/s: a gyro whose bias is less sure is worse than none */
#define GYRO_NOISE 0.004F   /* rad/s: at rest, a lesser rate is no turn */
#define LEAST_GRIP 0.82F    /* of the angle in the file: a car that turns less is sliding */
#define MOST_GAIN 1.5F      /* and no linkage turns it more */
#define BLEND_ALONG 0.08F   /* wheelbases of travel, over which a correction is taken on... */
#define BLEND_ACROSS 0.3F   /* ...and more slowly one that would jerk the steering */
#define BLEND_SECONDS 0.04F /* at rest */

static float file_size(const cornu_config *config, uint32_t wheel)
{
    const float side = ((wheel % 2U) == 0U) ? -1.0F : 1.0F;
    return config->tyre_sizes[wheel] * (1.0F + (0.5F * side * config->tyre_mismatch));
}

static cornu_wheel_way way_of(const cornu_config *config, uint32_t wheel, float curvature)
{
    const float right = (((wheel % 2U) == 0U) ? -0.5F : 0.5F) * config->track;
    const float ahead = (wheel < REAR_LEFT) ? config->vehicle.wheelbase : 0.0F;
    const float along = cornu_max(1.0F + (right * curvature), 0.1F);
    const float length = cornu_hypot(along, ahead * curvature);

    return (cornu_wheel_way){.per_travel = along / length,
                             .per_turn = ((right * along) + (ahead * ahead * curvature)) / length,
                             .per_track = (right * along) / length};
}

/* The wheel's way for each metre of the rear axle's. */
static float stretch_of(const cornu_wheel_way *way, float curvature)
{
    return way->per_travel + (way->per_turn * curvature);
}

static bool is_heard(const cornu_wheel *wheel)
{
    return (wheel->pulse_updates > 0U) || (wheel->speed_updates > 0U);
}

static bool is_interrupted(const cornu_rolling *rolling)
{
    bool interrupted = rolling->axle.interrupted;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        interrupted = interrupted || rolling->wheels[i].interrupted;
    }
    return interrupted;
}

static void read_wheels(const cornu_rolling *rolling, const cornu_config *config,
                        cornu_motion_step *step)
{
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        step->wheels[i] = way_of(config, i, step->steered.curvature);
        step->wheels[i].rolled = rolling->wheels[i].travel * file_size(config, i);
        step->known[i] = is_heard(&rolling->wheels[i]) && !rolling->by_axle && config->use_ekf;
    }
}

/* One wheel in the middle of the rear axle, as in Vorobieva eq. 8, where four are not to be used.
 */
static void merge_wheels(const cornu_rolling *rolling, const cornu_config *config,
                         cornu_motion_step *step)
{
    if (rolling->by_axle || !config->use_ekf) {
        const float rear =
            0.5F * (step->wheels[REAR_LEFT].rolled + step->wheels[REAR_RIGHT].rolled);
        step->wheels[REAR_LEFT] =
            (cornu_wheel_way){rolling->by_axle ? rolling->axle.travel : rear, 1.0F, 0.0F, 0.0F};
        step->known[REAR_LEFT] = true;
    }
}

/* The rear axle's travel, as the wheels tell it with tyres that are off by `errors`. */
static float mean_travel(const cornu_motion_step *step, const float errors[CORNU_WHEEL_COUNT])
{
    float rolled = 0.0F;
    float stretch = 0.0F;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if (step->known[i]) {
            rolled += step->wheels[i].rolled * (1.0F + errors[i]);
            stretch += stretch_of(&step->wheels[i], step->steered.curvature);
        }
    }
    return (stretch > 0.0F) ? (rolled / stretch) : 0.0F;
}

/* Note how far the bare counts disagree. */
static void compare_wheels(cornu_odometry *odometry, const cornu_config *config,
                           const cornu_motion_step *step)
{
    const cornu_rolling *rolling = &odometry->rolling;
    const float *errors = odometry->estimator.calibration.errors;
    float implied[CORNU_WHEEL_COUNT];
    float sum = 0.0F;
    float count = 0.0F;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        implied[i] = (rolling->wheels[i].counted * file_size(config, i) * (1.0F + errors[i])) /
                     stretch_of(&step->wheels[i], step->steered.curvature);
        sum += implied[i];
        count += is_heard(&rolling->wheels[i]) ? 1.0F : 0.0F;
    }
    /* In a bend the inner wheels' speeds go blind first, which is no disagreement. */
    const bool blind = rolling->by_axle && ((rolling->wheels[REAR_LEFT].speed == 0.0F) ||
                                            (rolling->wheels[REAR_RIGHT].speed == 0.0F));
    const float mean = sum / cornu_max(count, 1.0F);
    const float kept = rolling->at_rest ? 0.0F : cornu_kept_over(mean, EXCESS_MEMORY);

    odometry->disagreement = 0.0F;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const bool counts = is_heard(&rolling->wheels[i]) && !blind;
        odometry->excess[i] = counts ? ((kept * odometry->excess[i]) + (implied[i] - mean)) : 0.0F;
        odometry->disagreement = cornu_max(odometry->disagreement, cornu_abs(odometry->excess[i]));
    }
}

static void compare_steering(cornu_odometry *odometry, const cornu_vehicle *vehicle)
{
    if (cornu_abs(odometry->steer) > (0.3F * vehicle->max_steer)) {
        const float gain = cornu_atan(vehicle->wheelbase * odometry->curvature) / odometry->steer;
        if ((gain < LEAST_GRIP) || (gain > MOST_GAIN)) {
            odometry->disagreement = FLT_MAX;
        }
    }
}

static void add_distance(cornu_odometer *odometer, float metres)
{
    const float owed = metres + odometer->remainder;
    const float total = odometer->metres + owed;
    odometer->remainder = owed - (total - odometer->metres);
    odometer->metres = total;
}

static void take_correction(cornu_odometry *odometry, const cornu_motion_step *step,
                            float wheelbase)
{
    cornu_pose *owed = &odometry->estimator.correction;
    const cornu_point shift = {owed->x, owed->y};
    const float blend = odometry->at_rest ? (step->seconds / BLEND_SECONDS) : 0.0F;
    const float wheelbases = cornu_abs(step->travel) / wheelbase;
    const float share = cornu_min(blend + (wheelbases / BLEND_ACROSS), 1.0F);
    const cornu_point taken =
        cornu_rotate((cornu_point){cornu_min(blend + (wheelbases / BLEND_ALONG), 1.0F) *
                                       cornu_dot(step->axis, shift),
                                   share * cornu_cross(step->axis, shift)},
                     step->axis);

    odometry->pose.x += taken.x;
    odometry->pose.y += taken.y;
    odometry->pose.heading = cornu_wrap(odometry->pose.heading + (share * owed->heading));
    *owed = (cornu_pose){owed->x - taken.x, owed->y - taken.y, (1.0F - share) * owed->heading};
}

static void read_steering(cornu_odometry *odometry, const cornu_config *config,
                          const cornu_reading *angle, cornu_motion_step *step)
{
    const cornu_calibration *calibration = &odometry->estimator.calibration;
    const cornu_vehicle *vehicle = &config->vehicle;
    const float before = odometry->steer;

    if (angle->updates > 0U) {
        odometry->steer =
            cornu_clamp(cornu_road_angle(config, angle->value - config->steering_zero),
                        -STEER_RANGE, STEER_RANGE);
    }
    odometry->twist =
        cornu_tyre_twist(vehicle, odometry->twist, odometry->steer - before, odometry->travel);
    odometry->curvature =
        cornu_calibrated_curvature(calibration, vehicle, odometry->steer, 0.0F).curvature;
    step->steered =
        cornu_calibrated_curvature(calibration, vehicle, odometry->steer, odometry->twist);
    step->known[CORNU_SENSOR_STEERING] = angle->updates > 0U;
}

static void read_slope(cornu_odometry *odometry, const cornu_reading *slope)
{
    const cornu_accelerometer *accelerometer = &odometry->rolling.accelerometer;
    const bool is_told = slope->health == CORNU_HEALTH_GOOD;

    odometry->knows_slope = is_told || accelerometer->usable;
    odometry->gravity = is_told ? (GRAVITY * cornu_sin(slope->value)) : accelerometer->gravity;
}

void cornu_odometry_init(cornu_odometry *odometry, const cornu_config *config)
{
    (void)memset(odometry, 0, sizeof *odometry);
    cornu_rolling_init(&odometry->rolling);
    cornu_estimator_init(&odometry->estimator, config);
    odometry->at_rest = true;
}

void cornu_odometry_update(cornu_odometry *odometry, const cornu_config *config,
                           const cornu_inputs *inputs, cornu_micros now, float seconds)
{
    static const float as_filed[CORNU_WHEEL_COUNT] = {0.0F, 0.0F, 0.0F, 0.0F};
    const cornu_reading *gyro = &inputs->readings[CORNU_IN_YAW_RATE];
    const cornu_rolling *rolling = &odometry->rolling;
    cornu_estimator *estimator = &odometry->estimator;
    const float *errors = estimator->calibration.errors;
    cornu_motion_step step = {.seconds = seconds, .yaw_rate = gyro->value};

    step.known[CORNU_SENSOR_GYRO] =
        config->use_ekf && (gyro->health == CORNU_HEALTH_GOOD) && !estimator->gyro_failed;
    const bool by_gyro =
        step.known[CORNU_SENSOR_GYRO] && (cornu_estimator_bias_error(estimator) < ZEROED);
    const float yaw_rate =
        by_gyro
            ? ((gyro->value - errors[CORNU_CAL_GYRO_BIAS]) * (1.0F + errors[CORNU_CAL_GYRO_GAIN]))
            : 0.0F;

    const bool was_interrupted = is_interrupted(rolling);
    read_steering(odometry, config, &inputs->readings[CORNU_IN_STEERING_ANGLE], &step);
    cornu_rolling_update(&odometry->rolling, config, inputs, odometry->curvature, yaw_rate, now,
                         seconds);
    read_wheels(rolling, config, &step);
    compare_wheels(odometry, config, &step);
    merge_wheels(rolling, config, &step);
    read_slope(odometry, &inputs->readings[CORNU_IN_SLOPE]);
    compare_steering(odometry, &config->vehicle);

    /* The wheels say "at rest" until their first pulses, by when the car has begun to turn. */
    const float most_unseen = cornu_abs(odometry->curvature);
    const bool stands = rolling->at_rest &&
                        ((cornu_abs(yaw_rate) < GYRO_NOISE) || (cornu_abs(yaw_rate) > most_unseen));
    step.travel = mean_travel(&step, errors);
    step.travel = (rolling->at_rest && (cornu_abs(step.travel) < 1e-6F)) ? 0.0F : step.travel;
    step.turn =
        (by_gyro && !stands) ? (yaw_rate * seconds) : (step.travel * step.steered.curvature);
    step.axis = cornu_unit(odometry->pose.heading + (0.5F * step.turn)); /* Vorobieva eq. 10 */
    step.shift = (cornu_point){step.travel * step.axis.x, step.travel * step.axis.y};
    step.speed = rolling->speed;
    step.provisional = rolling->provisional;
    step.after_gap = was_interrupted || (seconds > LONGEST_STEP);

    odometry->at_rest = rolling->at_rest;
    odometry->speed = rolling->speed;
    odometry->travel = step.travel;
    odometry->pose = (cornu_pose){odometry->pose.x + step.shift.x, odometry->pose.y + step.shift.y,
                                  odometry->pose.heading + step.turn};
    if (rolling->reversing) {
        add_distance(&odometry->reverse, -mean_travel(&step, as_filed));
    } else {
        add_distance(&odometry->forward, mean_travel(&step, as_filed));
    }
    cornu_estimator_step(estimator, config, &step);
    take_correction(odometry, &step, config->vehicle.wheelbase);
}

void cornu_odometry_hold_scene(cornu_odometry *odometry, const cornu_vehicle *vehicle, bool holds)
{
    if (holds && !odometry->estimator.anchored) {
        cornu_estimator_anchor(&odometry->estimator, vehicle);
    }
    odometry->estimator.anchored = holds;
}

void cornu_odometry_restart(cornu_odometry *odometry)
{
    odometry->pose = (cornu_pose){0.0F, 0.0F, 0.0F};
    odometry->estimator.correction = odometry->pose;
    odometry->estimator.anchored = false;
}

cornu_uncertainty cornu_odometry_uncertainty(const cornu_odometry *odometry, cornu_pose place)
{
    const cornu_point way = {place.x - odometry->pose.x, place.y - odometry->pose.y};
    return cornu_estimator_uncertainty(&odometry->estimator, cornu_unit(place.heading), way);
}
