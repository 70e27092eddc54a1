/* A beam search over short moves in a slot, with one level for each move.
 *
 * Moves run to contact and steer as fast as the car can: towards the wanted side, away from it, and
 * towards it again. Of all that a level reaches, it keeps the waypoint that has come farthest
 * sideways for each direction, heading and position of the wheels. So a level costs the same
 * however tight the slot is.
 */
#ifndef CORNU_BEAM_H
#define CORNU_BEAM_H

#include "plan/route.h"

#define CORNU_BEAM_PLACES 41U /* kept for each direction */
#define CORNU_BEAM_LEVELS 60U

typedef struct {
    cornu_waypoint waypoint;
    float entry;      /* the curvature at moving off */
    float lengths[3]; /* of the move's legs */
    uint32_t parent;  /* a root has no moves, and none */
} cornu_beam_step;

/* The steps that a beam has kept. */
typedef struct {
    cornu_beam_step *steps;
    uint32_t count;
    float side; /* +1 to gain to the left, -1 to the right */
} cornu_trail;

typedef struct {
    cornu_task *task;
    cornu_trail trail;
    uint32_t capacity;
    float longest; /* m for one move */
    /* Set one of these two. Inward, progress is towards the goal, and each move tries a final move.
     * Outward, it is away from the root and past a corner, given with the wanted side positive. */
    cornu_route *inward;
    cornu_point corner;
    cornu_axes axes; /* of the root */
    float heading;
    uint32_t farthest_roots[2]; /* the rearmost and the foremost */
    cornu_beam_step *kept;
    float scores[CORNU_BEAM_PLACES];
    float records[2]; /* the farthest that the rear axle and the nose have come */
    uint32_t record_moves;
} cornu_beam;

/* Root a beam at one end. It borrows all that is left of the task's arena, and keeps its trail at
 * the bottom. Returns false, with the failure noted, if that is too little. */
bool cornu_beam_begin(cornu_beam *beam, cornu_task *task, uint32_t end, float side, float longest);

/* Try the moves in one direction from the steps `first` to before `last`. For an outward beam in
 * reverse, returns the one with the best chance of driving out, if any. */
const cornu_beam_step *cornu_beam_try(cornu_beam *beam, uint32_t first, uint32_t last,
                                      int32_t direction);

/* Add the best of the moves just tried to the trail, that one first. Refine them if they are to be
 * driven on from. */
void cornu_beam_keep(cornu_beam *beam, bool refined);

/* Whether a further level, which would make this many moves, is worth trying. */
bool cornu_beam_may_go_on(cornu_beam *beam, uint32_t moves);

/* Prepend the legs that lead to a step, and return the x of its root. */
float cornu_trail_retrace(const cornu_task *task, const cornu_trail *trail,
                          const cornu_beam_step *step, uint32_t end, cornu_route *route);

#endif
