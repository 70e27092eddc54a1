/* How fast to go along a move. */
#ifndef CORNU_PACE_H
#define CORNU_PACE_H

#include "control/stopping.h"
#include "control/tracking.h"

/* The limit to show a driver. It falls early enough for the slower segments ahead. */
float cornu_pace_for_driver(const cornu_config *config, const cornu_tracking *tracking,
                            float speed);

/* The speed to ask for, so that the drive is down to its approach speed in good time for a stop
 * `remaining` metres on. */
float cornu_pace_to_stop(const cornu_config *config, float speed, float remaining);

/* The speed to ask of the drive, within the limits ahead and with the stop in view. */
float cornu_pace_for_drive(const cornu_config *config, const cornu_tracking *tracking, float speed,
                           float remaining);

#endif
