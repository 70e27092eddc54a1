#include "control/stopping.h"

#include "sense/scale.h"

#define APPROACH_SPEED 0.26F /* m/s: wheel speeds still read, and a stop takes 4 cm */
#define BUS_DELAY 0.02F      /* s from a wheel to the brake's request */
#define START_SECONDS 0.15F  /* from the drive's first push to the second pulse */
#define MEAN_SPEED 0.65F     /* of the first, while the brake takes hold */

/* Standard deviations. */
#define LAG_ERROR 0.02F      /* s */
#define DEAD_TIME_ERROR 0.3F /* of the dead time */
#define START_ERROR 0.12F    /* s */
#define STOP_ERROR 0.04F     /* s */

static float lag_of(const cornu_drive *drive)
{
    return cornu_min(drive->delay, CORNU_DRIVE_LAG);
}

/* The pressure builds up as 1 - exp(-t / lag). The time to rest is the start of a series in
 * `effort`, and the mean speed meanwhile is nearly two thirds of the first. */
static float braking_distance(const cornu_drive *drive, float speed, float pull)
{
    const float lag = lag_of(drive);
    const float braking = cornu_max(drive->braking - pull, 0.25F * drive->braking);
    const float effort = speed / (braking * lag);
    const float gentle = MEAN_SPEED * speed * lag * (sqrtf(2.0F * effort) + (0.35F * effort));

    return cornu_max(
        gentle, speed * (((0.5F * speed) / braking) + cornu_min(0.5F * effort * lag, 0.9F * lag)));
}

float cornu_stopping_distance(const cornu_drive *drive, float speed, float pull)
{
    return (speed * (cornu_dead_time(drive) + BUS_DELAY)) + braking_distance(drive, speed, pull);
}

float cornu_approach_speed(const cornu_config *config)
{
    const float usual =
        cornu_max(cornu_scaled(&config->vehicle, APPROACH_SPEED), 0.25F * APPROACH_SPEED);
    return cornu_max(cornu_min(usual, 0.5F * config->vehicle.max_speed), config->drive.creep_speed);
}

float cornu_least_speed(const cornu_drive *drive, float pull)
{
    return cornu_max(drive->creep_speed, CORNU_FREE_ROLL * pull);
}

/* By the time that the car is seen to move, this much can no longer be called off. */
float cornu_shortest_move(const cornu_config *config, float pull)
{
    const cornu_drive *drive = &config->drive;
    const float speed = cornu_max(cornu_approach_speed(config), CORNU_FREE_ROLL * pull);
    const bool is_nimble = (cornu_least_speed(drive, pull) < (0.5F * speed)) &&
                           (drive->creep_speed == 0.0F) && (cornu_dead_time(drive) == 0.0F);

    return is_nimble ? 0.0F
                     : ((speed * START_SECONDS) + cornu_stopping_distance(drive, speed, pull));
}

static float information_on(const cornu_drive *drive, const cornu_drive_lessons *lessons)
{
    const float error = LAG_ERROR + (DEAD_TIME_ERROR * cornu_dead_time(drive));
    return lessons->information + (1.0F / (error * error));
}

float cornu_delay_error(const cornu_drive *drive, const cornu_drive_lessons *lessons)
{
    return 1.0F / sqrtf(information_on(drive, lessons));
}

float cornu_overrun(const cornu_drive *drive, const cornu_drive_lessons *lessons, float speed,
                    float wanted, float released, float pull)
{
    const float lag = lag_of(drive);
    /* While the delay is unsure, stopping short is the lesser evil. */
    const float delay = cornu_dead_time(drive) + BUS_DELAY + lessons->extra_delay +
                        cornu_max(cornu_delay_error(drive, lessons) - (2.0F * LAG_ERROR), 0.0F);
    /* Downhill the car rolls freely at first, and the drive then takes back what it has gained. */
    const bool rolls_freely =
        (pull > 0.0F) && (released < (drive->delay + (2.0F * CORNU_FREE_ROLL)));
    const float cruise = cornu_max(wanted, drive->creep_speed);
    const float gained =
        cornu_max(cornu_max(speed, rolls_freely ? (CORNU_FREE_ROLL * pull) : 0.0F) - cruise, 0.0F);
    const float making_for =
        cruise + (rolls_freely ? ((gained * 2.0F * lag) / ((2.0F * lag) + delay)) : gained);
    const float under_way = cornu_min(delay, cornu_max(released - (0.6F * lag), 0.0F));
    const float reached = making_for * cornu_min((0.7F * released) / lag, 1.0F);

    return (making_for * under_way) +
           braking_distance(drive, cornu_clamp(speed, reached, making_for), pull);
}

static void learn(const cornu_drive *drive, cornu_drive_lessons *lessons, float surprise,
                  float error)
{
    const float weight = 1.0F / (error * error);
    const float most = 3.0F * (cornu_delay_error(drive, lessons) + error);

    lessons->information =
        cornu_min(lessons->information, 4.0F / (STOP_ERROR * STOP_ERROR)) + weight;
    lessons->extra_delay +=
        (cornu_clamp(surprise, -most, most) * weight) / information_on(drive, lessons);
}

void cornu_learn_start(const cornu_drive *drive, cornu_drive_lessons *lessons, float seconds)
{
    if (lessons->information == 0.0F) { /* later starts would only repeat its error */
        learn(drive, lessons, seconds - START_SECONDS - cornu_dead_time(drive), START_ERROR);
    }
}

/* Something may have been in the way, so a short stop teaches less than a long one. */
static float least_surprise(const cornu_drive *drive, const cornu_drive_lessons *lessons)
{
    return -(1.5F * STOP_ERROR) -
           (0.3F * cornu_max(cornu_dead_time(drive) + lessons->extra_delay, 0.0F));
}

void cornu_learn_stop(const cornu_drive *drive, cornu_drive_lessons *lessons, float speed,
                      float beyond)
{
    const float caution = cornu_max(cornu_delay_error(drive, lessons) - (2.0F * LAG_ERROR), 0.0F);

    learn(drive, lessons, cornu_max((beyond / speed) + caution, least_surprise(drive, lessons)),
          STOP_ERROR);
}

void cornu_learn_stop_time(const cornu_drive *drive, cornu_drive_lessons *lessons, float speed,
                           float pull, float seconds, float pulse_gap)
{
    const float braking = braking_distance(drive, speed, pull) / (MEAN_SPEED * speed);
    const float unseen = sqrtf((2.0F * pulse_gap) / drive->braking); /* after the last pulse */
    const float delay = cornu_dead_time(drive) + BUS_DELAY + lessons->extra_delay;

    learn(drive, lessons,
          cornu_max((seconds + unseen) - braking - delay, least_surprise(drive, lessons)),
          STOP_ERROR + unseen);
}
