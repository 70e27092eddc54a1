#include "sense/wheel.h"

#include "geometry/maths.h"
#include "sense/clock.h"

#define TRIM_RATE 5.0F       /* 1/s: the pull toward the count while the speed signal is live */
#define LONGEST_PERIOD 0.05F /* s: the gains of a longer one would overshoot */
#define SPEED_GAP 0.15F    /* s: speeds that were never silent for longer have seen a gap through */
#define BLIND_SPEED 0.25F  /* m/s, below which a speed may read zero */
#define LOST_COUNT 0.5F    /* m: after a gap, a count this far from the speed's has wrapped */
#define COAST_SECONDS 2.0F /* how long the last speed is believed without news */

/* Pull the estimate toward a count that has just arrived. */
static void take_count(cornu_wheel *wheel, const cornu_wheel_signals *signals, bool speed_is_live,
                       cornu_micros now)
{
    const cornu_reading *reading = signals->pulses;
    const float gap = cornu_seconds_since(wheel->pulse_time, reading->time);
    const float since_frame = wheel->speed * cornu_seconds_since(reading->time, now);
    const uint32_t change = reading->pulses - wheel->pulses;
    const uint32_t fall = wheel->pulses - reading->pulses; /* a better guess may take back a wrap */
    const float fresh = (change <= fall) ? (float)change : -(float)fall;
    const float counted = signals->direction * fresh * signals->metres_per_pulse;
    const bool after_gap = wheel->interrupted || reading->spans_gap;

    wheel->counted = after_gap ? 0.0F : counted;
    wheel->lead -= counted;
    const float residual = since_frame - wheel->lead;

    /* In a gap a counter may have restarted or wrapped. A speed that went on meanwhile tells. */
    const float tolerance =
        LOST_COUNT + (BLIND_SPEED * gap) + (2.0F * CORNU_STAMP_JITTER * cornu_abs(wheel->speed));
    const bool refuted = after_gap && (wheel->longest_silence < SPEED_GAP) &&
                         (signals->speed->updates > 0U) && (cornu_abs(residual) > tolerance);

    if ((wheel->pulse_updates == 0U) || refuted) {
        wheel->lead = since_frame;
    } else if (after_gap) {
        wheel->travel += residual;
        wheel->lead = since_frame;
        wheel->quiet = (change > 0U) ? 0.0F : wheel->quiet;
        if (!speed_is_live) {
            wheel->speed = signals->direction * reading->value * signals->metres_per_pulse;
        }
    } else {
        const float period = cornu_clamp(gap, CORNU_STEP_SECONDS, LONGEST_PERIOD);
        const float pull =
            (speed_is_live ? TRIM_RATE : (2.0F * signals->bandwidth)) * period * residual;
        wheel->travel += pull;
        wheel->lead += pull;
        if (!speed_is_live) {
            wheel->speed += signals->bandwidth * signals->bandwidth * period * residual;
        }
        if (change > 0U) {
            wheel->quiet = 0.0F;
        }
    }
    wheel->longest_silence = after_gap ? wheel->longest_silence : 0.0F;
    wheel->pulses = reading->pulses;
    wheel->pulse_updates = reading->updates;
    wheel->pulse_time = reading->time;
}

void cornu_wheel_update(cornu_wheel *wheel, const cornu_wheel_signals *signals, cornu_micros now,
                        float seconds)
{
    const bool has_counter = signals->pulses->updates > 0U;
    const bool new_count = signals->pulses->updates != wheel->pulse_updates;
    const bool new_speed = signals->speed->updates != wheel->speed_updates;
    const float measured_speed = cornu_abs(signals->speed->value);
    const bool speed_is_live =
        (measured_speed > 0.0F) && (!has_counter || (signals->speed->health == CORNU_HEALTH_GOOD));

    wheel->speed_updates = signals->speed->updates;
    wheel->silence = (new_count || new_speed) ? 0.0F : (wheel->silence + seconds);
    wheel->longest_silence = cornu_max(wheel->longest_silence, wheel->silence);
    wheel->quiet += seconds;
    if (wheel->silence > COAST_SECONDS) {
        wheel->speed = 0.0F;
    } else if (speed_is_live || !has_counter) {
        wheel->speed = signals->direction * measured_speed;
    } else {
        /* The count alone corrects the speed. */
    }

    wheel->travel = wheel->speed * seconds;
    if (has_counter) {
        wheel->counted = 0.0F;
        wheel->lead += wheel->travel;
        if (new_count) {
            take_count(wheel, signals, speed_is_live, now);
        }
        wheel->interrupted = signals->pulses->health != CORNU_HEALTH_GOOD;
    } else {
        wheel->counted = wheel->travel;
        wheel->quiet = (wheel->speed != 0.0F) ? 0.0F : wheel->quiet;
    }
}

void cornu_wheel_uncount(cornu_wheel *wheel, float metres)
{
    wheel->counted -= metres;
    wheel->travel -= metres;
}
