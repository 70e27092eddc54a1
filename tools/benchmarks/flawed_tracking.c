/* A tracker with one flaw, which the linker puts between the core and its own (--wrap). */
#include <stddef.h>

#include "control/tracking.h"

#define LATENESS 0.4F       /* m */
#define FROZEN_STEPS 100U   /* a second */
#define FREEZING_BEND 0.03F /* 1/m: so far into the first clothoid */

enum {
    FLIPPED_FEEDBACK,
    NO_FEEDFORWARD,
    LATE_PROFILE,
    FROZEN_COMMANDS
};

void __real_cornu_tracking_update(cornu_tracking *tracking, cornu_pose pose, float travel,
                                  float preview);

static float frozen_once(const cornu_tracking *tracking, float profile)
{
    static const cornu_tracking *driven; /* rehearsals, which come later, work on copies */
    static uint32_t steps;
    static float held;

    driven = (driven == NULL) ? tracking : driven;
    if ((tracking != driven) || (steps >= FROZEN_STEPS) ||
        ((steps == 0U) && ((profile * profile) < (FREEZING_BEND * FREEZING_BEND)))) {
        return tracking->curvature;
    }
    held = (steps == 0U) ? tracking->curvature : held;
    steps++;
    return held;
}

void __wrap_cornu_tracking_update(cornu_tracking *tracking, cornu_pose pose, float travel,
                                  float preview)
{
    __real_cornu_tracking_update(tracking, pose, travel, preview);

    const cornu_course *course = &tracking->course;
    const float ahead = course->distance + preview;
    const float profile = cornu_course_curvature(course, ahead);
    const float feedback = tracking->curvature - profile;

    if (FLAW == FLIPPED_FEEDBACK) {
        tracking->curvature = profile - feedback;
    } else if (FLAW == NO_FEEDFORWARD) {
        tracking->curvature = feedback;
    } else if (FLAW == LATE_PROFILE) {
        const cornu_path *path = course->path;
        float into = (ahead > LATENESS) ? (course->before + ahead - LATENESS) : course->before;
        uint32_t index = 0U;
        while (((index + 1U) < course->end) && (into >= path->segments[index].length)) {
            into -= path->segments[index].length;
            index++;
        }
        const cornu_segment *segment = &path->segments[index];
        tracking->curvature = segment->curvature + (segment->sharpness * into) + feedback;
    } else {
        tracking->curvature = frozen_once(tracking, profile);
    }
}
