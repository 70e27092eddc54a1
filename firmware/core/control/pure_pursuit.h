/* Pure pursuit, the tracker of Gomez-Bravo et al., section 6: steer along the arc that passes
 * through a point a little farther along the move. The same law serves in reverse. */
#ifndef CORNU_PURE_PURSUIT_H
#define CORNU_PURE_PURSUIT_H

#include "control/course.h"

/* The point lies this far ahead, or so many previews if that is farther. Nearer, the steering's
 * delay makes the car weave; farther, it cuts corners. */
#define CORNU_PURSUIT_LOOK_AHEAD 0.3F /* m */
#define CORNU_PURSUIT_PREVIEWS 4.0F

/* `preview` is how far the car rolls before a steering command takes effect. */
float cornu_pure_pursuit_curvature(const cornu_course *course, cornu_pose pose, float preview);

#endif
