#include "bus/reader.h"

#include <string.h>

void cornu_require(cornu_reader *reader, bool condition)
{
    reader->failed = reader->failed || !condition;
}

cornu_reader cornu_take_part(cornu_reader *reader, size_t size)
{
    cornu_require(reader, size <= reader->remaining);
    const cornu_reader part = {reader->next, reader->failed ? 0U : size, reader->failed};
    if (!reader->failed) {
        reader->next = &reader->next[size];
        reader->remaining -= size;
    }
    return part;
}

uint32_t cornu_take(cornu_reader *reader, uint32_t size, uint32_t low, uint32_t high)
{
    const cornu_reader part = cornu_take_part(reader, size);
    uint32_t value = 0U;
    for (size_t i = part.remaining; i > 0U; i--) {
        value = (value << 8U) | part.next[i - 1U];
    }
    cornu_require(reader, (value >= low) && (value <= high));
    return reader->failed ? low : value;
}

uint8_t cornu_take_byte(cornu_reader *reader, uint32_t high)
{
    return (uint8_t)cornu_take(reader, 1U, 0U, high);
}

uint32_t cornu_take_word(cornu_reader *reader)
{
    return cornu_take(reader, 4U, 0U, UINT32_MAX);
}

bool cornu_take_flag(cornu_reader *reader)
{
    return cornu_take_byte(reader, 1U) != 0U;
}

float cornu_take_float(cornu_reader *reader, float low, float high)
{
    const uint32_t bits = cornu_take_word(reader);
    float value;
    (void)memcpy(&value, &bits, sizeof value);
    cornu_require(reader, (value >= low) && (value <= high));
    return reader->failed ? low : value;
}

void cornu_take_bytes(cornu_reader *reader, uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0U; i < count; i++) {
        bytes[i] = cornu_take_byte(reader, UINT8_MAX);
    }
}
