#include "sense/ranges.h"

#include "bus/checksum.h"
#include "sense/clock.h"

#define GROUP_SIZE 4U
#define RAW_NO_ECHO 0U
#define RAW_BLIND 4095U
#define BUS_TIMEOUT 0.065F   /* s: three frames */
#define SENSOR_TIMEOUT 0.27F /* s: three pings of the slowest cycle */
#define AGREEMENT 0.08F      /* m: three standard deviations of a difference of two ranges */
#define CLOSING_RATE 1.3F    /* a slanted surface nears faster than the sensor moves */

void cornu_ranges_receive(cornu_ranges *ranges, const uint8_t data[8], cornu_micros now)
{
    const cornu_sonar_ranges_layout *layout = &cornu_msg_sonar_ranges;
    const cornu_signal *const signals[GROUP_SIZE] = {&layout->first, &layout->second,
                                                     &layout->third, &layout->fourth};
    const uint32_t counter = cornu_signal_read(&layout->counter, data);

    if ((cornu_signal_read(&layout->crc, data) != cornu_own_crc(CORNU_ID_SONAR_RANGES, data)) ||
        (ranges->present && (counter == ranges->counter))) {
        return;
    }
    ranges->present = true;
    ranges->counter = counter;
    ranges->silence = 0.0F;

    const uint32_t first = GROUP_SIZE * cornu_signal_read(&layout->group, data);
    for (uint32_t i = 0U; i < GROUP_SIZE; i++) {
        cornu_sonar_reading *reading = &ranges->sensors[first + i];
        reading->raw = (uint16_t)cornu_signal_read(signals[i], data);
        reading->arrived = true;
        reading->arrival = now;
    }
}

/* One ping proves nothing, for it may be lost or false. `moved` is the way since the one before. */
static void filter_ping(cornu_sonar_reading *reading, float range, float moved)
{
    reading->confirmed = false;
    reading->clear = range;
    for (uint32_t age = CORNU_PINGS_KEPT - 1U; age > 0U; age--) {
        const float older = reading->pings[age - 1U];
        const float closing = CLOSING_RATE * moved * (float)age;

        reading->confirmed =
            reading->confirmed || (cornu_abs(range - older) < (AGREEMENT + closing));
        reading->clear = cornu_min(reading->clear, older - closing);
        reading->pings[age] = older;
    }
    reading->pings[0] = range;
    reading->confirmed = reading->confirmed && (range < CORNU_NO_ECHO);
    if (reading->confirmed) {
        reading->echo = range;
        reading->misses = 0U;
    } else if ((reading->misses < CORNU_PINGS_KEPT) && (reading->echo > 0.0F)) {
        reading->misses++;
    } else {
        reading->echo = CORNU_NO_ECHO;
    }
}

static void take_ping(cornu_sonar_reading *reading, const cornu_sonar *sonar,
                      const cornu_odometry *odometry, cornu_micros now)
{
    const float since = odometry->speed * cornu_seconds_since(reading->arrival, now);
    const cornu_pose mount = {sonar->mount.x - since, sonar->mount.y, sonar->mount.heading};
    const cornu_axes place = cornu_axes_of(cornu_pose_compose(odometry->pose, mount));
    const cornu_point step = cornu_between(reading->place.origin, place.origin);
    const bool heard = (reading->raw != RAW_NO_ECHO) && (reading->raw != RAW_BLIND);

    filter_ping(reading,
                heard ? ((float)reading->raw * cornu_msg_sonar_ranges.first.scale) : CORNU_NO_ECHO,
                cornu_hypot(step.x, step.y));
    reading->place = place;
    reading->silence = 0.0F;
}

void cornu_ranges_update(cornu_ranges *ranges, const cornu_config *config,
                         const cornu_odometry *odometry, cornu_micros now, float seconds,
                         bool needed)
{
    bool silent = ranges->present ? (ranges->silence > BUS_TIMEOUT) : needed;
    bool blind = false;

    for (uint32_t i = 0U; ranges->present && (i < config->sonar_count); i++) {
        cornu_sonar_reading *reading = &ranges->sensors[i];

        reading->silence += seconds;
        reading->fresh = reading->arrived;
        reading->arrived = false;
        if (reading->fresh) {
            take_ping(reading, &config->sonars[i], odometry, now);
        }
        silent = silent || (reading->silence > SENSOR_TIMEOUT);
        blind = blind || (reading->raw == RAW_BLIND);
    }
    ranges->silence += seconds;
    ranges->fault = blind ? CORNU_REASON_SONAR_BLIND : CORNU_REASON_NONE;
    if (silent) {
        ranges->fault = CORNU_REASON_SONAR_TIMEOUT;
    }
}
