#include "sense/estimator.h"

#include <string.h>

/* The filter's states. */
#define X 0U
#define Y 1U
#define HEADING 2U
#define RESIDUALS 3U
#define CALIBRATION 9U
#define STEERING (RESIDUALS + CORNU_SENSOR_STEERING)
#define GYRO (RESIDUALS + CORNU_SENSOR_GYRO)

/* Its suspects: each tyre, all four, and jumps at several recent times. */
#define ALL_TYRES 4U
#define BIAS_JUMPS 5U
#define GYRO_GAIN_JUMPS 8U
#define GRIP_JUMPS 10U
#define ONSET_SECONDS 1.5F  /* between those times */
#define CONVINCING 18.0F    /* a score that noise hardly ever reaches... */
#define CLEARLY_BETTER 5.0F /* ...and its lead over suspects of any other sensor */
#define TELLING_BEND 0.12F  /* curvature times wheelbase */

/* The steps of a cycle. */
#define FIRST_SENSOR_PHASE 2U
#define SUSPECT_PHASE (FIRST_SENSOR_PHASE + CORNU_SENSOR_COUNT)
#define PHASES 12U

/* Standard deviations. Lengths are in wheelbases, so that they suit a car of any size. */
#define SCENE_ERROR 0.004F
#define SCENE_HEADING_ERROR 0.002F /* rad */
#define TYRE_SET_ERROR 0.004F      /* of all four together: wear and pressure */
#define WHEEL_SLIP 0.0035F         /* after one wheelbase; between wet asphalt and gravel */
#define SIDE_SLIP 0.002F           /* likewise, of the rear axle */
#define STEERING_SLIP 0.001F       /* rad after one wheelbase... */
#define TURN_SLIP 0.012F           /* ...and this share of the turn */
#define GYRO_WALK 2e-4F            /* rad after one second */
#define GYRO_LATENCY 0.015F        /* s */
#define PULSE_ERROR 0.35F          /* pulses: the count's steps, and uneven teeth */
#define START_ERROR 0.5F           /* pulses that each start may count the wrong way */
#define LEAST_WHEEL_ERROR 0.002F
#define ECHO_ERROR 0.015F /* the noise, and the ways in which a scene is not as it was told */

#define FRESH_STRIDE 0.04F   /* wheelbases after which a count's error is a new one */
#define POSE_MEMORY 1.5F     /* wheelbases, while the pose is not anchored */
#define HELD_SPEED 0.035F    /* wheelbases a second */
#define PARKING_SPEED 4.0F   /* m/s: faster, the tyres' slip angles outweigh the linkage */
#define ECHO_GATE 4.0F       /* standard deviations, beyond which an echo is of something else */
#define MISCOUNT 10.0F       /* standard deviations of a residual */
#define WORN_SET_CHANCE 0.1F /* that all four tyres are far from the file's size */
#define BROKEN_GAIN 0.15F    /* a gyro that is so far off is out of order */

/* What is believed of one error of the calibration. */
typedef struct {
    float deviation; /* at first */
    float walk;      /* after one wheelbase */
    float limit;
} belief;

static belief belief_of(uint32_t error)
{
    static const belief others[] = {
        {0.007F, 0.0F, 0.05F},  /* track */
        {0.002F, 5e-5F, 0.05F}, /* steering zero */
        {0.02F, 1e-3F, 0.4F},   /* gain */
        {0.1F, 1e-3F, 0.6F},    /* progression */
        {0.012F, 0.0F, 0.1F},   /* asymmetry */
        {0.4F, 0.0F, 1.5F},     /* twist */
        {0.02F, 0.0F, 0.2F},    /* gyro bias, which walks with time */
        {0.005F, 0.0F, 1.0F},   /* gyro gain */
        {0.025F, 1e-4F, 0.12F}, /* speed of sound */
    };
    const belief tyre = {0.002F, 1e-4F, 0.08F};
    return (error < CORNU_WHEEL_COUNT) ? tyre : others[error - CORNU_WHEEL_COUNT];
}

static uint32_t state_of(cornu_calibrated error)
{
    return CALIBRATION + (uint32_t)error;
}

static float squared(float value)
{
    return value * value;
}

static void widen(cornu_estimator *estimator, uint32_t state, float variance)
{
    estimator->filter.matrix[state][state] += variance;
}

static void correct(cornu_estimator *estimator, const float corrections[CORNU_KALMAN_STATES])
{
    estimator->correction.x += corrections[X];
    estimator->correction.y += corrections[Y];
    estimator->correction.heading += corrections[HEADING];
    for (uint32_t i = 0U; i < CORNU_SENSOR_COUNT; i++) {
        estimator->residuals[i] -= corrections[RESIDUALS + i];
    }
    for (uint32_t i = 0U; i < (uint32_t)CORNU_CAL_COUNT; i++) {
        float *error = &estimator->calibration.errors[i];
        const float limit = belief_of(i).limit;
        *error = cornu_clamp(*error + corrections[CALIBRATION + i], -limit, limit);
    }
}

static void add_step(cornu_estimator *estimator, const cornu_motion_step *step)
{
    cornu_stride *stride = &estimator->stride;
    const float *errors = estimator->calibration.errors;

    stride->seconds += step->seconds;
    stride->distance += cornu_abs(step->travel);
    stride->swing += cornu_abs(step->turn);
    stride->turn += step->turn;
    stride->moved_off = stride->moved_off || step->provisional;
    stride->shift.x += step->shift.x;
    stride->shift.y += step->shift.y;
    for (uint32_t i = 0U; i < CORNU_SENSOR_COUNT; i++) {
        stride->missed[i] = stride->missed[i] || !step->known[i] || step->after_gap;
    }
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const cornu_wheel_way *way = &step->wheels[i];
        stride->ground[i] += (way->per_travel * step->travel) + (way->per_turn * step->turn);
        stride->rolled[i] += way->rolled;
        stride->by_track[i] += way->per_track * step->turn;
    }
    stride->steered += step->travel * step->steered.curvature;
    for (uint32_t i = 0U; i < CORNU_STEERING_TERMS; i++) {
        const float turn = step->travel * step->steered.sensitivities[i];
        stride->by_steering[i] += turn;
        stride->steered -= turn * errors[(uint32_t)CORNU_CAL_STEER_ZERO + i];
    }
    stride->yawed += step->yaw_rate * step->seconds;
}

/* Add the stride to the residuals, and note how each error of the calibration has moved them. */
static void finish_stride(cornu_estimator *estimator)
{
    const cornu_stride *stride = &estimator->finished;
    const float *errors = estimator->calibration.errors;
    cornu_coupling *couplings = estimator->couplings;
    float *residuals = estimator->residuals;

    estimator->finished = estimator->stride;
    estimator->stride = (cornu_stride){.seconds = 0.0F};
    couplings[0] = (cornu_coupling){X, HEADING, -stride->shift.y};
    couplings[1] = (cornu_coupling){Y, HEADING, stride->shift.x};
    uint32_t count = 2U;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const uint8_t wheel = (uint8_t)(RESIDUALS + i);
        residuals[i] += (stride->ground[i] + (stride->by_track[i] * errors[CORNU_CAL_TRACK])) -
                        (stride->rolled[i] * (1.0F + errors[i]));
        couplings[count] = (cornu_coupling){wheel, (uint8_t)(CALIBRATION + i), stride->rolled[i]};
        couplings[count + 1U] =
            (cornu_coupling){wheel, (uint8_t)state_of(CORNU_CAL_TRACK), -stride->by_track[i]};
        count += 2U;
    }
    residuals[CORNU_SENSOR_STEERING] += stride->turn - stride->steered;
    for (uint32_t i = 0U; i < CORNU_STEERING_TERMS; i++) {
        const uint32_t error = (uint32_t)CORNU_CAL_STEER_ZERO + i;
        residuals[CORNU_SENSOR_STEERING] -= stride->by_steering[i] * errors[error];
        couplings[count] =
            (cornu_coupling){STEERING, (uint8_t)(CALIBRATION + error), stride->by_steering[i]};
        count++;
    }
    const float yawed = stride->yawed - (stride->seconds * errors[CORNU_CAL_GYRO_BIAS]);
    residuals[CORNU_SENSOR_GYRO] += stride->turn - (yawed * (1.0F + errors[CORNU_CAL_GYRO_GAIN]));
    couplings[count] =
        (cornu_coupling){GYRO, (uint8_t)state_of(CORNU_CAL_GYRO_BIAS), -stride->seconds};
    /* By the steering's word too, for a gyro that reads nothing at all shows no gain of its own. */
    const float turned =
        (cornu_abs(stride->steered) > (2.0F * cornu_abs(yawed))) ? stride->steered : yawed;
    couplings[count + 1U] = (cornu_coupling){GYRO, (uint8_t)state_of(CORNU_CAL_GYRO_GAIN), turned};
}

/* The reckoned motion is only a first guess, of which the filter believes nothing. */
static void doubt_motion(cornu_estimator *estimator, const cornu_motion_step *step, float wheelbase)
{
    const cornu_stride *stride = &estimator->finished;
    const float travel = stride->distance;
    const float turn = stride->swing + ((0.5F * travel) / wheelbase);
    cornu_term by_travel[3U + CORNU_WHEEL_COUNT] = {{X, travel * step->axis.x},
                                                    {Y, travel * step->axis.y},
                                                    {STEERING, travel * step->steered.curvature}};
    cornu_term by_turn[3U + CORNU_WHEEL_COUNT] = {
        {HEADING, turn}, {STEERING, -turn}, {GYRO, -turn}};

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        by_travel[3U + i] = (cornu_term){RESIDUALS + i, -travel * step->wheels[i].per_travel};
        by_turn[3U + i] = (cornu_term){RESIDUALS + i, -turn * step->wheels[i].per_turn};
    }
    cornu_kalman_disturb(&estimator->filter, by_travel, 3U + CORNU_WHEEL_COUNT);
    cornu_kalman_disturb(&estimator->filter, by_turn, 3U + CORNU_WHEEL_COUNT);
}

static void add_noise(cornu_estimator *estimator, const cornu_motion_step *step, float wheelbase)
{
    const cornu_stride *stride = &estimator->finished;
    const float wheelbases = stride->distance / wheelbase;
    const float slid = SIDE_SLIP * wheelbase * sqrtf(wheelbases);
    const cornu_term sideways[2] = {{X, -slid * step->axis.y}, {Y, slid * step->axis.x}};
    const float fast = squared(step->speed / PARKING_SPEED);
    const float bend = wheelbase * step->steered.curvature;

    cornu_kalman_disturb(&estimator->filter, sideways, 2U);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        widen(estimator, RESIDUALS + i, squared(WHEEL_SLIP * wheelbase) * wheelbases);
    }
    widen(estimator, STEERING,
          (squared(STEERING_SLIP) + squared((TURN_SLIP + fast) * bend)) * wheelbases);
    widen(estimator, GYRO, squared(GYRO_WALK) * stride->seconds);
    widen(estimator, state_of(CORNU_CAL_GYRO_BIAS), squared(0.15F * GYRO_WALK) * stride->seconds);
    for (uint32_t i = 0U; i < (uint32_t)CORNU_CAL_COUNT; i++) {
        const belief believed = belief_of(i);
        if (estimator->filter.matrix[CALIBRATION + i][CALIBRATION + i] <
            squared(2.0F * believed.deviation)) {
            widen(estimator, CALIBRATION + i, squared(believed.walk) * wheelbases);
        }
    }
}

/* How well each residual can be read now. A sensor that has missed a step starts afresh. */
static void weigh_sensors(cornu_estimator *estimator, const cornu_config *config,
                          const cornu_motion_step *step)
{
    const cornu_stride *stride = &estimator->finished;
    const float wheelbase = config->vehicle.wheelbase;
    const float wheel =
        squared(PULSE_ERROR * config->metres_per_pulse) + squared(LEAST_WHEEL_ERROR * wheelbase);
    const float repeats =
        cornu_clamp((FRESH_STRIDE * wheelbase) / (stride->distance + FLT_EPSILON), 1.0F, 4.0F);
    const float late = squared((GYRO_LATENCY * stride->turn) / (stride->seconds + FLT_EPSILON));
    const bool moved = (stride->distance + stride->swing) > 0.0F;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        estimator->variances[i] = moved ? (repeats * wheel) : 0.0F;
    }
    estimator->variances[CORNU_SENSOR_STEERING] =
        moved ? (repeats * (squared(STEERING_SLIP) + (wheel * squared(step->steered.curvature))))
              : 0.0F;
    estimator->variances[CORNU_SENSOR_GYRO] = squared(GYRO_WALK) + late;
    /* A tyre that is held by a kerb or a wheel stop slews the car, whatever the steering says. */
    const bool may_be_held =
        moved && (stride->distance < (HELD_SPEED * wheelbase * stride->seconds));
    for (uint32_t i = 0U; i < CORNU_SENSOR_COUNT; i++) {
        if (stride->missed[i] || (may_be_held && (i == CORNU_SENSOR_STEERING))) {
            cornu_kalman_fade(&estimator->filter, RESIDUALS + i, 0.0F);
            widen(estimator, RESIDUALS + i, (i == CORNU_SENSOR_GYRO) ? 1e-5F : wheel);
            estimator->residuals[i] = 0.0F;
            estimator->variances[i] = 0.0F;
        }
    }
}

static void predict(cornu_estimator *estimator, const cornu_config *config,
                    const cornu_motion_step *step)
{
    const float wheelbase = config->vehicle.wheelbase;

    cornu_kalman_couple_columns(&estimator->filter, estimator->couplings, CORNU_MAX_COUPLINGS);
    if (!estimator->anchored) {
        const float kept = cornu_kept_over(estimator->finished.distance, POSE_MEMORY * wheelbase);
        for (uint32_t state = X; state <= HEADING; state++) {
            cornu_kalman_fade(&estimator->filter, state, kept);
        }
    }
    if (estimator->finished.moved_off) {
        const float miscount = START_ERROR * config->metres_per_pulse;
        const cornu_term along[2] = {{X, miscount * step->axis.x}, {Y, miscount * step->axis.y}};
        cornu_kalman_disturb(&estimator->filter, along, 2U);
    }
    doubt_motion(estimator, step, wheelbase);
    add_noise(estimator, step, wheelbase);
    weigh_sensors(estimator, config, step);
}

static void read_residual(cornu_estimator *estimator, uint32_t sensor)
{
    const cornu_term term = {RESIDUALS + sensor, 1.0F};
    float corrections[CORNU_KALMAN_STATES];

    const float spread =
        cornu_kalman_variance(&estimator->filter, &term, 1U) + estimator->variances[sensor];

    if ((sensor != CORNU_SENSOR_GYRO) &&
        (squared(estimator->residuals[sensor]) > (squared(MISCOUNT) * spread)) &&
        (estimator->variances[sensor] > 0.0F)) {
        estimator->stride.missed[sensor] = true; /* no calibration is so far off: start it afresh */
    } else if (estimator->variances[sensor] > 0.0F) {
        cornu_kalman_observe(&estimator->filter, &term, 1U, estimator->residuals[sensor],
                             estimator->variances[sensor], corrections);
        correct(estimator, corrections);
    } else {
        /* There is nothing new to read. */
    }
}

/* The oldest suspected jump of each kind makes way for one that would begin now. */
static void suspect_jumps(cornu_estimator *estimator)
{
    cornu_kalman *filter = &estimator->filter;
    const uint32_t turn = estimator->onsets;

    cornu_kalman_suspect(filter, BIAS_JUMPS + (turn % 3U), state_of(CORNU_CAL_GYRO_BIAS), 1U,
                         0.01F);
    cornu_kalman_suspect(filter, GYRO_GAIN_JUMPS + (turn % 2U), state_of(CORNU_CAL_GYRO_GAIN), 1U,
                         0.7F);
    cornu_kalman_suspect(filter, GRIP_JUMPS + (turn % 2U), state_of(CORNU_CAL_STEER_GAIN), 1U,
                         0.2F);
    estimator->onsets = (turn + 1U) % 6U;
    estimator->since_onset = 0.0F;
}

/* Suspects of one sensor do not compete: either mends most of the harm. */
static uint32_t sensor_of(uint32_t suspect)
{
    if (suspect <= ALL_TYRES) {
        return suspect;
    }
    return (suspect < GRIP_JUMPS) ? BIAS_JUMPS : GRIP_JUMPS;
}

/* On nearly straight wheels, any trifle would pass for a large change of a gain. Without
 * echoes, front tyres that scrub at the lock would pass for four worn ones. */
static void judge_suspects(cornu_estimator *estimator, bool in_bend)
{
    cornu_kalman *filter = &estimator->filter;
    float scores[CORNU_KALMAN_SUSPECTS];
    uint32_t best = 0U;
    float rival = 0.0F;

    for (uint32_t i = 0U; i < CORNU_KALMAN_SUSPECTS; i++) {
        const bool can_tell =
            (i == ALL_TYRES) ? estimator->has_heard : (in_bend || (i < GYRO_GAIN_JUMPS));
        scores[i] = can_tell ? cornu_kalman_score(filter, i) : 0.0F;
        best = (scores[i] > scores[best]) ? i : best;
    }
    for (uint32_t i = 0U; i < CORNU_KALMAN_SUSPECTS; i++) {
        rival = (sensor_of(i) != sensor_of(best)) ? cornu_max(rival, scores[i]) : rival;
    }
    const float convincing = (best == ALL_TYRES) ? (0.4F * CONVINCING) : CONVINCING;
    estimator->since_onset += estimator->finished.seconds;
    if (scores[best] > cornu_max(convincing, rival + CLEARLY_BETTER)) {
        float corrections[CORNU_KALMAN_STATES];
        cornu_kalman_accept(filter, best, corrections);
        correct(estimator, corrections);
        /* It began somewhere between two of the times that were tried. */
        widen(estimator, GYRO,
              squared(0.4F * ONSET_SECONDS * corrections[state_of(CORNU_CAL_GYRO_BIAS)]));
        estimator->gyro_failed =
            cornu_abs(estimator->calibration.errors[CORNU_CAL_GYRO_GAIN]) > BROKEN_GAIN;
    } else if ((estimator->since_onset > ONSET_SECONDS) && (scores[best] < (0.5F * CONVINCING))) {
        suspect_jumps(estimator);
    } else if (estimator->since_onset > (3.0F * ONSET_SECONDS)) {
        suspect_jumps(estimator); /* the doubt has not been settled by waiting */
    } else {
        /* Nothing stands out. */
    }
}

void cornu_estimator_init(cornu_estimator *estimator, const cornu_config *config)
{
    cornu_term tyres[CORNU_WHEEL_COUNT];

    (void)memset(estimator, 0, sizeof *estimator);
    for (uint32_t i = 0U; i < (uint32_t)CORNU_CAL_COUNT; i++) {
        widen(estimator, CALIBRATION + i, squared(belief_of(i).deviation));
    }
    if (config->steering_map.count > 0U) {
        cornu_kalman_fade(&estimator->filter, state_of(CORNU_CAL_STEER_PROGRESSION), 0.3F);
    }
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        tyres[i] = (cornu_term){CALIBRATION + i, TYRE_SET_ERROR};
        widen(estimator, RESIDUALS + i, squared(PULSE_ERROR * config->metres_per_pulse));
        cornu_kalman_suspect(&estimator->filter, i, CALIBRATION + i, 1U, 0.04F);
    }
    cornu_kalman_disturb(&estimator->filter, tyres, CORNU_WHEEL_COUNT);
    cornu_kalman_suspect(&estimator->filter, ALL_TYRES, CALIBRATION, CORNU_WHEEL_COUNT, 0.02F);
    for (uint32_t i = 0U; i < 3U; i++) {
        suspect_jumps(estimator);
    }
}

void cornu_estimator_step(cornu_estimator *estimator, const cornu_config *config,
                          const cornu_motion_step *step)
{
    const uint32_t phase = estimator->phase;

    add_step(estimator, step);
    estimator->correction.x -= step->shift.y * estimator->correction.heading;
    estimator->correction.y += step->shift.x * estimator->correction.heading;
    if ((phase == 0U) && step->provisional) {
        return;
    }
    estimator->phase = (phase + 1U) % PHASES;
    if (phase == 0U) {
        finish_stride(estimator);
        cornu_kalman_couple_rows(&estimator->filter, estimator->couplings, CORNU_MAX_COUPLINGS);
    } else if (phase < FIRST_SENSOR_PHASE) {
        predict(estimator, config, step);
    } else if (phase < SUSPECT_PHASE) {
        read_residual(estimator, (SUSPECT_PHASE - 1U) - phase);
    } else if (phase == SUSPECT_PHASE) {
        judge_suspects(estimator, cornu_abs(config->vehicle.wheelbase * step->steered.curvature) >
                                      TELLING_BEND);
    } else {
        /* Left for ranges. */
    }
}

void cornu_estimator_anchor(cornu_estimator *estimator, const cornu_vehicle *vehicle)
{
    estimator->anchored = true;
    estimator->has_heard = false;
    estimator->correction = (cornu_pose){0.0F, 0.0F, 0.0F};
    estimator->stride.shift = (cornu_point){0.0F, 0.0F};
    for (uint32_t state = X; state <= HEADING; state++) {
        cornu_kalman_fade(&estimator->filter, state, 0.0F);
        widen(
            estimator, state,
            squared((state == HEADING) ? SCENE_HEADING_ERROR : (SCENE_ERROR * vehicle->wheelbase)));
    }
}

bool cornu_estimator_is_idle(const cornu_estimator *estimator)
{
    return (estimator->phase == 0U) || (estimator->phase > (SUSPECT_PHASE + 1U));
}

void cornu_estimator_take_range(cornu_estimator *estimator, const cornu_vehicle *vehicle,
                                cornu_point arm, cornu_point to_obstacle, float range)
{
    const float expected = cornu_hypot(to_obstacle.x, to_obstacle.y);
    const cornu_point way = {to_obstacle.x / expected, to_obstacle.y / expected};
    const cornu_term terms[4] = {{X, -way.x},
                                 {Y, -way.y},
                                 {HEADING, -cornu_cross(arm, way)},
                                 {state_of(CORNU_CAL_SOUND_SPEED), -expected}};
    const float innovation =
        (range * (1.0F + estimator->calibration.errors[CORNU_CAL_SOUND_SPEED])) - expected;
    const float noise = squared(cornu_max(ECHO_ERROR * vehicle->wheelbase, 0.03F));
    float corrections[CORNU_KALMAN_STATES];

    if (squared(innovation) <
        (squared(ECHO_GATE) * (cornu_kalman_variance(&estimator->filter, terms, 4U) + noise))) {
        cornu_kalman_observe(&estimator->filter, terms, 4U, innovation, noise, corrections);
        estimator->has_heard = true;
        correct(estimator, corrections);
    }
}

/* Of the position along `unit`, with what four worn tyres could add unnoticed. */
static float variance_along(const cornu_estimator *estimator, cornu_point unit, cornu_point way)
{
    const cornu_kalman *filter = &estimator->filter;
    const float by_scale = 0.25F * cornu_dot(unit, way);
    const cornu_term terms[7] = {{X, unit.x},
                                 {Y, unit.y},
                                 {HEADING, cornu_cross(way, unit)},
                                 {CALIBRATION, by_scale},
                                 {CALIBRATION + 1U, by_scale},
                                 {CALIBRATION + 2U, by_scale},
                                 {CALIBRATION + 3U, by_scale}};
    float worn = 0.0F;

    for (uint32_t i = 0U; i < 7U; i++) {
        worn += terms[i].weight * filter->matrix[terms[i].state][CORNU_KALMAN_STATES + ALL_TYRES];
    }
    const float size =
        (1.0F + cornu_kalman_score(filter, ALL_TYRES)) / filter->suspects[ALL_TYRES].information;
    return cornu_kalman_variance(filter, terms, 7U) + (WORN_SET_CHANCE * size * squared(worn));
}

cornu_uncertainty cornu_estimator_uncertainty(const cornu_estimator *estimator, cornu_point axis,
                                              cornu_point way)
{
    const float along = variance_along(estimator, axis, way);
    const float across = variance_along(estimator, (cornu_point){-axis.y, axis.x}, way);
    const float heading = cornu_max(estimator->filter.matrix[HEADING][HEADING], 0.0F);

    return (cornu_uncertainty){2.0F * sqrtf(along + across),
                               {2.0F * sqrtf(along), 2.0F * sqrtf(across), 2.0F * sqrtf(heading)}};
}

float cornu_estimator_bias_error(const cornu_estimator *estimator)
{
    const uint32_t bias = state_of(CORNU_CAL_GYRO_BIAS);
    return sqrtf(cornu_max(estimator->filter.matrix[bias][bias], 0.0F));
}
