/* One wheel's smooth travel, from its pulse counter, its speed signal, or both.
 *
 * Pulses never drift but come in steps of centimetres; the speed is smooth but reads zero at a
 * creep. An observer runs on the speed and is pulled toward the count.
 */
#ifndef CORNU_WHEEL_H
#define CORNU_WHEEL_H

#include "bus/inputs.h"

typedef struct {
    float travel;     /* m in the last step, negative in reverse */
    float counted;    /* the same by the bare count, gaps left out; without a counter, the travel */
    float speed;      /* m/s, negative in reverse */
    float quiet;      /* s since the wheel was last seen to turn */
    float lead;       /* m by which the summed travel is ahead of the count */
    float silence;    /* s since the last news of either signal */
    bool interrupted; /* the counter has failed since its last good frame */
    float longest_silence; /* s, since the last count that followed no gap */
    uint32_t pulses;
    uint32_t pulse_updates;
    uint32_t speed_updates;
    cornu_micros pulse_time;
} cornu_wheel;

typedef struct {
    const cornu_reading *pulses;
    const cornu_reading *speed;
    float metres_per_pulse;
    float bandwidth; /* rad/s, of the observer while it has only the count */
    float direction; /* +1 or -1 */
} cornu_wheel_signals;

void cornu_wheel_update(cornu_wheel *wheel, const cornu_wheel_signals *signals, cornu_micros now,
                        float seconds);

/* Take back, within this step, travel that was counted by mistake. */
void cornu_wheel_uncount(cornu_wheel *wheel, float metres);

#endif
