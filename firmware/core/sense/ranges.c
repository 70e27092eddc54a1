#include "sense/ranges.h"

#include "bus/checksum.h"
#include "sense/clock.h"
#include "sense/cone.h"

#define RAW_NO_ECHO 0U
#define RAW_BLIND 4095U
#define BUS_TIMEOUT 0.065F    /* s: three frames of the quickest unit */
#define LATE_FRAMES 2.2F      /* of a slower one, which may then lose a frame too */
#define SLOWEST_FRAMES 0.045F /* s apart: three groups in 130 ms */
#define SENSOR_TIMEOUT 0.28F  /* s: two pings of the slowest cycle */
#define REPEATED 0.0005F      /* m */
#define ON_TIME 0.95F         /* of a period */
#define AGREEMENT 0.08F       /* m: three standard deviations of a difference of two ranges */
#define CLOSING_RATE 1.3F     /* a slanted surface nears faster than the sensor moves */
#define HEIGHT_RANGE 2.5F     /* m: from farther away, a wall's two echoes merge */
#define FOOT_DELAY 0.45F      /* m by which the echo of a wall's foot may trail */
#define LONE_ECHOES 6U        /* a wall lacks its second echo once in five, a pole once in three */
#define CROSS_SLACK 0.12F     /* m outside the cone that noise may put a source */

static float speed_of_sound(float celsius)
{
    return 331.5F + (0.607F * celsius);
}

/* The three messages of the unit share one layout. */
static bool read_group(uint32_t id, const uint8_t data[8], cornu_further_echoes *group)
{
    const cornu_sonar_ranges_layout *layout = &cornu_msg_sonar_ranges;
    const cornu_signal *const signals[CORNU_SONAR_GROUP_SIZE] = {&layout->first, &layout->second,
                                                                 &layout->third, &layout->fourth};

    group->waiting = cornu_signal_read(&layout->crc, data) == cornu_own_crc((uint16_t)id, data);
    group->counter = (uint8_t)cornu_signal_read(&layout->counter, data);
    group->group = (uint8_t)cornu_signal_read(&layout->group, data);
    for (uint32_t i = 0U; i < CORNU_SONAR_GROUP_SIZE; i++) {
        group->raws[i] = (uint16_t)cornu_signal_read(signals[i], data);
    }
    return group->waiting;
}

static float range_of(const cornu_ranges *ranges, uint16_t raw)
{
    return ((raw == RAW_NO_ECHO) || (raw == RAW_BLIND))
               ? CORNU_NO_ECHO
               : ((float)raw * cornu_msg_sonar_ranges.first.scale * (1.0F + ranges->sound_error));
}

/* True if these echoes belong to those pings. Either way they wait no longer. */
static bool collect(cornu_further_echoes *echoes, const cornu_further_echoes *pings)
{
    const bool belong =
        echoes->waiting && (echoes->counter == pings->counter) && (echoes->group == pings->group);

    echoes->waiting = false;
    return belong;
}

void cornu_ranges_receive(cornu_ranges *ranges, const uint8_t data[8], cornu_micros now)
{
    cornu_further_echoes pings;

    if (ranges->bound || !read_group(CORNU_ID_SONAR_RANGES, data, &pings) ||
        (ranges->present && (pings.counter == ranges->counter))) {
        return;
    }
    const bool crossed[2] = {collect(&ranges->crosses[0], &pings),
                             collect(&ranges->crosses[1], &pings)};
    const bool followed = collect(&ranges->seconds, &pings);

    ranges->spacing += 0.2F * (cornu_min(ranges->silence, SLOWEST_FRAMES) - ranges->spacing);
    ranges->present = true;
    ranges->counter = pings.counter;
    ranges->silence = 0.0F;
    for (uint32_t i = 0U; i < CORNU_SONAR_GROUP_SIZE; i++) {
        cornu_sonar_reading *reading = &ranges->sensors[(CORNU_SONAR_GROUP_SIZE * pings.group) + i];

        for (uint32_t side = 0U; side < 2U; side++) {
            reading->cross[side] =
                crossed[side] ? range_of(ranges, ranges->crosses[side].raws[i]) : CORNU_NO_ECHO;
        }
        reading->second = followed ? range_of(ranges, ranges->seconds.raws[i]) : CORNU_NO_ECHO;
        reading->tells_second = followed;
        reading->reported = range_of(ranges, pings.raws[i]);
        reading->blind = pings.raws[i] == RAW_BLIND;
        reading->arrived = true;
        reading->arrival = now;
    }
}

void cornu_ranges_receive_further(cornu_ranges *ranges, uint32_t id, const uint8_t data[8])
{
    const uint32_t side = cornu_signal_read(&cornu_msg_sonar_cross_echoes.listener, data);

    (void)read_group(
        id, data, (id == CORNU_ID_SONAR_CROSS_ECHOES) ? &ranges->crosses[side] : &ranges->seconds);
}

/* A unit repeats each range until its next ping, and a repeat must not pass for a second proof. */
static void take_signal(cornu_ranges *ranges, const cornu_sonar *sonar, const cornu_reading *input,
                        cornu_sonar_reading *reading)
{
    const float range =
        (input->value > sonar->max_range)
            ? CORNU_NO_ECHO
            : (cornu_max(input->value, sonar->min_range) * (1.0F + ranges->sound_error));
    const float since = cornu_seconds_since(reading->arrival, input->time);

    ranges->present = ranges->present || cornu_was_heard(input);
    reading->blind = input->cause == CORNU_HEALTH_INVALID;
    reading->missed = !reading->blind && (input->health != CORNU_HEALTH_GOOD) &&
                      (cornu_was_heard(input) || (reading->silence > SENSOR_TIMEOUT));
    if ((input->updates > 0U) && (input->time != reading->arrival) &&
        ((cornu_abs(range - reading->reported) > REPEATED) ||
         (since >= (ON_TIME * sonar->period)))) {
        reading->reported = range;
        reading->cross[0] = CORNU_NO_ECHO;
        reading->cross[1] = CORNU_NO_ECHO;
        reading->second = CORNU_NO_ECHO;
        reading->arrived = true;
        reading->arrival = input->time;
    }
}

/* The air changes slowly, so the last good temperature is better than none. */
void cornu_ranges_take_inputs(cornu_ranges *ranges, const cornu_config *config,
                              const cornu_inputs *inputs)
{
    const cornu_reading *air = &inputs->readings[CORNU_IN_AIR_TEMPERATURE];

    if (air->updates > 0U) {
        const float celsius = cornu_clamp(air->value, -70.0F, 70.0F);

        ranges->tempered = true;
        ranges->sound_error =
            (speed_of_sound(celsius) / speed_of_sound(config->assumed_temperature)) - 1.0F;
    }
    ranges->bound = config->inputs[CORNU_IN_SONAR].bound;
    for (uint32_t i = 0U; ranges->bound && (i < config->sonar_count); i++) {
        take_signal(ranges, &config->sonars[i], &inputs->readings[(uint32_t)CORNU_IN_SONAR + i],
                    &ranges->sensors[i]);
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

/* `before` is the echo that was confirmed until this ping. */
static void judge_height(cornu_sonar_reading *reading, float before, float moved)
{
    const float range = reading->pings[0];
    const float closing = CLOSING_RATE * moved * (float)CORNU_PINGS_KEPT;
    const bool doubled = (range < CORNU_NO_ECHO) && (reading->second < (range + FOOT_DELAY));

    reading->height = doubled ? (uint8_t)CORNU_HEIGHT_HIGH : (uint8_t)CORNU_HEIGHT_UNKNOWN;
    if (doubled || (reading->echo > HEIGHT_RANGE) ||
        (cornu_abs(reading->echo - before) > (AGREEMENT + closing))) {
        reading->lone = 0U;
    } else if (reading->confirmed && reading->tells_second) {
        if (reading->lone < LONE_ECHOES) {
            reading->lone++;
        }
        if (reading->lone == LONE_ECHOES) {
            reading->height = (uint8_t)CORNU_HEIGHT_LOW;
        }
    } else {
        /* A lost echo tells nothing. */
    }
}

static void take_ping(cornu_sonar_reading *reading, const cornu_sonar *sonar,
                      const cornu_odometry *odometry, cornu_micros now)
{
    const float since = odometry->speed * cornu_seconds_since(reading->arrival, now);
    const cornu_pose mount = {sonar->mount.x - since, sonar->mount.y, sonar->mount.heading};
    const cornu_axes place = cornu_axes_of(cornu_pose_compose(odometry->pose, mount));
    const cornu_point step = cornu_between(reading->place.origin, place.origin);
    const float moved = cornu_hypot(step.x, step.y);
    const float before = reading->echo;

    filter_ping(reading, reading->reported, moved);
    judge_height(reading, before, moved);
    reading->place = place;
    reading->interval = reading->silence;
    reading->silence = 0.0F;
}

void cornu_ranges_update(cornu_ranges *ranges, const cornu_config *config,
                         const cornu_odometry *odometry, cornu_micros now, float seconds,
                         bool needed)
{
    const float timeout = cornu_max(BUS_TIMEOUT, LATE_FRAMES * ranges->spacing);
    bool silent = ranges->present ? (!ranges->bound && (ranges->silence > timeout)) : needed;
    bool blind = false;

    for (uint32_t i = 0U; ranges->present && (i < config->sonar_count); i++) {
        cornu_sonar_reading *reading = &ranges->sensors[i];

        reading->silence += seconds;
        reading->fresh = reading->arrived;
        reading->arrived = false;
        if (reading->fresh) {
            take_ping(reading, &config->sonars[i], odometry, now);
        }
        silent =
            silent || reading->missed || (!ranges->bound && (reading->silence > SENSOR_TIMEOUT));
        blind = blind || reading->blind;
    }
    ranges->silence += seconds;
    ranges->fault = blind ? CORNU_REASON_SONAR_BLIND : CORNU_REASON_NONE;
    if (silent) {
        ranges->fault = CORNU_REASON_SONAR_TIMEOUT;
    }
}

/* Where a circle about the sender meets one about the listener, in the sender's frame. */
static bool trilaterate(const cornu_sonar *sender, const cornu_sonar *listener, float range,
                        float cross, cornu_point *source)
{
    const cornu_point ear = cornu_to_local(cornu_axes_of(sender->mount),
                                           (cornu_point){listener->mount.x, listener->mount.y});
    const float base = cornu_hypot(ear.x, ear.y);
    const float home = (2.0F * cross) - range;

    if (cornu_abs(home - range) >= base) {
        return false;
    }
    const float along = (((range * range) - (home * home)) + (base * base)) / (2.0F * base);
    const float out = sqrtf(cornu_max((range * range) - (along * along), 0.0F));

    *source = cornu_rotate((cornu_point){along, (ear.y > 0.0F) ? -out : out},
                           (cornu_point){ear.x / base, ear.y / base});
    return cornu_cone_depth(cornu_unit(sender->half_angle),
                            (cornu_point){source->x, cornu_abs(source->y)}) > -CROSS_SLACK;
}

bool cornu_ranges_locate(const cornu_ranges *ranges, const cornu_config *config, uint32_t sensor,
                         cornu_point *source)
{
    const cornu_sonar_reading *reading = &ranges->sensors[sensor];
    cornu_point sum = {0.0F, 0.0F};

    for (uint32_t side = 0U; side < 2U; side++) {
        const uint32_t listener = (side == 0U) ? (sensor - 1U) : (sensor + 1U);
        cornu_point seen;

        if ((listener < config->sonar_count) && (reading->cross[side] < CORNU_NO_ECHO) &&
            trilaterate(&config->sonars[sensor], &config->sonars[listener], reading->pings[0],
                        reading->cross[side], &seen)) {
            sum = (cornu_point){sum.x + seen.x, sum.y + seen.y};
        }
    }
    const float length = cornu_hypot(sum.x, sum.y);
    if (length <= 0.0F) {
        return false;
    }
    const float share = reading->pings[0] / length;
    *source = cornu_to_world(reading->place, (cornu_point){share * sum.x, share * sum.y});
    return true;
}
