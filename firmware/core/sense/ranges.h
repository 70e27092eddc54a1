/* The ultrasonic sensors as the bus tells of them: what each heard, from where, how far that can be
 * believed, and whether they are all in good health. Where the car reports the air's temperature,
 * every range here is corrected for it; otherwise all may be off by up to 7% together. */
#ifndef CORNU_RANGES_H
#define CORNU_RANGES_H

#include "bus/config.h"
#include "bus/messages.h"
#include "geometry/pose.h"
#include "sense/odometry.h"

#define CORNU_NO_ECHO 100.0F /* m: beyond any sensor's range */
#define CORNU_PINGS_KEPT 3U
#define CORNU_SONAR_GROUP_SIZE 4U

/* Of what a sensor hears first. Only second echoes tell it, and only within 2.5 m. */
typedef enum {
    CORNU_HEIGHT_UNKNOWN,
    CORNU_HEIGHT_LOW, /* six echoes in a row from this surface came alone */
    CORNU_HEIGHT_HIGH /* a second followed this one closely; a kerb does that once in thirty */
} cornu_height;

/* One sensor's latest pings. A range that was not heard is CORNU_NO_ECHO. */
typedef struct {
    cornu_axes place;              /* of the sensor at the newest */
    float pings[CORNU_PINGS_KEPT]; /* the newest first */
    float echo;                    /* the latest that a second ping confirmed */
    float clear;                   /* m within which none of the pings heard anything */

    /* Of the newest ping, where the car reports them. */
    float cross[2]; /* half the way of its sound to the sensor numbered before it, and after it */
    float second;   /* the next echo: of a tall thing's foot, or of what stands behind a kerb */
    uint8_t height; /* a cornu_height */

    bool fresh;     /* the newest came in this step */
    bool confirmed; /* the newest is `echo` */
    uint8_t misses; /* pings since the last that was confirmed */
    uint8_t lone;   /* echoes in a row that no second followed */
    bool blind;
    bool missed;       /* its own signal has failed the checks on inputs */
    bool arrived;      /* a ping is waiting for the next step */
    bool tells_second; /* and the unit has said whether a second echo followed */
    float reported;    /* its range */
    cornu_micros arrival;
    float silence;  /* s */
    float interval; /* s between the last two pings */
} cornu_sonar_reading;

/* Cross or second echoes, which wait for the SonarRanges of their pings. */
typedef struct {
    bool waiting;
    uint8_t counter;
    uint8_t group;
    uint16_t raws[CORNU_SONAR_GROUP_SIZE];
} cornu_further_echoes;

/* All zero is a bus on which no sensor has been heard. */
typedef struct {
    bool present;
    bool bound;    /* they come in the car's own signals, and SonarRanges is passed over */
    bool tempered; /* the air's temperature is known */
    uint32_t counter;
    float sound_error;  /* the share by which sound is faster than the unit assumes */
    float silence;      /* s since any frame */
    float spacing;      /* s between frames, lately */
    cornu_reason fault; /* none, sonar-timeout or sonar-blind */
    cornu_further_echoes crosses[2];
    cornu_further_echoes seconds;
    cornu_sonar_reading sensors[CORNU_MAX_SONARS];
} cornu_ranges;

/* Whether a sensor looks to one side, and not along the car. */
static inline bool cornu_sonar_is_splayed(const cornu_sonar *sonar)
{
    return cornu_abs(cornu_sin(sonar->mount.heading)) > 0.3F;
}

/* Take a frame of SonarRanges. */
void cornu_ranges_receive(cornu_ranges *ranges, const uint8_t data[8], cornu_micros now);

/* Take one of SonarCrossEchoes or SonarSecondEchoes, given by its id in cornu.dbc. */
void cornu_ranges_receive_further(cornu_ranges *ranges, uint32_t id, const uint8_t data[8]);

/* Take what the car's own messages tell. Call it every step, before cornu_ranges_update. */
void cornu_ranges_take_inputs(cornu_ranges *ranges, const cornu_config *config,
                              const cornu_inputs *inputs);

/* Place the pings that have arrived since the last step, and judge the sensors' health. Sensors
 * that were never heard are at fault only if they are `needed`. */
void cornu_ranges_update(cornu_ranges *ranges, const cornu_config *config,
                         const cornu_odometry *odometry, cornu_micros now, float seconds,
                         bool needed);

/* Where the newest echo of a sensor came from, by its cross echo; false if none fits it. The range
 * is as good as ever, but across the beam the place scatters by about a tenth of the range. */
bool cornu_ranges_locate(const cornu_ranges *ranges, const cornu_config *config, uint32_t sensor,
                         cornu_point *source);

#endif
