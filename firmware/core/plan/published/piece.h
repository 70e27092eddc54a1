/* The drivable pieces between two poses that the two-step planner chooses from, each under the
 * adaptive speed limit of Mueller et al., IV-D. Obstacles are not looked at. */
#ifndef CORNU_PIECE_H
#define CORNU_PIECE_H

#include "plan/leg.h"

typedef enum {
    CORNU_PIECE_ADAPTED,     /* Steer_cc, with the clothoids that the speed limit allows */
    CORNU_PIECE_SHARPEST,    /* Steer_cc at the lowest speed, (51) */
    CORNU_PIECE_ARCS,        /* Reeds and Shepp's path, where (49) falls below (51) */
    CORNU_PIECE_END_AT_LOCK, /* the sharpest, but with no last clothoid before a halt */
    CORNU_PIECE_ONE_TURN,    /* between two poses that one turn happens to join */
    CORNU_PIECE_KINDS
} cornu_piece_kind;

typedef struct {
    cornu_pose from;
    cornu_pose to;
    float curvature; /* at `from`; it is taken out on the move */
    bool standstill; /* whether the car may steer at a halt */
    float distance;  /* d_SFP between the poses */
} cornu_piece_ends;

cornu_piece_ends cornu_piece_ends_of(const cornu_task *task, cornu_pose from, cornu_pose to,
                                     bool standstill);

/* Replace `path` by the piece. Returns false if there is none of that kind. */
bool cornu_piece_steer(const cornu_task *task, const cornu_piece_ends *ends, cornu_piece_kind kind,
                       cornu_path *path);

/* Replace `path` by the tightest turn through an angle, between straight wheels or halts. */
void cornu_piece_turn(const cornu_task *task, cornu_pose from, int32_t direction, float angle,
                      bool standstill, cornu_path *path);

#endif
