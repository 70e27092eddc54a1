#include "bus/field.h"

/* Where a field's lowest bit is. Higher bits follow in later bytes, or earlier if big-endian. */
typedef struct {
    uint32_t byte;
    uint32_t shift;
} bit_place;

static bit_place lowest_bit(cornu_field field)
{
    uint32_t bit = field.start;
    if (field.big_endian) {
        /* Counted from the top of each byte, a big-endian field's bits are consecutive. */
        bit = ((bit ^ 7U) + field.length - 1U) ^ 7U;
    }
    const bit_place place = {bit / 8U, bit % 8U};
    return place;
}

static bit_place next_byte(cornu_field field, bit_place place)
{
    const bit_place next = {field.big_endian ? (place.byte - 1U) : (place.byte + 1U), 0U};
    return next;
}

/* Which bits of the byte at `place` belong to a field that has `remaining` bits to go. */
static uint32_t byte_mask(bit_place place, uint32_t remaining)
{
    const uint32_t ones = (remaining < 8U) ? (((uint32_t)1U << remaining) - 1U) : 0xFFU;
    return (ones << place.shift) & 0xFFU;
}

uint32_t cornu_field_bytes(cornu_field field)
{
    const uint32_t first = field.big_endian ? ((uint32_t)field.start ^ 7U) : field.start;
    return (field.length == 0U) ? 0U : ((first + field.length + 7U) / 8U);
}

uint64_t cornu_field_read(cornu_field field, const uint8_t *data)
{
    uint64_t raw = 0U;
    bit_place place = lowest_bit(field);
    uint32_t done = 0U;
    while (done < field.length) {
        const uint32_t bits = data[place.byte] & byte_mask(place, field.length - done);
        raw |= ((uint64_t)bits >> place.shift) << done;
        done += 8U - place.shift;
        place = next_byte(field, place);
    }
    return raw;
}

void cornu_field_write(cornu_field field, uint64_t raw, uint8_t *data)
{
    bit_place place = lowest_bit(field);
    uint32_t done = 0U;
    while (done < field.length) {
        const uint32_t mask = byte_mask(place, field.length - done);
        const uint32_t bits = (uint32_t)(raw >> done) << place.shift;
        data[place.byte] = (uint8_t)((data[place.byte] & ~mask) | (bits & mask));
        done += 8U - place.shift;
        place = next_byte(field, place);
    }
}

uint32_t cornu_split_read(const cornu_split_field *field, const uint8_t *data)
{
    const uint64_t high = cornu_field_read(field->high, data) << field->low.length;
    return (uint32_t)(high | cornu_field_read(field->low, data));
}

void cornu_split_write(const cornu_split_field *field, uint32_t raw, uint8_t *data)
{
    cornu_field_write(field->low, raw, data);
    cornu_field_write(field->high, (uint64_t)raw >> field->low.length, data);
}
