#include "sense/pulse_order.h"

#include "geometry/maths.h"

#define WATCH_SECONDS 1.1F /* a roll-back on the steepest slope is over by then */
#define ALL_WHEELS 0xFU

static uint32_t count_of(uint32_t wheels)
{
    return (wheels & 1U) + ((wheels >> 1U) & 1U) + ((wheels >> 2U) & 1U) + ((wheels >> 3U) & 1U);
}

/* Returns the wheel whose lone pulse now counts after all, as its bit. */
static uint32_t hold_chatter(cornu_pulse_order *order, const cornu_pulse_step *step,
                             uint32_t pulsed)
{
    const bool alone = (count_of(pulsed) == 1U) && (count_of(step->counters) > 1U) && step->slow;
    const bool again = alone && (pulsed == order->lone_wheel);
    const bool first = alone && step->at_rest && (order->lone_pulses == 0U);
    uint32_t released = 0U;

    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if ((again || first) && (step->fresh[i] > 0U)) {
            order->withheld[i] += step->fresh[i];
            order->lone_pulses += step->fresh[i];
        } else if (!again && !first && (order->lone_wheel == (1U << i))) {
            /* One pulse is travel. More have crossed the same edge to and fro. */
            released = (order->lone_pulses == 1U) ? order->lone_wheel : 0U;
            order->withheld[i] -= count_of(released);
            order->lone_pulses = 0U;
        } else {
            /* It counts as it came. */
        }
    }
    order->lone_wheel = alone ? pulsed : 0U;
    return released;
}

/* A scrubbing tyre judders, and may cross one edge several times within a frame. */
static void hold_judder(cornu_pulse_order *order, cornu_pulse_step *step)
{
    const uint32_t all = step->fresh[0] + step->fresh[1] + step->fresh[2] + step->fresh[3];

    for (uint32_t i = 0U; step->slow && (count_of(step->counters) > 2U) && (i < CORNU_WHEEL_COUNT);
         i++) {
        if ((step->fresh[i] > step->most_fresh) && ((all - step->fresh[i]) < CORNU_WHEEL_COUNT)) {
            order->withheld[i] += step->fresh[i] & ~1U;
            step->fresh[i] &= 1U;
        }
    }
}

static bool is_out_of_turn(const cornu_pulse_order *order, const cornu_pulse_step *step,
                           uint32_t pulsed, uint32_t wheel)
{
    const uint32_t bit = 1U << wheel;
    const uint32_t overtaken = count_of(step->counters & ~(order->since[wheel] | pulsed));

    if ((pulsed & order->slowed & order->since[wheel] & bit) == 0U) {
        return false;
    }
    if (step->straight) {
        return overtaken >= 2U;
    }
    return (overtaken >= 3U) && (order->by_gear[wheel] < 2U);
}

static void begin_watch(cornu_pulse_order *order)
{
    order->watch = WATCH_SECONDS;
    order->suspects = false;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        order->by_gear[i] = 0U;
        order->since[i] = 0U;
    }
}

bool cornu_pulse_order_update(cornu_pulse_order *order, cornu_pulse_step *step)
{
    uint32_t pulsed = 0U;

    hold_judder(order, step);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        pulsed |= (step->fresh[i] > 0U) ? (1U << i) : 0U;
    }
    const uint32_t released = (pulsed != 0U) ? hold_chatter(order, step, pulsed) : 0U;

    if (step->at_rest) {
        begin_watch(order);
    }
    order->watch = cornu_max(order->watch - step->seconds, 0.0F);
    order->slowed |= step->slow ? ALL_WHEELS : 0U;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        order->suspects =
            order->suspects || ((order->watch > 0.0F) && is_out_of_turn(order, step, pulsed, i));
    }
    if (order->suspects) { /* a wheel that has stopped and chatters is not followed by others */
        const bool rolls_on = (pulsed != 0U) && (order->lone_pulses == 0U);
        order->suspects = !rolls_on;
        order->watch = rolls_on ? 0.0F : order->watch;
        return rolls_on;
    }
    const uint32_t counted = (order->lone_pulses > 0U) ? 0U : pulsed;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const uint32_t bit = 1U << i;
        const uint32_t pulses =
            (((counted & bit) != 0U) ? step->fresh[i] : 0U) + count_of(released & bit);

        order->by_gear[i] += step->by_gear ? pulses : 0U;
        if (pulses > 0U) {
            order->since[i] = bit | counted;
            order->slowed &= ~bit;
        } else if (order->since[i] != 0U) {
            order->since[i] |= counted;
        } else {
            /* It has not pulsed yet. */
        }
    }
    return false;
}
