#include "plan/published/distance_tables.h"

#include "geometry/maths.h"

#define TABLE_HEADER_BYTES 16U
#define ROWS (CORNU_TABLES_CELLS + 1U)
#define COLUMNS ((2U * CORNU_TABLES_CELLS) + 1U)
#define LINE_HEADINGS ((CORNU_TABLES_HEADINGS / 2U) + 1U)
#define LINE_BYTES (LINE_HEADINGS * ROWS)
#define HALF_LINE_BYTES (CORNU_TABLES_HEADINGS * ROWS * COLUMNS)
#define HEADING_STEP (CORNU_TWO_PI / (float)CORNU_TABLES_HEADINGS)
#define MICROMETRE 1.0e-6F

/* A place between one entry and the next. */
typedef struct {
    uint32_t index;
    float share;
} between;

static uint32_t word_at(const uint8_t *bytes, uint32_t index)
{
    const uint8_t *word = &bytes[4U * index];
    return (uint32_t)word[0] | ((uint32_t)word[1] << 8U) | ((uint32_t)word[2] << 16U) |
           ((uint32_t)word[3] << 24U);
}

bool cornu_tables_open(cornu_distance_tables *tables, const void *bytes, size_t count)
{
    const uint8_t *data = bytes;
    if ((data == NULL) || (count != (TABLE_HEADER_BYTES + LINE_BYTES + HALF_LINE_BYTES))) {
        return false;
    }
    *tables = (cornu_distance_tables){
        &data[TABLE_HEADER_BYTES], &data[TABLE_HEADER_BYTES + LINE_BYTES],
        MICROMETRE * (float)word_at(data, 2U), MICROMETRE * (float)word_at(data, 3U)};
    return (word_at(data, 0U) == CORNU_TABLES_MAGIC) &&
           (word_at(data, 1U) == CORNU_TABLES_VERSION) && (tables->cell > 0.0F) &&
           (tables->unit > 0.0F);
}

static between locate(float place, uint32_t entries)
{
    const float within = cornu_clamp(place, 0.0F, (float)entries - 1.001F);
    const uint32_t index = (uint32_t)within;
    return (between){index, within - (float)index};
}

static float blend(float first, float second, float share)
{
    return first + (share * (second - first));
}

static float in_plane(const uint8_t *plane, uint32_t columns, between row, between column)
{
    const uint8_t *near = &plane[(row.index * columns) + column.index];
    return blend(blend((float)near[0], (float)near[1], column.share),
                 blend((float)near[columns], (float)near[columns + 1U], column.share), row.share);
}

/* The heading of the car's mirror image on the side of positive y, (33) and (34). */
static float heading_above(cornu_pose pose)
{
    return cornu_wrap(cornu_sign(pose.y) * pose.heading);
}

float cornu_distance_to_line(const cornu_distance_tables *tables, cornu_pose pose)
{
    const float heading = heading_above(pose);
    const float forward = (cornu_abs(heading) > CORNU_HALF_PI)
                              ? ((cornu_sign(heading) * CORNU_PI) - heading) /* (32) */
                              : heading;
    return tables->unit * in_plane(tables->line, ROWS,
                                   locate((forward + CORNU_HALF_PI) / HEADING_STEP, LINE_HEADINGS),
                                   locate(cornu_abs(pose.y) / tables->cell, ROWS));
}

float cornu_distance_to_half_line(const cornu_distance_tables *tables, cornu_pose pose)
{
    const float x = (pose.x / tables->cell) + (float)CORNU_TABLES_CELLS;
    if (x < 0.0F) {
        return cornu_distance_to_line(tables, pose); /* (35) */
    }
    const float steps = heading_above(pose) / HEADING_STEP;
    const between heading = locate((steps < 0.0F) ? (steps + (float)CORNU_TABLES_HEADINGS) : steps,
                                   CORNU_TABLES_HEADINGS + 1U);
    const between row = locate(cornu_abs(pose.y) / tables->cell, ROWS);
    const between column = locate(x, COLUMNS);
    const uint32_t next = (heading.index + 1U) % CORNU_TABLES_HEADINGS;
    return tables->unit *
           blend(in_plane(&tables->half_line[heading.index * ROWS * COLUMNS], COLUMNS, row, column),
                 in_plane(&tables->half_line[next * ROWS * COLUMNS], COLUMNS, row, column),
                 heading.share);
}
