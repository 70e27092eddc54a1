/* A DBC signal: a field whose raw number stands for raw * scale + offset. */
#ifndef CORNU_BUS_SIGNAL_H
#define CORNU_BUS_SIGNAL_H

#include "bus/field.h"

typedef struct {
    uint16_t start; /* these three as in cornu_field */
    uint8_t length;
    bool big_endian;
    bool is_signed;
    bool is_float; /* IEEE 754, of 32 or 64 bits */
    float scale;
    float offset;
} cornu_signal;

static inline cornu_field cornu_signal_field(const cornu_signal *signal)
{
    const cornu_field field = {signal->start, signal->length, signal->big_endian};
    return field;
}

/* The raw bits, without sign extension. For more than 32 of them use cornu_field_read. */
uint32_t cornu_signal_read(const cornu_signal *signal, const uint8_t *data);
void cornu_signal_write(const cornu_signal *signal, uint32_t raw, uint8_t *data);

/* The value, in single precision. Only a float signal can give a NaN. */
float cornu_signal_decode(const cornu_signal *signal, const uint8_t *data);

/* Integer signals only. Rounds to the nearest raw number and saturates; a NaN is sent as zero. */
void cornu_signal_encode(const cornu_signal *signal, float value, uint8_t *data);

#endif
