/* Smoothing an arc into a beta-spline, as in Gomez-Bravo et al., section 4.3.
 *
 * The control polygon has equal sides that touch the arc, and goes on along the lines at both
 * ends, so the curve begins and ends on those lines with straight wheels. It has no tension, and no
 * bias except where two bends meet, where the bias is the ratio of their sides.
 */
#ifndef CORNU_SPLINE_H
#define CORNU_SPLINE_H

#include "plan/published/sketch.h"

typedef struct {
    int32_t direction;
    float radius;
    float ease;        /* as in cornu_task: the spline is to be no sharper */
    uint32_t vertices; /* at which the polygon turns; more make it follow the arc more closely */
} cornu_bend;

/* The bend with the most vertices that an arc through about this angle has room for. */
cornu_bend cornu_bend_of(int32_t direction, float radius, float ease, float angle);

/* The length of the polygon's sides. */
float cornu_bend_side(const cornu_bend *bend, float angle);

/* Draw the spline, fitted with clothoids, from straight wheels until the car has this heading. */
void cornu_bend_draw(cornu_sketch *sketch, const cornu_bend *bend, float heading);

#endif
