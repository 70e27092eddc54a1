#include "control/time_scaling.h"

#include "geometry/maths.h"
#include "geometry/pose.h"

#define BANDWIDTH 1.6F       /* 1/m: both poles of the error, when the steering is prompt */
#define PREVIEW_SHARE 0.25F  /* bandwidth times preview stays under this, for phase margin */
#define SETTLING_LENGTH 1.5F /* m: in less, a sidestep would end with the car crooked */
#define MOST_SIDESTEP 0.05F  /* m that are answered at once; more would swing the corners out */
#define LEAST_SCALE 0.5F
#define MOST_SCALE 2.0F

void cornu_time_scaling_begin(cornu_time_scaling *state, const cornu_course *course)
{
    *state = (cornu_time_scaling){course->distance, 1.0F, course->cursor};
}

/* The rear axle's position is a flat output of eq. 18. With ' for d/dtau, and tangent t and normal
 * n along the way the car travels, p' = u t and p'' = u' t + u^2 k n. Choosing p'' to give the
 * error two stable poles yields u' and the curvature k. */
float cornu_time_scaling_correction(cornu_time_scaling *state, const cornu_course *course,
                                    cornu_pose pose, float travel, float preview)
{
    const float direction = course->direction;
    const float elapsed = direction * travel / state->scale; /* eq. 19 */
    state->tau += elapsed;

    const cornu_pose reference = cornu_course_pose(course, &state->cursor, state->tau);
    const cornu_pose off = cornu_pose_relative(reference, pose);
    const float cosine = cornu_cos(off.heading);
    const float sine = cornu_sin(off.heading);
    const float bend = direction * cornu_course_curvature(course, state->tau);

    const float pole = cornu_min(BANDWIDTH, PREVIEW_SHARE / cornu_max(preview, 0.01F));
    const float room = cornu_clamp((course->length - state->tau) / SETTLING_LENGTH, 0.0F, 1.0F);
    const float wanted_along =
        -(2.0F * pole * ((state->scale * cosine) - 1.0F)) - (pole * pole * direction * off.x);
    const float wanted_across =
        bend - (2.0F * pole * state->scale * sine) -
        (pole * pole * room * room * direction * cornu_clamp(off.y, -MOST_SIDESTEP, MOST_SIDESTEP));

    const float curvature =
        ((wanted_across * cosine) - (wanted_along * sine)) / (state->scale * state->scale);
    const float scale_rate = (wanted_along * cosine) + (wanted_across * sine);
    state->scale = cornu_clamp(state->scale + (scale_rate * elapsed), LEAST_SCALE, MOST_SCALE);
    return direction * (curvature - bend);
}
