/* Keeping clear: slow down near anything, and stop for an unmapped obstacle in the path. */
#ifndef CORNU_CAUTION_H
#define CORNU_CAUTION_H

#include "control/course.h"
#include "sense/obstacle_memory.h"

/* The next stretch to be driven: along the `course`, or if that is NULL at one curvature. */
typedef struct {
    cornu_pose start;
    float travel; /* m, negative in reverse */
    const cornu_course *course;
    float curvature;
} cornu_stretch;

#define CORNU_SWEEP_STRIDES 6U

/* The places of the body along a stretch. */
typedef struct {
    cornu_body body;
    float stride;
    cornu_axes places[CORNU_SWEEP_STRIDES + 1U];
} cornu_swept_body;

void cornu_swept_body_along(cornu_swept_body *sweep, const cornu_stretch *stretch, cornu_body body);

/* Whether the body would come too near to something on this arc. If it `may_leave`, what is near
 * already is in the path only if the body comes nearer still. */
bool cornu_swept_body_meets(const cornu_swept_body *sweep, const cornu_echo_arc *arc,
                            bool may_leave);

/* k_w of Paromtchik eq. 2, over the sensors that face the `direction` of travel: the share of the
 * full speed that the nearest echo allows. */
float cornu_caution_share(const cornu_config *config, const cornu_ranges *ranges, float direction);

#endif
