/* Wide numbers are converted in 32-bit halves: the compiler's own routines would bring software
 * doubles into a Cortex-M4 image. */
#include "bus/signal.h"

#include <math.h>
#include <string.h>

#define TWO_TO_THE_32 4294967296.0F
#define TWO_TO_THE_64 18446744073709551616.0F
#define CANCELLATION 2.4e-7F /* four roundings of a float, relative */

static uint64_t all_ones(uint32_t length)
{
    return (length < 64U) ? (((uint64_t)1U << length) - 1U) : UINT64_MAX;
}

static float whole_to_float(uint64_t whole)
{
    return ((float)(uint32_t)(whole >> 32U) * TWO_TO_THE_32) + (float)(uint32_t)whole;
}

/* The whole number nearest to `magnitude`, or `limit` if that is less. */
static uint64_t round_up_to(float magnitude, uint64_t limit)
{
    if (magnitude >= TWO_TO_THE_64) {
        return limit;
    }
    const uint32_t high = (uint32_t)(magnitude / TWO_TO_THE_32);
    const float rest = magnitude - ((float)high * TWO_TO_THE_32);
    const uint32_t low = (uint32_t)rest;
    const uint64_t whole =
        ((uint64_t)high << 32U) + low + (((rest - (float)low) >= 0.5F) ? 1U : 0U);
    return (whole < limit) ? whole : limit;
}

/* The bits of a double as those of a float: cut short, and zero where too small to be normal. */
static uint32_t narrowed(uint64_t bits)
{
    const uint32_t rebias = 1023U - 127U;
    const uint32_t sign = (uint32_t)(bits >> 63U) << 31U;
    const uint32_t exponent = (uint32_t)(bits >> 52U) & 0x7FFU;
    const uint64_t fraction = bits & all_ones(52U);
    if (exponent <= rebias) {
        return sign;
    }
    if (exponent >= (rebias + 0xFFU)) {
        const bool is_nan = (exponent == 0x7FFU) && (fraction != 0U);
        return sign | (is_nan ? 0x7FC00000U : 0x7F800000U);
    }
    return sign | ((exponent - rebias) << 23U) | (uint32_t)(fraction >> 29U);
}

static float raw_number(const cornu_signal *signal, uint64_t raw)
{
    if (signal->is_float) {
        const uint32_t bits = (signal->length == 64U) ? narrowed(raw) : (uint32_t)raw;
        float number;
        (void)memcpy(&number, &bits, sizeof number);
        return number;
    }
    const uint64_t ones = all_ones(signal->length);
    if (signal->is_signed && (raw > (ones >> 1U))) {
        return -whole_to_float((ones - raw) + 1U);
    }
    return whole_to_float(raw);
}

uint32_t cornu_signal_read(const cornu_signal *signal, const uint8_t *data)
{
    return (uint32_t)cornu_field_read(cornu_signal_field(signal), data);
}

void cornu_signal_write(const cornu_signal *signal, uint32_t raw, uint8_t *data)
{
    cornu_field_write(cornu_signal_field(signal), raw, data);
}

float cornu_signal_decode(const cornu_signal *signal, const uint8_t *data)
{
    const uint64_t raw = cornu_field_read(cornu_signal_field(signal), data);
    const float value = (raw_number(signal, raw) * signal->scale) + signal->offset;
    /* A wheel at rest must read as zero, even where its signal has an offset. */
    return (fabsf(value) < (CANCELLATION * fabsf(signal->offset))) ? 0.0F : value;
}

void cornu_signal_encode(const cornu_signal *signal, float value, uint8_t *data)
{
    const bool is_number = fabsf(value) >= 0.0F;
    const float steps = ((is_number ? value : 0.0F) - signal->offset) / signal->scale;
    const uint64_t highest = all_ones(signal->length) >> (signal->is_signed ? 1U : 0U);
    uint64_t raw = 0U;
    if (steps > 0.0F) {
        raw = round_up_to(steps, highest);
    }
    if ((steps < 0.0F) && signal->is_signed) {
        raw = 0U - round_up_to(-steps, highest + 1U);
    }
    cornu_field_write(cornu_signal_field(signal), raw, data);
}
