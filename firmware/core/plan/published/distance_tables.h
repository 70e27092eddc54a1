/* Looking up how far the car must drive to touch an obstacle: the shortest-feasible-path distance
 * of Mueller et al., IV-A. cornu.two_step_tables makes the tables.
 *
 * Four little-endian 32-bit numbers come first: the magic, the version, and a cell's size and an
 * entry's unit in micrometres. Then there is one byte for each entry:
 *     the line        [heading from -pi/2 to pi/2][y from 0]
 *     the half line   [heading from 0][y from 0][x from -CELLS]
 * The obstacle lies along the x axis, and the half line ends at the origin, coming from below.
 */
#ifndef CORNU_DISTANCE_TABLES_H
#define CORNU_DISTANCE_TABLES_H

#include <stdbool.h>
#include <stddef.h>

#include "cornu/geometry.h"

#define CORNU_TABLES_MAGIC 0x50465343U /* "CSFP" */
#define CORNU_TABLES_VERSION 1U
#define CORNU_TABLES_CELLS 80U     /* from the origin to the table's border */
#define CORNU_TABLES_HEADINGS 180U /* in a full turn, (55) */

typedef struct {
    const uint8_t *line;
    const uint8_t *half_line;
    float cell; /* m */
    float unit; /* m */
} cornu_distance_tables;

/* Returns false unless the bytes are tables of this version. They are not copied. */
bool cornu_tables_open(cornu_distance_tables *tables, const void *bytes, size_t count);

/* The car's pose is in the obstacle's frame. Entries are interpolated, and end at 255 units. */
float cornu_distance_to_line(const cornu_distance_tables *tables, cornu_pose pose);
float cornu_distance_to_half_line(const cornu_distance_tables *tables, cornu_pose pose);

#endif
