#include "sense/vote.h"

#include "geometry/maths.h"

#define MEMORY 3.0F               /* m of travel over which a difference is forgotten */
#define STEERING_ZERO_LIMIT 7e-4F /* 1/m: a degree and a half at the steering wheel */
#define STEERING_GAIN_LIMIT 0.04F /* of the turn: ratio and understeer */
#define LEAST_DISSENT 0.005F      /* rad: the sensors' lags and the steering's play */
#define WHEELS_LIMIT 0.022F       /* rad: a pulse across the track, or the slip on gravel */
#define REPAYMENT 0.3F            /* s: time constant, so that the steering does not jerk */

/* The turn by the difference across each axle. False if no axle has both its wheels. */
static bool wheels_turn(const cornu_ekf_measurements *measured, float *turn)
{
    float difference = 0.0F;
    float tracks = 0.0F;

    for (uint32_t left = 0U; left < CORNU_WHEEL_COUNT; left += 2U) {
        if (measured->wheel_known[left] && measured->wheel_known[left + 1U]) {
            difference += measured->wheel_travel[left + 1U] - measured->wheel_travel[left];
            tracks += 2.0F * measured->half_track;
        }
    }
    *turn = (tracks > 0.0F) ? (difference / tracks) : 0.0F;
    return tracks > 0.0F;
}

static void count(cornu_tally *tally, const cornu_ekf_measurements *measured, cornu_motion filtered)
{
    const float distance = cornu_abs(filtered.travel);
    const float steered = filtered.travel * measured->curvature;
    const float kept = cornu_kept_over(filtered.travel, MEMORY);
    float rolled;

    if (wheels_turn(measured, &rolled) && measured->gyro_known) {
        tally->gyro = (kept * tally->gyro) + (measured->gyro_turn - steered);
        tally->wheels = (kept * tally->wheels) + (rolled - steered);
        tally->filter = (kept * tally->filter) + (filtered.turn - steered);
        tally->allowance = (kept * tally->allowance) + (STEERING_ZERO_LIMIT * distance) +
                           (STEERING_GAIN_LIMIT * cornu_abs(steered));
    } else {
        *tally = (cornu_tally){0.0F, 0.0F, 0.0F, 0.0F};
    }
}

float cornu_vote_on_turn(cornu_vote *vote, cornu_gyro *gyro, const cornu_ekf_measurements *measured,
                         cornu_motion filtered)
{
    const cornu_tally *tally = &vote->tally;
    count(&vote->tally, measured, filtered);

    /* Steering and wheels together, each weighted by the inverse of its variance. */
    const float steering_variance = tally->allowance * tally->allowance;
    const float wheels_share =
        steering_variance / (steering_variance + (WHEELS_LIMIT * WHEELS_LIMIT));
    const float others = wheels_share * tally->wheels;
    const float limit = LEAST_DISSENT + (WHEELS_LIMIT * sqrtf(wheels_share));
    const bool wheels_side_with_steering =
        cornu_abs(tally->wheels) < cornu_abs(tally->wheels - tally->gyro);

    if (wheels_side_with_steering && (cornu_abs(tally->gyro - others) > limit)) {
        vote->owed += tally->filter - others;
        *gyro = (cornu_gyro){.usable = false};
    }
    const float repaid = vote->owed * measured->seconds / (REPAYMENT + measured->seconds);
    vote->owed -= repaid;
    return filtered.turn - repaid;
}
