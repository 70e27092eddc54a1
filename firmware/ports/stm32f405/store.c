#include "stm32f405/store.h"

#include "bus/checksum.h"
#include "stm32f405/drivers/flash.h"

#define WORD 4U
#define HEADER (2U * WORD)

typedef struct {
    uint32_t newest; /* address of the record that counts; 0 if there is none */
    uint32_t sequence;
    uint32_t half; /* the one it is in */
    uint32_t free; /* address after that half's last record, whole or not */
} survey;

static uint32_t record_bytes(uint32_t length)
{
    return HEADER + ((length + WORD - 1U) & ~(WORD - 1U)) + WORD;
}

static uint32_t checksum_of(uint32_t record, uint32_t length)
{
    return cornu_crc32(0U, cornu_flash_bytes(record), HEADER + length);
}

static bool is_whole(uint32_t record, uint32_t length)
{
    return cornu_flash_word(record + record_bytes(length) - WORD) == checksum_of(record, length);
}

static survey look(cornu_store store)
{
    survey found = {0U};
    for (uint32_t half = 0U; half < 2U; half++) {
        const uint32_t end = store.halves[half] + CORNU_STORE_BYTES;
        uint32_t record = store.halves[half];
        while (record < end) {
            const uint32_t length = cornu_flash_word(record);
            if ((length == 0U) || (length > CORNU_STORE_MAX_BYTES) ||
                (record_bytes(length) > (end - record))) {
                break;
            }
            const uint32_t sequence = cornu_flash_word(record + WORD);
            if ((sequence > found.sequence) && is_whole(record, length)) {
                found = (survey){.newest = record, .sequence = sequence, .half = half};
            }
            record += record_bytes(length);
        }
        if (found.half == half) {
            found.free = record;
        }
    }
    return found;
}

static bool fits(cornu_store store, const survey *found, uint32_t length)
{
    const uint32_t end = found->free + record_bytes(length);
    if (end > (store.halves[found->half] + CORNU_STORE_BYTES)) {
        return false;
    }
    for (uint32_t address = found->free; address < end; address += WORD) {
        if (cornu_flash_word(address) != CORNU_ERASED_WORD) {
            return false;
        }
    }
    return true;
}

cornu_stored cornu_store_read(cornu_store store)
{
    const uint32_t record = look(store).newest;
    if (record == 0U) {
        return (cornu_stored){0};
    }
    return (cornu_stored){cornu_flash_bytes(record + HEADER), cornu_flash_word(record)};
}

bool cornu_store_has_room(cornu_store store, uint32_t length)
{
    const survey found = look(store);
    return fits(store, &found, length);
}

bool cornu_store_write(cornu_store store, const void *data, uint32_t length)
{
    if ((length == 0U) || (length > CORNU_STORE_MAX_BYTES)) {
        return false;
    }
    const survey found = look(store);
    uint32_t record = found.free;
    if (!fits(store, &found, length)) {
        record = store.halves[1U - found.half];
        if (!cornu_flash_erase(record, CORNU_STORE_BYTES)) {
            return false;
        }
    }
    const uint32_t header[] = {length, found.sequence + 1U};
    if (!cornu_flash_write(record, header, HEADER) ||
        !cornu_flash_write(record + HEADER, data, length)) {
        return false;
    }
    const uint32_t checksum = checksum_of(record, length);
    return cornu_flash_write(record + record_bytes(length) - WORD, &checksum, WORD);
}
