#include "sense/echo_arc.h"

#define ALL_POINTS 0x7FU

cornu_echo_arc cornu_arc_of(const cornu_echo *echo, uint32_t sensor)
{
    const float stride = (2.0F * echo->half_angle) / ((float)CORNU_ARC_POINTS - 1.0F);

    return (cornu_echo_arc){.count = (uint8_t)CORNU_ARC_POINTS,
                            .left = (uint8_t)ALL_POINTS,
                            .sensor = (uint8_t)sensor,
                            .range = echo->range,
                            .place = echo->sensor,
                            .stride = cornu_unit(stride)};
}

void cornu_arc_points(const cornu_echo_arc *arc, cornu_point points[CORNU_ARC_POINTS])
{
    cornu_point ray = {arc->range * arc->place.axis.x, arc->range * arc->place.axis.y};
    uint32_t count = 0U;

    for (uint32_t i = 0U; i < (CORNU_ARC_POINTS / 2U); i++) {
        ray = cornu_rotate(ray, (cornu_point){arc->stride.x, -arc->stride.y});
    }
    for (uint32_t bits = arc->left; bits != 0U; bits >>= 1U) {
        if ((bits & 1U) != 0U) {
            points[count] = (cornu_point){arc->place.origin.x + ray.x, arc->place.origin.y + ray.y};
            count++;
        }
        ray = cornu_rotate(ray, arc->stride);
    }
}

void cornu_arc_drop(cornu_echo_arc *arc, cornu_point points[CORNU_ARC_POINTS], uint32_t index)
{
    uint32_t later = arc->left;

    for (uint32_t i = 0U; i < index; i++) {
        later &= later - 1U; /* without its lowest bit */
    }
    arc->left = (uint8_t)((arc->left ^ later) | (later & (later - 1U)));
    arc->count--;
    for (uint32_t i = index; i < arc->count; i++) {
        points[i] = points[i + 1U];
    }
}
