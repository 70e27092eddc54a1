#include "sense/ekf.h"

#include "geometry/maths.h"

/* Standard deviations. The errors that matter in parking are systematic, so each is a share of
 * the motion: the sensors then weigh the same at any speed. */
#define REAR_WHEEL_ERROR 0.006F   /* of the travel: tyre mismatch, slip and pulse steps */
#define FRONT_WHEEL_ERROR 0.008F  /* the front tyres scrub as well */
#define STEERING_ZERO_ERROR 5e-4F /* 1/m */
#define STEERING_GAIN_ERROR 0.02F /* of the curvature: ratio and understeer */
#define GYRO_BIAS_ERROR 3e-4F     /* rad/s, left after zeroing at rest */
#define GYRO_GAIN_ERROR 0.004F    /* of the turn */
#define PROCESS_NOISE 0.2F        /* of the travel: large, so that the estimate does not lag */

/* At a creep the wheels report late, pulse by pulse. The weights must not shift meanwhile, or
 * what the filter withholds before a pulse would not be made up after it. */
#define LEAST_TRAVEL 5e-3F /* m */

static float squared(float value)
{
    return value * value;
}

/* One scalar measurement of row.travel * travel + row.turn * turn. */
static void observe(cornu_ekf *ekf, cornu_motion row, float value, float deviation)
{
    const float with_travel = (ekf->travel_variance * row.travel) + (ekf->covariance * row.turn);
    const float with_turn = (ekf->covariance * row.travel) + (ekf->turn_variance * row.turn);
    const float spread =
        cornu_max((row.travel * with_travel) + (row.turn * with_turn), 0.0F) + squared(deviation);
    const float innovation =
        value - ((row.travel * ekf->motion.travel) + (row.turn * ekf->motion.turn));
    const float travel_gain = with_travel / spread;
    const float turn_gain = with_turn / spread;

    ekf->motion.travel += travel_gain * innovation;
    ekf->motion.turn += turn_gain * innovation;
    ekf->travel_variance -= travel_gain * with_travel;
    ekf->turn_variance -= turn_gain * with_turn;
    ekf->covariance -= travel_gain * with_turn;
}

cornu_motion cornu_ekf_update(cornu_ekf *ekf, const cornu_ekf_measurements *measured)
{
    float scale = LEAST_TRAVEL;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        scale = cornu_max(scale, cornu_abs(measured->wheel_travel[i]));
    }
    ekf->travel_variance += squared(PROCESS_NOISE * scale);
    ekf->turn_variance += squared(PROCESS_NOISE * scale);

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if (measured->wheel_known[i]) {
            const float arm = ((i % 2U) == 0U) ? -measured->half_track : measured->half_track;
            const float error = (i < 2U) ? FRONT_WHEEL_ERROR : REAR_WHEEL_ERROR;
            observe(ekf, (cornu_motion){1.0F, arm}, measured->wheel_travel[i], error * scale);
        }
    }
    const float bend = cornu_abs(measured->curvature);
    observe(ekf, (cornu_motion){measured->curvature, -1.0F}, 0.0F,
            (STEERING_ZERO_ERROR + (STEERING_GAIN_ERROR * bend)) * scale);
    if (measured->gyro_known) {
        const float bias = GYRO_BIAS_ERROR * cornu_max(measured->seconds, 1e-3F);
        observe(ekf, (cornu_motion){0.0F, 1.0F}, measured->gyro_turn,
                bias + (GYRO_GAIN_ERROR * bend * scale));
    }
    return ekf->motion;
}
