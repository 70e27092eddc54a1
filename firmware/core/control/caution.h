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

bool cornu_stretch_is_blocked(const cornu_stretch *stretch, const cornu_config *config,
                              const cornu_obstacle_memory *memory);

/* k_w of Paromtchik eq. 2, over the sensors that face the `direction` of travel: the share of the
 * full speed that the nearest echo allows. */
float cornu_caution_share(const cornu_config *config, const cornu_ranges *ranges, float direction);

#endif
