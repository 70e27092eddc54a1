/* Landings: a last move that ends anywhere inside the goal's tolerance.
 *
 * A bridge must meet one exact pose, which a short move in a tight slot rarely can. A landing only
 * has to straighten up on the goal's line. That is what finishes a manoeuvre that has drifted.
 */
#ifndef CORNU_LANDING_H
#define CORNU_LANDING_H

#include "plan/bridge.h"

typedef enum {
    CORNU_LANDING_ONE_TURN, /* as wide as it takes */
    CORNU_LANDING_TWO_TURNS
} cornu_landing_shape;

typedef struct {
    cornu_landing_shape shape;
    int32_t direction;
    float ease;
    float along;  /* drive on to here, if it still lies ahead */
    float across; /* where to end */
    bool standstill;
} cornu_landing;

/* The best free landing from a stance, if it beats `best`, which then becomes its rank. */
bool cornu_landing_find(cornu_task *task, const cornu_stance *from, cornu_rank *best,
                        cornu_landing *landing);

/* A landing's legs and the rank of the whole path. Obstacles are not looked at. Returns false if it
 * does not end inside the tolerance. */
bool cornu_landing_fit(cornu_task *task, const cornu_stance *from, const cornu_landing *landing,
                       cornu_closure *closure, cornu_rank *rank);

#endif
