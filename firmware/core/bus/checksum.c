#include "bus/checksum.h"

static uint32_t mirrored(uint32_t number, uint32_t width)
{
    uint32_t mirror = 0U;
    for (uint32_t bit = 0U; bit < width; bit++) {
        mirror = (mirror << 1U) | ((number >> bit) & 1U);
    }
    return mirror;
}

static uint16_t crc_remainder(const cornu_checksum *checksum, uint32_t polynomial, uint32_t byte)
{
    const bool is_wide = checksum->algorithm == CORNU_CHECKSUM_CRC16;
    const uint32_t top = is_wide ? 0x8000U : 0x80U;
    uint32_t rest = checksum->reflected ? mirrored(byte, 8U) : byte;
    rest = is_wide ? (rest << 8U) : rest;
    for (uint32_t bit = 0U; bit < 8U; bit++) {
        rest = ((rest & (top - 1U)) << 1U) ^ (((rest & top) != 0U) ? polynomial : 0U);
    }
    return (uint16_t)(checksum->reflected ? mirrored(rest, is_wide ? 16U : 8U) : rest);
}

void cornu_crc_tabulate(cornu_checksum *checksum, uint32_t polynomial)
{
    for (uint32_t nibble = 0U; nibble < 16U; nibble++) {
        checksum->table.low[nibble] = crc_remainder(checksum, polynomial, nibble);
        checksum->table.high[nibble] = crc_remainder(checksum, polynomial, nibble << 4U);
    }
}

static uint32_t crc8_add(const cornu_crc_table *table, uint32_t crc, uint32_t byte)
{
    const uint32_t mixed = crc ^ byte;
    return (uint32_t)table->low[mixed & 0xFU] ^ table->high[(mixed >> 4U) & 0xFU];
}

/* One half of the register is divided as a CRC-8's is, and the other moves up. */
static uint32_t crc16_add(const cornu_checksum *checksum, uint32_t crc, uint32_t byte)
{
    if (checksum->reflected) {
        return (crc >> 8U) ^ crc8_add(&checksum->table, crc, byte);
    }
    return ((crc & 0xFFU) << 8U) ^ crc8_add(&checksum->table, crc >> 8U, byte);
}

static uint32_t set_bits(uint32_t byte)
{
    uint32_t count = 0U;
    for (uint32_t rest = byte; rest != 0U; rest &= rest - 1U) {
        count++;
    }
    return count;
}

static inline uint32_t add_byte(const cornu_checksum *checksum, uint32_t total, uint32_t byte)
{
    switch (checksum->algorithm) {
    case CORNU_CHECKSUM_SUM:
        return total + byte;
    case CORNU_CHECKSUM_XOR:
        return total ^ byte;
    case CORNU_CHECKSUM_NIBBLE_SUM:
        return total + (byte >> 4U) + (byte & 0xFU);
    case CORNU_CHECKSUM_NIBBLE_XOR:
        return total ^ (byte >> 4U) ^ (byte & 0xFU);
    case CORNU_CHECKSUM_BIT_COUNT:
        return total + set_bits(byte);
    case CORNU_CHECKSUM_CRC16:
        return crc16_add(checksum, total, byte);
    default:
        return crc8_add(&checksum->table, total, byte);
    }
}

uint32_t cornu_checksum_of(const cornu_checksum *checksum, const uint8_t *data, uint32_t length,
                           uint32_t counter)
{
    const cornu_data_id_place place = checksum->data_id_place;
    const uint32_t data_id = checksum->data_ids[counter % CORNU_DATA_ID_COUNT];
    const uint32_t width = (uint32_t)checksum->field.low.length + checksum->field.high.length;
    uint32_t total = checksum->initial;
    if ((place == CORNU_DATA_ID_BYTE_BEFORE) || (place == CORNU_DATA_ID_WORD_BEFORE)) {
        total = add_byte(checksum, total, data_id);
    }
    if (place == CORNU_DATA_ID_WORD_BEFORE) {
        total = add_byte(checksum, total, checksum->data_id_high);
    }
    for (uint32_t i = 0U; i < length; i++) {
        if (checksum->covered[i] != 0U) {
            total = add_byte(checksum, total, (uint32_t)data[i] & checksum->covered[i]);
        }
    }
    if ((place == CORNU_DATA_ID_BYTE_AFTER) || (place == CORNU_DATA_ID_WORD_AFTER)) {
        total = add_byte(checksum, total, data_id);
    }
    if (place == CORNU_DATA_ID_WORD_AFTER) {
        total = add_byte(checksum, total, checksum->data_id_high);
    }
    return (total ^ checksum->final_xor) & (((uint32_t)1U << width) - 1U);
}

uint8_t cornu_own_crc(uint16_t dbc_id, const uint8_t data[8])
{
    static const cornu_crc_table polynomial_1d = {
        {0x00U, 0x1DU, 0x3AU, 0x27U, 0x74U, 0x69U, 0x4EU, 0x53U, 0xE8U, 0xF5U, 0xD2U, 0xCFU, 0x9CU,
         0x81U, 0xA6U, 0xBBU},
        {0x00U, 0xCDU, 0x87U, 0x4AU, 0x13U, 0xDEU, 0x94U, 0x59U, 0x26U, 0xEBU, 0xA1U, 0x6CU, 0x35U,
         0xF8U, 0xB2U, 0x7FU},
    };
    uint32_t crc = crc8_add(&polynomial_1d, 0U, (uint32_t)dbc_id & 0xFFU);
    crc = crc8_add(&polynomial_1d, crc, (uint32_t)dbc_id >> 8U);
    for (uint32_t i = 1U; i < 8U; i++) {
        crc = crc8_add(&polynomial_1d, crc, data[i]);
    }
    return (uint8_t)crc;
}

uint32_t cornu_crc32(uint32_t crc, const uint8_t *data, size_t length)
{
    /* Each nibble's remainder by the polynomial of IEEE 802.3, reflected: 0xEDB88320. */
    static const uint32_t remainders[16] = {
        0x00000000U, 0x1DB71064U, 0x3B6E20C8U, 0x26D930ACU, 0x76DC4190U, 0x6B6B51F4U,
        0x4DB26158U, 0x5005713CU, 0xEDB88320U, 0xF00F9344U, 0xD6D6A3E8U, 0xCB61B38CU,
        0x9B64C2B0U, 0x86D3D2D4U, 0xA00AE278U, 0xBDBDF21CU,
    };
    uint32_t rest = ~crc;
    for (size_t i = 0U; i < length; i++) {
        rest ^= data[i];
        rest = (rest >> 4U) ^ remainders[rest & 0xFU];
        rest = (rest >> 4U) ^ remainders[rest & 0xFU];
    }
    return ~rest;
}
