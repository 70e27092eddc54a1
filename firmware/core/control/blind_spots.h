/* The stretches of the flanks that no sensor covers, and when the body swings out over them. */
#ifndef CORNU_BLIND_SPOTS_H
#define CORNU_BLIND_SPOTS_H

#include "bus/config.h"
#include "control/course.h"

/* From the rearmost to the foremost x beside which a child could stand unheard. Both are zero for
 * a flank that is covered. */
typedef struct {
    float rear;
    float front;
} cornu_blind_spot;

/* Of the flank on a `side`: +1 left, -1 right. */
cornu_blind_spot cornu_find_blind_spot(const cornu_config *config, float side);

/* The sides, as the bits of a cornu_watch, on which the body sweeps such ground within the next
 * few seconds of a move that has `remaining` metres left. `spots` are the left and the right. */
uint32_t cornu_sides_to_watch(const cornu_blind_spot spots[2], const cornu_course *course,
                              float remaining);

#endif
