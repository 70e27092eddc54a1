/* Correcting pose and slot between moves, as in step 4 of Paromtchik's algorithm.
 *
 * While the car moves, every echo that comes square from a side of the slot feeds a Kalman filter
 * for the errors of the pose and of the slot's length. They are applied only when the car stands.
 */
#ifndef CORNU_CORRECTION_H
#define CORNU_CORRECTION_H

#include "sense/slot.h"

#define CORNU_ERROR_STATES 4U

typedef struct {
    float errors[CORNU_ERROR_STATES]; /* x, y, heading and length, in the slot's frame */
    float covariance[CORNU_ERROR_STATES][CORNU_ERROR_STATES];
} cornu_correction;

void cornu_correction_begin(cornu_correction *correction, const cornu_slot *slot);

/* Take in this step's pings, after `travel` more metres. */
void cornu_correction_update(cornu_correction *correction, const cornu_slot *slot,
                             const cornu_config *config, const cornu_ranges *ranges, float travel);

/* Whether so much has been learnt that the move should not be finished without it. */
bool cornu_correction_is_urgent(const cornu_correction *correction, const cornu_vehicle *vehicle);

/* Move the pose and the slot's faces by what has been learnt since the last call. */
void cornu_correction_apply(cornu_correction *correction, cornu_slot *slot, cornu_pose *pose);

#endif
