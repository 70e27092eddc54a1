/* The obstacle memory: things that the sensors have heard and the map does not have.
 *
 * Such an echo may have come from anywhere on an arc across the cone, so a few points along the arc
 * are kept. A point lasts until some sensor sees through it. The other cones thus narrow the arc
 * down, and what slips out of view beside the car is not forgotten. While a sensor follows one
 * thing, each new arc takes the place of the last.
 */
#ifndef CORNU_OBSTACLE_MEMORY_H
#define CORNU_OBSTACLE_MEMORY_H

#include "sense/echo_arc.h"
#include "sense/echo_track.h"

#define CORNU_MEMORY_ARCS 40U

/* The part of a sensor's cone that is known to be empty. */
typedef struct {
    cornu_point rim; /* the unit vector at its half angle */
    float reach;
} cornu_empty_cone;

/* All zero is empty. Of the arcs, each sensor's latest comes first, at the sensor's number. */
typedef struct {
    cornu_echo_arc arcs[CORNU_MEMORY_ARCS];
    cornu_echo_track tracks[CORNU_MAX_SONARS];
    cornu_empty_cone cones[CORNU_MAX_SONARS];
    cornu_point anchors[CORNU_MAX_SONARS]; /* the middle of a latest arc when it was last kept */
    uint32_t next_sensor;                  /* whose echo is checked against the map */
    uint32_t next_arc;                     /* that is checked against the cones */

    /* Someone has walked out of view beside the car, on the left or the right, and may be there
     * until the car has driven this many metres. */
    float beside[2];
    float walker; /* s for which someone near the car may yet walk into it */

    float strays; /* the share of pings with an echo of nothing, lately */
    float pings;  /* of which that is known */
} cornu_obstacle_memory;

/* Take in this step's pings. With no map, `expected` is NULL and nothing new is remembered. The
 * work of a step is bounded, so an old arc is `updated` only every few steps. */
void cornu_obstacle_memory_update(cornu_obstacle_memory *memory, const cornu_config *config,
                                  const cornu_ranges *ranges, const cornu_odometry *odometry,
                                  const cornu_expected_echoes *expected, float seconds);

/* The car has not moved, but its pose is now `to` instead of `from`. */
void cornu_obstacle_memory_move(cornu_obstacle_memory *memory, cornu_pose from, cornu_pose to);

/* Have every arc checked against the map again, for there is a new one. */
void cornu_obstacle_memory_doubt(cornu_obstacle_memory *memory);

#endif
