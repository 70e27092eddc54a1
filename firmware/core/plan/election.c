/* The paper shows its membership functions only in a figure. These are ramps whose corners were
 * chosen to give the two elections in the caption of its Fig. 21. */
#include "plan/election.h"

#include <stddef.h>

#include "geometry/maths.h"

#define CLOSE 0.2F /* m */
#define MEDIUM 0.45F
#define FAR 0.7F
#define ROOM_BEGINS 0.3F /* m of outer distance, from which it starts to be far enough... */
#define ROOM_ENOUGH 1.0F /* ...and at which it is */
#define SMALL_ENDS 0.5F  /* m of size */
#define BIG 1.0F

/* 0 at `none`, 1 at `full`, and level beyond both. */
static float ramp(float value, float none, float full)
{
    return cornu_clamp((value - none) / (full - none), 0.0F, 1.0F);
}

float cornu_elect_displacement(float inner, float outer, const float *size)
{
    const float inner_close = ramp(inner, MEDIUM, CLOSE);
    const float inner_far = ramp(inner, MEDIUM, FAR);
    const float inner_medium = 1.0F - inner_close - inner_far;
    const float outer_close = ramp(outer, MEDIUM, CLOSE);
    const float outer_enough = ramp(outer, ROOM_BEGINS, ROOM_ENOUGH);
    const float small = (size == NULL) ? 0.0F : ramp(*size, SMALL_ENDS, 0.0F);
    const float big = (size == NULL) ? 0.0F : ramp(*size, 0.0F, BIG);

    const float large = cornu_max(outer_close, inner_far);                        /* rule 1 */
    const float brief = cornu_max(inner_close, big);                              /* 2 and 5 */
    const float medium = cornu_max(cornu_max(outer_enough, inner_medium), small); /* 3 and 4 */

    /* The centre of gravity of singletons at 0, 1/2 and 1. Some rule on `inner` always fires. */
    return (large + (0.5F * medium)) / (large + medium + brief);
}
