/* The ultrasonic sensors as the bus tells of them (SonarRanges in cornu.dbc): what each heard,
 * from where, how far that can be believed, and whether they are all in good health. */
#ifndef CORNU_RANGES_H
#define CORNU_RANGES_H

#include "bus/config.h"
#include "bus/messages.h"
#include "geometry/pose.h"
#include "sense/odometry.h"

#define CORNU_NO_ECHO 100.0F /* m: beyond any sensor's range */
#define CORNU_PINGS_KEPT 3U

/* One sensor's latest pings. */
typedef struct {
    cornu_axes place;              /* of the sensor at the newest */
    float pings[CORNU_PINGS_KEPT]; /* the newest first */
    float echo;                    /* the latest that a second ping confirmed, or none */
    float clear;                   /* m within which none of the pings heard anything */
    bool fresh;                    /* the newest came in this step */
    bool confirmed;                /* the newest is `echo` */

    bool arrived;
    uint8_t misses; /* pings since the last that was confirmed */
    uint16_t raw;
    cornu_micros arrival;
    float silence; /* s */
} cornu_sonar_reading;

/* All zero is a bus on which no sensor has been heard. */
typedef struct {
    bool present;
    uint32_t counter;
    float silence;      /* s since any frame */
    cornu_reason fault; /* none, sonar-timeout or sonar-blind */
    cornu_sonar_reading sensors[CORNU_MAX_SONARS];
} cornu_ranges;

/* Whether a sensor looks to one side, and not along the car. */
static inline bool cornu_sonar_is_splayed(const cornu_sonar *sonar)
{
    return cornu_abs(cornu_sin(sonar->mount.heading)) > 0.3F;
}

void cornu_ranges_receive(cornu_ranges *ranges, const uint8_t data[8], cornu_micros now);

/* Place the pings that have arrived since the last step, and judge the sensors' health. Sensors
 * that were never heard are at fault only if they are `needed`. */
void cornu_ranges_update(cornu_ranges *ranges, const cornu_config *config,
                         const cornu_odometry *odometry, cornu_micros now, float seconds,
                         bool needed);

#endif
