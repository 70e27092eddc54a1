#include "stm32f405/drivers/inbox.h"

#include <string.h>

#include "stm32f405/drivers/clock.h"

#define CAPACITY 128U /* a full bus at 1 Mbit/s carries 90 long frames in a step */

static struct {
    cornu_classic_frame frame;
    cornu_micros arrival;
} slots[CAPACITY];
static volatile uint32_t put_count;
static volatile uint32_t taken_count;

bool cornu_to_classic(const cornu_frame *frame, cornu_classic_frame *classic)
{
    *classic = (cornu_classic_frame){frame->id, frame->extended, frame->bus, frame->length, {0U}};
    memcpy(classic->words, frame->data, sizeof classic->words);
    return frame->length <= CORNU_CLASSIC_BYTES;
}

void cornu_inbox_put(const cornu_classic_frame *frame)
{
    if ((put_count - taken_count) < CAPACITY) {
        slots[put_count % CAPACITY].frame = *frame;
        slots[put_count % CAPACITY].arrival = cornu_clock_now();
        put_count++;
    }
}

bool cornu_inbox_take(cornu_micros until, cornu_frame *frame, cornu_micros *arrival)
{
    if (taken_count == put_count) {
        return false;
    }
    __asm__ volatile("" ::: "memory"); /* read the slot only after the count */
    const cornu_classic_frame *kept = &slots[taken_count % CAPACITY].frame;
    *arrival = slots[taken_count % CAPACITY].arrival;
    if ((int32_t)(until - *arrival) < 0) {
        return false;
    }
    *frame = (cornu_frame){kept->id, kept->extended, kept->bus, kept->length, {0U}};
    memcpy(frame->data, kept->words, kept->length);
    __asm__ volatile("" ::: "memory");
    taken_count++;
    return true;
}
