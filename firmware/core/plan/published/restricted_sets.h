/* The collision-free manoeuvres of Gomez-Bravo et al. in closed form, section 4.
 *
 * As in the paper, radii are those of the point I: the end of the rear axle on the slot's side.
 * A range is empty if its least exceeds its most, and FLT_MAX stands for no bound.
 */
#ifndef CORNU_RESTRICTED_SETS_H
#define CORNU_RESTRICTED_SETS_H

#include "cornu/geometry.h"

typedef struct {
    float least;
    float most;
} cornu_radii;

/* The car as it would leave the slot. */
typedef struct {
    float width;    /* W */
    float leading;  /* l: from the rear axle to the end that leaves first */
    float trailing; /* b: to the other end */
    float radius;   /* of the middle of the rear axle at full lock */
} cornu_leaving_car;

/* Fig. 8: I of the parked car is the origin, and it leaves along x towards positive y. */
typedef struct {
    cornu_leaving_car car;
    cornu_point corner; /* C, of the obstacle ahead; 0 < y < shift */
    float shift;        /* y_f: where I is to end */
    float wall;         /* H: the far side of the road */
} cornu_parallel_place;

/* Two arcs out of a parallel slot. */
typedef struct {
    float first;   /* R1 */
    float second;  /* R2 */
    float advance; /* s_p, (23): how far ahead of the parked car it ends, and parking begins */
    float swing;   /* Q_y, (24): how far out the leading corner comes */
} cornu_parallel_manoeuvre;

/* The ends of the set for one first radius, Fig. 13. */
typedef struct {
    cornu_parallel_manoeuvre shortest;
    cornu_parallel_manoeuvre least_swing;
} cornu_parallel_extremes;

/* Fig. 14. Distances are across the road, from the line that I follows along it. */
typedef struct {
    cornu_leaving_car car;
    float angle; /* theta_f, within (0, pi) */
    float depth; /* h: how deep the corner B may go */
    float wall;  /* d: to the far side of the road */
} cornu_diagonal_place;

/* C_x must be at least this, (17). */
float cornu_parallel_least_length(const cornu_parallel_place *place);

/* The first arcs that take the leading corner past C, (18). */
cornu_radii cornu_parallel_first_radii(const cornu_parallel_place *place);

/* For a first radius from that range: (20) bounds the second from below, and (19) from above. */
cornu_parallel_extremes cornu_parallel_extremes_of(const cornu_parallel_place *place, float first);

/* The arcs that keep B off the slot's end and Q off the far side of the road, (26). */
cornu_radii cornu_diagonal_radii(const cornu_diagonal_place *place);

#endif
