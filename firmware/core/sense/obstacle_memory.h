/* The obstacle memory: things that the sensors hear and the map does not have.
 *
 * Such an echo may have come from anywhere on an arc across the cone. Each sensor keeps a few
 * points along its latest one, and a point lasts until some sensor sees through it. So the other
 * cones narrow the arc down, and what slips out of view beside the car is not forgotten.
 */
#ifndef CORNU_OBSTACLE_MEMORY_H
#define CORNU_OBSTACLE_MEMORY_H

#include "sense/ranges.h"

#define CORNU_ARC_POINTS 7U

typedef struct {
    bool due;          /* an echo is waiting to be checked against the map */
    uint8_t count;     /* of the points that are left */
    uint8_t sightings; /* it was drawn once lately, or 2 for more often */
    uint8_t age;       /* pings since then */
    float expected;    /* the sensor's last echo that the map explains */
    cornu_point points[CORNU_ARC_POINTS];
} cornu_echo_arc;

/* All zero is none. */
typedef struct {
    uint32_t turn; /* the sensor whose echo is checked next */
    cornu_echo_arc arcs[CORNU_MAX_SONARS];
} cornu_obstacle_memory;

/* What the sensors are expected to hear. */
typedef struct {
    const cornu_edge *edges;
    uint32_t count;
    /* A splayed sensor's echo from beyond this is expected too, and so is one that has crept in
     * from there: had it been in the way, a sensor that looks ahead would have heard it. */
    float aside;
} cornu_expected_echoes;

/* Take in this step's pings. Against a large map, some echoes wait for a later step. */
void cornu_obstacle_memory_update(cornu_obstacle_memory *memory, const cornu_config *config,
                                  const cornu_ranges *ranges, bool at_rest,
                                  const cornu_expected_echoes *known);

/* Write edges that join the points, as far as there is `room`. Returns how many. */
uint32_t cornu_obstacle_memory_outline(const cornu_obstacle_memory *memory, cornu_edge *edges,
                                       uint32_t room);

#endif
