/* Differences on the wrapping microsecond clock. */
#ifndef CORNU_CLOCK_H
#define CORNU_CLOCK_H

#include "cornu/frame.h"

#define CORNU_STEP_SECONDS 0.01F

/* Zero if `then` is not in the past half of the clock's range. */
static inline float cornu_seconds_since(cornu_micros then, cornu_micros now)
{
    const uint32_t micros = now - then;
    return (micros < 0x80000000U) ? ((float)micros * 1e-6F) : 0.0F;
}

#endif
