/* A final move: one that ends anywhere inside the goal's tolerance.
 *
 * A connection must meet one exact pose, which a short move in a tight slot rarely can. A final
 * move only has to straighten up on the goal's line. That is what finishes a manoeuvre that has
 * drifted.
 */
#ifndef CORNU_FINAL_MOVE_H
#define CORNU_FINAL_MOVE_H

#include "plan/connection.h"

typedef enum {
    CORNU_FINAL_MOVE_ONE_TURN, /* as wide as it takes */
    CORNU_FINAL_MOVE_TWO_TURNS
} cornu_final_move_shape;

typedef struct {
    cornu_final_move_shape shape;
    int32_t direction;
    float ease;
    float along;  /* drive on to here, if it still lies ahead */
    float across; /* where to end */
    bool standstill;
} cornu_final_move;

/* The best free final move from a waypoint, if it beats `best`, which then becomes its rank. */
bool cornu_final_move_find(cornu_task *task, const cornu_waypoint *from, cornu_rank *best,
                           cornu_final_move *final_move);

/* A final move's legs and the rank of the whole path. Obstacles are not looked at. Returns false if
 * it does not end inside the tolerance. */
bool cornu_final_move_fit(cornu_task *task, const cornu_waypoint *from,
                          const cornu_final_move *final_move, cornu_closure *closure,
                          cornu_rank *rank);

#endif
