#include "bus/sequence.h"

/* A random counter is right now and then by chance. After this many strikes it takes two right
 * counts in a row to be trusted again. */
#define MAX_STRIKES 3U

static bool is_in_step(const cornu_sequence *sequence, const cornu_car_message *message,
                       uint32_t count, cornu_micros now)
{
    const cornu_counter *counter = &message->counter;
    const uint32_t advance = ((count + counter->wrap) - sequence->count) % counter->wrap;
    /* The periods that have passed, rounded, and one more for the sender's jitter. */
    const uint32_t frames = (((now - sequence->time) / (message->period / 2U)) + 3U) / 2U;
    return (advance > 0U) && (advance <= (frames * counter->step));
}

bool cornu_sequence_follows(cornu_sequence *sequence, const cornu_car_message *message,
                            uint32_t count, cornu_micros now)
{
    if (count >= message->counter.wrap) {
        return false;
    }
    const bool in_step = !sequence->started || is_in_step(sequence, message, count, now);
    if (in_step && (sequence->strikes > 0U)) {
        sequence->strikes--;
    }
    if (!in_step && (sequence->strikes < MAX_STRIKES)) {
        sequence->strikes++;
    }
    const bool in_doubt = sequence->strikes > 1U;
    if (in_step || (in_doubt && (count != sequence->count))) {
        sequence->started = true;
        sequence->count = count;
        sequence->time = now;
    }
    return in_step && !in_doubt;
}
