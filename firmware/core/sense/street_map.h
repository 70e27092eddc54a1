/* The local map that grows while the car drives past a row: points on the row's surfaces, and the
 * nearest things across the road. Both are rings, so the map reaches about 20 m back. */
#ifndef CORNU_STREET_MAP_H
#define CORNU_STREET_MAP_H

#include "sense/pings.h"
#include "sense/ranges.h"

#define CORNU_MAP_POINTS 448U
#define CORNU_MAP_HEADROOM 32U /* points that may be added while a view is being read */
#define CORNU_MAP_REACH 150.0F /* m from the origin */
#define CORNU_FAR_POINTS 20U
#define CORNU_ROW_SENSORS 2U

typedef struct {
    int16_t x; /* in steps of 5 mm */
    int16_t y;
} cornu_map_point;

/* The nearest echo from across the road in each metre of it. */
typedef struct {
    uint32_t count;
    cornu_point points[CORNU_FAR_POINTS];
} cornu_far_side;

typedef struct {
    uint32_t row_sensors[CORNU_ROW_SENSORS]; /* the foremost and the rearmost that face the row */
    uint32_t far_sensor;
    cornu_pings histories[CORNU_ROW_SENSORS];
    cornu_point seen_to; /* where the foremost was at its last ping that has been mapped */
    uint32_t count;      /* of all points ever added */
    cornu_map_point points[CORNU_MAP_POINTS];

    cornu_far_side far;
    cornu_point far_mark; /* where the sensor was as the newest metre began */
    float far_range;
} cornu_street_map;

/* The foremost or rearmost sensor that looks to a `side` (+1 left, -1 right). CORNU_MAX_SONARS if
 * there is none. */
uint32_t cornu_side_sensor(const cornu_config *config, float side, bool foremost);

/* Begin an empty map of the row on that side, which must have a sensor. */
void cornu_street_map_begin(cornu_street_map *map, const cornu_config *config, float side,
                            cornu_pose car);

/* Take in this step's pings. */
void cornu_street_map_update(cornu_street_map *map, const cornu_config *config,
                             const cornu_ranges *ranges);

/* The point that was added when `count` was `number`. */
cornu_point cornu_street_map_point(const cornu_street_map *map, uint32_t number);

#endif
