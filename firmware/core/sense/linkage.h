/* The steering linkage as the vehicle file gives it. Both angles count from straight ahead. */
#ifndef CORNU_LINKAGE_H
#define CORNU_LINKAGE_H

#include "bus/config.h"

/* Straight lines between the pairs; the end pieces go on. */
static inline float cornu_interpolate(const float *from, const float *to, uint32_t count,
                                      float value)
{
    uint32_t high = 1U;
    while (((high + 1U) < count) && (from[high] < value)) {
        high++;
    }
    const uint32_t low = high - 1U;
    return to[low] + (((value - from[low]) * (to[high] - to[low])) / (from[high] - from[low]));
}

/* The road wheels' angle for the steering wheel's. */
static inline float cornu_road_angle(const cornu_config *config, float wheel_angle)
{
    const cornu_steering_map *map = &config->steering_map;
    return (map->count > 0U)
               ? cornu_interpolate(map->wheel_angles, map->road_angles, map->count, wheel_angle)
               : (wheel_angle / config->steering_ratio);
}

/* The steering wheel's angle for the road wheels'. */
static inline float cornu_wheel_angle(const cornu_config *config, float road_angle)
{
    const cornu_steering_map *map = &config->steering_map;
    return (map->count > 0U)
               ? cornu_interpolate(map->road_angles, map->wheel_angles, map->count, road_angle)
               : (road_angle * config->steering_ratio);
}

#endif
