/* A run of bits in a frame, placed as a DBC places it. */
#ifndef CORNU_BUS_FIELD_H
#define CORNU_BUS_FIELD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint16_t start; /* the lowest bit if little-endian, the highest if big-endian */
    uint8_t length; /* up to 64; a field of no bits reads as zero and writes nothing */
    bool big_endian;
} cornu_field;

/* A number of up to 32 bits in two pieces, as some cars send their counters and checksums. */
typedef struct {
    cornu_field low;
    cornu_field high;
} cornu_split_field;

/* The length of the shortest frame that holds the field. Reads and writes stay within it. */
uint32_t cornu_field_bytes(cornu_field field);

uint64_t cornu_field_read(cornu_field field, const uint8_t *data);

/* Bits of `raw` beyond the field's length are ignored, and the rest of the frame is kept. */
void cornu_field_write(cornu_field field, uint64_t raw, uint8_t *data);

uint32_t cornu_split_read(const cornu_split_field *field, const uint8_t *data);
void cornu_split_write(const cornu_split_field *field, uint32_t raw, uint8_t *data);

#endif
