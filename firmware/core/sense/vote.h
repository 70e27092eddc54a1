/* Two out of three: the steering and the wheels may outvote the gyro.
 *
 * The filter trusts the gyro most, so a bias that moves after zeroing would turn the whole pose.
 * The steering alone cannot overrule it, because on slippery ground or in an uncalibrated car it is
 * the steering that is wrong. The wheels are too coarse to steer by, but can tell which of the two.
 */
#ifndef CORNU_VOTE_H
#define CORNU_VOTE_H

#include "sense/ekf.h"
#include "sense/gyro.h"

/* How far each has lately turned beyond the steering, in radians. */
typedef struct {
    float gyro;
    float wheels;
    float filter;
    float allowance; /* what the steering's own errors can explain */
} cornu_tally;

/* All zero is the initial state. */
typedef struct {
    cornu_tally tally;
    float owed; /* rad of false turn that are still to be taken back */
} cornu_vote;

/* Count one step, of which the filter made `filtered`, and return the turn to use. An outvoted gyro
 * is reset, so is left out until the next halt zeroes it. Its error is taken back gently. */
float cornu_vote_on_turn(cornu_vote *vote, cornu_gyro *gyro, const cornu_ekf_measurements *measured,
                         cornu_motion filtered);

#endif
