#include "sense/pings.h"

#include <string.h>

#define PLACE_STEP 0.005F /* m */
#define RANGE_STEP 0.001F /* m */
#define LONGEST 0x3FFFU   /* of those steps */
#define HEADINGS 1024U
#define HEADING_STEP (CORNU_TWO_PI / (float)HEADINGS)
#define KEPT_FROM_ROAD 368U
#define RING_ON_WAY_IN (CORNU_LOG_PINGS - KEPT_FROM_ROAD)

typedef struct {
    int16_t x;
    int16_t y;
    uint16_t beam; /* from the top: 10 bits of heading, 2 of height, 4 of the sensor's number */
    uint16_t echo; /* 14 bits of range, zero for silence; whether it is aimed, and confirmed */
} entry;

typedef char cornu_log_fits[((sizeof(entry) * CORNU_LOG_PINGS) == CORNU_LOG_BYTES) ? 1 : -1];

static int16_t quantised(float value, float step)
{
    const float steps = cornu_clamp(value / step, -(float)INT16_MAX, (float)INT16_MAX);
    return (int16_t)(steps + (0.49F * cornu_sign(steps)));
}

static size_t offset_of(const cornu_ping_log *log, uint32_t number)
{
    const bool on_way_in = (log->entered > 0U) && (number >= log->entered);
    const uint32_t place =
        on_way_in ? (log->entered + ((number - log->entered) % RING_ON_WAY_IN)) : number;

    return sizeof(entry) * (place % CORNU_LOG_PINGS);
}

void cornu_ping_log_add(cornu_ping_log *log, const cornu_ping *ping)
{
    const cornu_axes frame = cornu_axes_of(log->frame);
    const cornu_point origin = cornu_to_local(frame, ping->place.origin);
    const float angle = cornu_atan2(cornu_cross(frame.axis, ping->place.axis),
                                    cornu_dot(frame.axis, ping->place.axis));
    const uint32_t heading = (uint32_t)quantised(angle + CORNU_TWO_PI, HEADING_STEP) % HEADINGS;
    const uint32_t range =
        (ping->range < CORNU_NO_ECHO) ? (uint32_t)quantised(ping->range, RANGE_STEP) : 0U;
    const entry packed = {
        quantised(origin.x, PLACE_STEP), quantised(origin.y, PLACE_STEP),
        (uint16_t)((heading << 6U) | ((uint32_t)ping->height << 4U) | ping->sensor),
        (uint16_t)((cornu_fewer(range, LONGEST) << 2U) | (ping->aimed ? 2U : 0U) |
                   (ping->confirmed ? 1U : 0U))};

    (void)memcpy(&log->bytes[offset_of(log, log->count)], &packed, sizeof packed);
    log->count++;
}

cornu_pings cornu_pings_of(const cornu_ping_log *log, const cornu_config *config, cornu_view view)
{
    cornu_pings pings = {.log = *log, .sonars = config->sonars};

    if (log->entered == 0U) {
        pings.from_road = cornu_fewer(log->count, CORNU_LOG_PINGS - CORNU_LOG_HEADROOM);
        pings.count = pings.from_road;
    } else {
        pings.from_road = cornu_fewer(log->entered, KEPT_FROM_ROAD);
        pings.count = pings.from_road +
                      cornu_fewer(log->count - log->entered, RING_ON_WAY_IN - CORNU_LOG_HEADROOM);
    }
    cornu_pings_look_from(&pings, view);
    return pings;
}

void cornu_pings_look_from(cornu_pings *pings, cornu_view view)
{
    const cornu_pose in_log = cornu_pose_relative(pings->log.frame, view.pose);

    pings->axes = cornu_axes_of(in_log);
    pings->turn = in_log.heading;
    pings->side = view.side;
}

static entry entry_at(const cornu_pings *pings, uint32_t index)
{
    const cornu_ping_log *log = &pings->log;
    const bool is_kept = (log->entered > 0U) && (index < pings->from_road);
    const uint32_t number = is_kept ? ((log->entered - pings->from_road) + index)
                                    : ((log->count - pings->count) + index);
    entry packed;

    (void)memcpy(&packed, &log->bytes[offset_of(log, number)], sizeof packed);
    return packed;
}

uint32_t cornu_pings_sensor(const cornu_pings *pings, uint32_t index)
{
    return (uint32_t)entry_at(pings, index).beam & 0xFU;
}

cornu_ping cornu_pings_at(const cornu_pings *pings, uint32_t index)
{
    const entry packed = entry_at(pings, index);
    const uint32_t beam = packed.beam;
    const uint32_t heading = beam >> 6U;
    const uint32_t height = (beam >> 4U) & 0x3U;
    const uint32_t range = (uint32_t)packed.echo >> 2U;
    const cornu_point origin = cornu_to_local(
        pings->axes, (cornu_point){PLACE_STEP * (float)packed.x, PLACE_STEP * (float)packed.y});
    const float angle = (HEADING_STEP * (float)heading) - pings->turn;

    return (cornu_ping){{{origin.x, pings->side * origin.y}, cornu_unit(pings->side * angle)},
                        (range > 0U) ? (RANGE_STEP * (float)range) : CORNU_NO_ECHO,
                        beam & 0xFU,
                        (cornu_height)height,
                        (packed.echo & 1U) != 0U,
                        (packed.echo & 2U) != 0U};
}

cornu_point cornu_ping_ray(const cornu_ping *ping, cornu_point rim, cornu_point wanted)
{
    const cornu_point axis = ping->place.axis;

    if (cornu_dot(axis, wanted) >= rim.x) {
        return wanted;
    }
    return cornu_rotate(axis, (cornu_point){rim.x, cornu_sign(cornu_cross(axis, wanted)) * rim.y});
}
