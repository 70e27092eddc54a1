#include "sense/calibration.h"

#include "geometry/maths.h"

#define STEER_RANGE 1.4F   /* rad: beyond any lock, and short of the tangent's pole */
#define MOST_TWIST 0.052F  /* rad: beyond it the tread slides */
#define TWIST_LENGTH 0.17F /* wheelbases of rolling, over which a twist relaxes */
#define ITERATIONS 3U

/* The true angle. Writes how it depends on each of the steering's errors. */
static float true_steer(const cornu_calibration *calibration, float lock, float steer, float twist,
                        float terms[CORNU_STEERING_TERMS])
{
    const float share = cornu_clamp(steer / lock, -1.2F, 1.2F);
    float angle = steer;

    terms[0] = 1.0F;
    terms[1] = steer;
    terms[2] = 0.5F * steer * (cornu_abs(share) + (share * share));
    terms[3] = steer * share;
    terms[4] = -twist;
    for (uint32_t i = 0U; i < CORNU_STEERING_TERMS; i++) {
        angle += terms[i] * calibration->errors[(uint32_t)CORNU_CAL_STEER_ZERO + i];
    }
    return cornu_clamp(angle, -STEER_RANGE, STEER_RANGE);
}

cornu_steered cornu_calibrated_curvature(const cornu_calibration *calibration,
                                         const cornu_vehicle *vehicle, float steer, float twist)
{
    cornu_steered steered;
    const float tangent =
        cornu_tan(true_steer(calibration, vehicle->max_steer, steer, twist, steered.sensitivities));

    steered.curvature = tangent / vehicle->wheelbase;
    for (uint32_t i = 0U; i < CORNU_STEERING_TERMS; i++) {
        steered.sensitivities[i] *= (1.0F + (tangent * tangent)) / vehicle->wheelbase;
    }
    return steered;
}

/* Newton's method, with a slope that is near enough for it to converge. */
float cornu_calibrated_steer(const cornu_calibration *calibration, const cornu_vehicle *vehicle,
                             float curvature)
{
    const float *errors = calibration->errors;
    const float wanted = cornu_atan(vehicle->wheelbase * curvature);
    const float slope = 1.0F + errors[CORNU_CAL_STEER_GAIN] +
                        (1.5F * cornu_max(errors[CORNU_CAL_STEER_PROGRESSION], 0.0F));
    float terms[CORNU_STEERING_TERMS];
    float steer = wanted;

    for (uint32_t i = 0U; i < ITERATIONS; i++) {
        steer += (wanted - true_steer(calibration, vehicle->max_steer, steer, 0.0F, terms)) / slope;
    }
    return steer;
}

float cornu_tyre_twist(const cornu_vehicle *vehicle, float twist, float turned, float travel)
{
    const float kept = cornu_kept_over(travel, TWIST_LENGTH * vehicle->wheelbase);
    return cornu_clamp((kept * twist) + turned, -MOST_TWIST, MOST_TWIST);
}
