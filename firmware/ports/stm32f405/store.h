/* One value in flash that a power cut leaves old or new, never broken.
 *
 * Each write appends a record: length, sequence number, data, CRC-32. The whole record with the
 * highest number counts. When one half is full the other is erased, so the newest is never at risk.
 */
#ifndef CORNU_STORE_H
#define CORNU_STORE_H

#include <stdbool.h>
#include <stdint.h>

#include "stm32f405/memory_map.h"

#define CORNU_STORE_MAX_BYTES (CORNU_STORE_BYTES - 12U)

typedef struct {
    uint32_t halves[2];
} cornu_store;

#define CORNU_CONFIG_STORE ((cornu_store){{CORNU_CONFIG_ADDRESS, CORNU_CONFIG_SPARE_ADDRESS}})
#define CORNU_FAULT_STORE ((cornu_store){{CORNU_FAULTS_ADDRESS, CORNU_FAULTS_SPARE_ADDRESS}})

typedef struct {
    const uint8_t *data; /* NULL, with no length, if nothing is stored */
    uint32_t length;
} cornu_stored;

cornu_stored cornu_store_read(cornu_store store);

/* Whether a write would do without an erase, which stops the processor. */
bool cornu_store_has_room(cornu_store store, uint32_t length);

bool cornu_store_write(cornu_store store, const void *data, uint32_t length);

#endif
