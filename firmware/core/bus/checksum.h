/* The checksums of a car's messages, of Cornu's own, and of stored data. */
#ifndef CORNU_BUS_CHECKSUM_H
#define CORNU_BUS_CHECKSUM_H

#include <stddef.h>

#include "bus/field.h"
#include "cornu/frame.h"

#define CORNU_DATA_ID_COUNT 16U

/* The numbers in both enums are stored in configurations. */
typedef enum {
    CORNU_CHECKSUM_NONE,
    CORNU_CHECKSUM_SUM,
    CORNU_CHECKSUM_XOR,
    CORNU_CHECKSUM_NIBBLE_SUM,
    CORNU_CHECKSUM_NIBBLE_XOR,
    CORNU_CHECKSUM_BIT_COUNT,
    CORNU_CHECKSUM_CRC8,
    CORNU_CHECKSUM_CRC16
} cornu_checksum_algorithm;

/* A data id enters the checksum but is not sent, so one message cannot pass for another. */
typedef enum {
    CORNU_DATA_ID_NONE,
    CORNU_DATA_ID_BYTE_BEFORE,
    CORNU_DATA_ID_WORD_BEFORE,
    CORNU_DATA_ID_BYTE_AFTER,
    CORNU_DATA_ID_WORD_AFTER
} cornu_data_id_place;

/* A CRC is linear, so a byte's remainder is the XOR of the remainders of its two nibbles. */
typedef struct {
    uint16_t low[16];
    uint16_t high[16];
} cornu_crc_table;

typedef struct {
    cornu_checksum_algorithm algorithm;
    cornu_data_id_place data_id_place;
    cornu_split_field field;
    bool reflected;
    uint16_t initial;
    uint16_t final_xor;
    uint8_t data_ids[CORNU_DATA_ID_COUNT]; /* by the message's counter */
    uint8_t data_id_high;                  /* the second byte of a word */
    cornu_crc_table table;
    uint8_t covered[CORNU_MAX_FRAME_BYTES]; /* a mask; a byte with no bit in it is passed over */
} cornu_checksum;

/* Fills in a CRC's table. `polynomial` has its highest power first, whether reflected or not. */
void cornu_crc_tabulate(cornu_checksum *checksum, uint32_t polynomial);

/* What the checksum's field should hold in a frame of `length` bytes. */
uint32_t cornu_checksum_of(const cornu_checksum *checksum, const uint8_t *data, uint32_t length,
                           uint32_t counter);

/* The signal Crc of cornu.dbc, for the message that is listed there under `dbc_id`. */
uint8_t cornu_own_crc(uint16_t dbc_id, const uint8_t data[8]);

/* As zlib's crc32: begin with 0, and pass the result on to continue. */
uint32_t cornu_crc32(uint32_t crc, const uint8_t *data, size_t length);

#endif
