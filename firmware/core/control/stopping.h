/* How the drive starts and stops, so that the brake goes on at the right moment.
 *
 * A request waits out a dead time, and then the speed or the brake's pressure follows it with a
 * lag. The vehicle file gives their sum. Each start and each stop tells by how much that is off.
 */
#ifndef CORNU_STOPPING_H
#define CORNU_STOPPING_H

#include "bus/config.h"

#define CORNU_DRIVE_LAG 0.25F /* s: of a delay, so much at most is lag, and the rest dead time */
#define CORNU_FREE_ROLL 0.3F  /* s from releasing the brake to drive torque, on a slope */
#define CORNU_ROLLBACK_PER_PULL 0.085F /* m that this costs for each m/s^2 of gravity */

/* All zero is the drive of the vehicle file. */
typedef struct {
    float extra_delay; /* s */
    float information; /* 1/s^2 that have been gathered on it */
} cornu_drive_lessons;

static inline float cornu_dead_time(const cornu_drive *drive)
{
    return (drive->delay > CORNU_DRIVE_LAG) ? (drive->delay - CORNU_DRIVE_LAG) : 0.0F;
}

/* Metres from a brake request to rest. `pull` is gravity's, in m/s^2 the way the car goes. */
float cornu_stopping_distance(const cornu_drive *drive, float speed, float pull);

/* The speed at which the car comes up to each stop. */
float cornu_approach_speed(const cornu_config *config);

/* The speed that the car reaches once its brake is off, however little is asked for. */
float cornu_least_speed(const cornu_drive *drive, float pull);

/* The shortest move that the drive makes dependably; zero if it can make any. */
float cornu_shortest_move(const cornu_config *config, float pull);

/* The standard deviation of the drive's delay, in seconds. */
float cornu_delay_error(const cornu_drive *drive, const cornu_drive_lessons *lessons);

/* How far the car would still go if the brake were asked for now. It has been asked for `wanted`
 * m/s since `released` seconds, which may not show in its `speed` yet. */
float cornu_overrun(const cornu_drive *drive, const cornu_drive_lessons *lessons, float speed,
                    float wanted, float released, float pull);

/* The car was seen to move so many seconds after the brake was released. */
void cornu_learn_start(const cornu_drive *drive, cornu_drive_lessons *lessons, float seconds);

/* Braked from a steady `speed`, the car went `beyond` metres further than foreseen. */
void cornu_learn_stop(const cornu_drive *drive, cornu_drive_lessons *lessons, float speed,
                      float beyond);

/* From a speed that was still changing, the time tells more than the distance: the last pulse came
 * `seconds` after the brake was asked for. Pulses come every `pulse_gap` metres. */
void cornu_learn_stop_time(const cornu_drive *drive, cornu_drive_lessons *lessons, float speed,
                           float pull, float seconds, float pulse_gap);

#endif
