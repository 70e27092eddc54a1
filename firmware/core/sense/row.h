/* The row of parked cars: the line that it stands along, and the gaps in it. */
#ifndef CORNU_ROW_H
#define CORNU_ROW_H

#include "sense/cloud.h"

#define CORNU_SAME_POINT 0.001F /* m */

/* The line that rests against the row from the road. */
typedef struct {
    bool known; /* else `line` only holds the way that the car set out */
    cornu_pose line;
} cornu_row;

/* A stretch of the row with nothing in it, from x = `rear` to `front`. An end that has no
 * neighbour is merely as far as the sensors have looked. */
typedef struct {
    float rear;
    float front;
    bool has_rear;
    bool has_front;
} cornu_row_gap;

/* How deep behind the line a thing still belongs to the row, and not to the back of a slot. */
static inline float cornu_row_depth(const cornu_vehicle *vehicle)
{
    return 0.75F * vehicle->width;
}

/* In an angled row, that takes in the deeper corner of each car's end. */
static inline float cornu_row_depth_for(const cornu_vehicle *vehicle, cornu_slot_kind kind)
{
    return (kind == CORNU_SLOT_KIND_ANGLED) ? vehicle->width : cornu_row_depth(vehicle);
}

/* Improve the line. The cloud comes in the frame of the car's position and the line's heading,
 * and leaves in the frame of the line, with its origin abreast of the car. */
void cornu_row_fit(cornu_row *row, cornu_cloud *cloud, const cornu_vehicle *vehicle,
                   cornu_slot_kind kind);

/* The first gap between x = `from` and `to` that is longer than `least`, or else the open end. */
cornu_row_gap cornu_row_first_gap(const cornu_cloud *cloud, float depth, float from, float to,
                                  float least);

#endif
