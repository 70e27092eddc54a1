/* What is heard while the car drives past a row and into a slot: a log of pings, which reaches
 * about 20 m back, and the nearest things across the road. */
#ifndef CORNU_STREET_MAP_H
#define CORNU_STREET_MAP_H

#include "sense/pings.h"

#define CORNU_FAR_POINTS 20U

/* The nearest echo from across the road in each metre of it. */
typedef struct {
    uint32_t count;
    cornu_point points[CORNU_FAR_POINTS];
} cornu_far_side;

typedef struct {
    uint32_t front_sensor; /* the foremost that faces the row */
    uint32_t far_sensor;
    uint32_t abeam;     /* a bit for each sensor that faces the row... */
    uint32_t oblique;   /* ...and for each other one that is turned towards it */
    bool wants_corners; /* the row is angled, and no echo from abeam is to be spared */
    cornu_ping_log log;
    cornu_point logged_at[CORNU_MAX_SONARS];
    uint32_t echoes; /* counts the confirmed ones from abeam */

    cornu_far_side far;
    cornu_point far_mark; /* where the sensor was as the newest metre began */
    float far_range;
} cornu_street_map;

/* The foremost or rearmost sensor that looks to a `side` (+1 left, -1 right). CORNU_MAX_SONARS if
 * there is none. */
uint32_t cornu_side_sensor(const cornu_config *config, float side, bool foremost);

/* Begin an empty map of the row on that side, which must have a sensor. The log is kept in
 * `bytes`, of which there are CORNU_LOG_BYTES. */
void cornu_street_map_begin(cornu_street_map *map, const cornu_config *config, float side,
                            void *bytes);

/* Take in this step's pings: from the road those that are turned to the row, and on the way into a
 * slot every echo. */
void cornu_street_map_update(cornu_street_map *map, const cornu_config *config,
                             const cornu_ranges *ranges);

static inline bool cornu_has_sensor(uint32_t sensors, uint32_t sensor)
{
    return ((sensors >> sensor) & 1U) != 0U;
}

#endif
