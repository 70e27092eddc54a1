#include "sense/rollback.h"

static uint32_t pulses_since_rest(const cornu_rollback *rollback, const cornu_wheel *wheels,
                                  uint32_t i)
{
    return wheels[i].pulses - rollback->pulses_at_rest[i];
}

/* Whether a wheel has had its second pulse while another still owes one from before. */
static bool is_out_of_turn(const cornu_rollback *rollback, const cornu_wheel *wheels,
                           uint32_t wheel)
{
    bool overtook = false;
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        const uint32_t pulses = pulses_since_rest(rollback, wheels, i);
        const bool was_ahead = rollback->first_step[i] < rollback->first_step[wheel];
        overtook = overtook || ((wheels[i].pulse_updates > 0U) && (pulses < 2U) && was_ahead);
    }
    return overtook && (pulses_since_rest(rollback, wheels, wheel) >= 2U);
}

uint32_t cornu_rollback_find(cornu_rollback *rollback, const cornu_wheel wheels[CORNU_WHEEL_COUNT],
                             bool at_rest, bool straight)
{
    uint32_t turned_after = 0U; /* the step of the last pulse before the car turned round */
    uint32_t doubled = 0U;

    rollback->step = at_rest ? 0U : (rollback->step + 1U);
    rollback->watching = straight && (at_rest || rollback->watching);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if (at_rest) {
            rollback->pulses_at_rest[i] = wheels[i].pulses;
            rollback->first_step[i] = 0U;
        } else if ((rollback->first_step[i] == 0U) &&
                   (pulses_since_rest(rollback, wheels, i) > 0U)) {
            rollback->first_step[i] = rollback->step;
        } else {
            /* Only the first pulse is timed. */
        }
    }
    for (uint32_t i = 0U; rollback->watching && (i < CORNU_WHEEL_COUNT); i++) {
        if ((rollback->first_step[i] > turned_after) && is_out_of_turn(rollback, wheels, i)) {
            turned_after = rollback->first_step[i];
        }
    }
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        if ((rollback->first_step[i] > 0U) && (rollback->first_step[i] <= turned_after)) {
            doubled |= 1U << i;
            rollback->watching = false;
        }
    }
    return doubled;
}
