/* What enters the obstacle memory: which echoes prove a thing, and whether that may be someone who
 * walks into the car. */
#ifndef CORNU_SIGHTING_H
#define CORNU_SIGHTING_H

#include "sense/obstacle_memory.h"

/* An echo of a sensor that stood at this place, with the slack that its range needs. */
cornu_echo cornu_echo_at(cornu_axes sensor, const cornu_sonar *sonar, float range,
                         const cornu_ranges *ranges);

/* Call it for each ping that is held against a map, so that the share of strays is known. */
void cornu_sighting_count_ping(cornu_obstacle_memory *memory);

/* Judge a sensor's newest echo. True if it has drawn an arc. */
bool cornu_sighting_check(cornu_obstacle_memory *memory, uint32_t sensor,
                          const cornu_config *config, const cornu_ranges *ranges,
                          const cornu_expected_echoes *expected);

/* A sensor has lost the thing that it followed. If that moved, it is no longer where it was. */
void cornu_sighting_lose(cornu_obstacle_memory *memory, uint32_t sensor, const cornu_config *config,
                         const cornu_sonar_reading *reading);

#endif
