/* Takes little-endian values from untrusted bytes.
 *
 * A read past the end or out of range marks the reader as failed, for good, and gives the lowest
 * value allowed. So a caller can read a whole record, use what it gets, and ask once at the end.
 */
#ifndef CORNU_BUS_READER_H
#define CORNU_BUS_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const uint8_t *next;
    size_t remaining;
    bool failed;
} cornu_reader;

void cornu_require(cornu_reader *reader, bool condition);

/* An unsigned number of `size` bytes, at most four. */
uint32_t cornu_take(cornu_reader *reader, uint32_t size, uint32_t low, uint32_t high);
uint8_t cornu_take_byte(cornu_reader *reader, uint32_t high);
uint32_t cornu_take_word(cornu_reader *reader);
bool cornu_take_flag(cornu_reader *reader);
float cornu_take_float(cornu_reader *reader, float low, float high);
void cornu_take_bytes(cornu_reader *reader, uint8_t *bytes, uint32_t count);

/* The next `size` bytes, as a reader of their own. */
cornu_reader cornu_take_part(cornu_reader *reader, size_t size);

#endif
