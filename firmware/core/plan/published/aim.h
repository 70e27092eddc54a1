/* Aiming a figure of one or two turns at the goal's line. Each planner draws its own figures. */
#ifndef CORNU_AIM_H
#define CORNU_AIM_H

#include "plan/published/sketch.h"

#define CORNU_JUNCTIONS 4U /* left or right first, each with two ways to meet */

/* Draw a figure from the pen, to end parallel to the goal. `form` is the planner's own. A figure
 * of two turns changes from one to the other at `heading`. */
typedef void (*cornu_figure)(cornu_sketch *sketch, const void *form, float heading);

typedef struct {
    cornu_figure figure;
    const void *form;
    bool approaches; /* drive straight to the point from which the figure ends at `place` */
    float place;     /* along the goal's line */
} cornu_aim;

/* Where two arcs of opposite curvature meet, and which way each is driven. */
typedef struct {
    float heading;
    int32_t directions[2];
} cornu_junction;

/* One of the junctions of two arcs that lead from the pen to the goal's line, by Gomez-Bravo (9)
 * for a start at any angle. Returns false if arcs of those radii cannot. */
bool cornu_aim_junction(const cornu_sketch *sketch, const cornu_aim *aim, const float radii[2],
                        uint32_t which, cornu_junction *junction);

/* Refine the junction's heading until the figure ends on the goal's line, and offer the result.
 * The pen is left where it was. */
void cornu_aim_two_turns(cornu_sketch *sketch, const cornu_aim *aim, float heading,
                         float surcharge);

/* The same for a figure of one turn, which only the approach can aim. */
void cornu_aim_one_turn(cornu_sketch *sketch, cornu_figure figure, const void *form);

#endif
