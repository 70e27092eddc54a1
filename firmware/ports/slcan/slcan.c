#include "slcan/slcan.h"

#define STANDARD_DIGITS 3U
#define EXTENDED_DIGITS 8U
#define TIMESTAMP_DIGITS 4U /* some adapters append one; it is not used */
#define MAX_STANDARD_ID 0x7FFU
#define MAX_EXTENDED_ID 0x1FFFFFFFU
#define CLASSIC_BYTES 8U

static const uint8_t bytes_of_code[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};

/* UINT32_MAX, which no field may be, if a character is no hex digit. */
static uint32_t read_hex(const uint8_t *text, size_t digits)
{
    uint32_t value = 0U;
    for (size_t i = 0U; i < digits; i++) {
        const uint32_t decimal = (uint32_t)text[i] - '0';
        const uint32_t letter = (text[i] | 0x20U) - 'a';
        if ((decimal > 9U) && (letter > 5U)) {
            return UINT32_MAX;
        }
        value = (value << 4U) | ((decimal <= 9U) ? decimal : (letter + 10U));
    }
    return value;
}

static uint8_t *write_hex(uint8_t *text, uint32_t value, size_t digits)
{
    for (size_t i = 0U; i < digits; i++) {
        text[i] = (uint8_t)"0123456789ABCDEF"[(value >> (4U * (digits - 1U - i))) & 0xFU];
    }
    return &text[digits];
}

static bool read_frame(const uint8_t *line, size_t length, cornu_frame *frame)
{
    const uint8_t kind = line[0] | 0x20U; /* capitals mean an extended identifier */
    const bool extended = kind != line[0];
    const bool flexible = (kind == 'd') || (kind == 'b');
    const size_t id_digits = extended ? EXTENDED_DIGITS : STANDARD_DIGITS;
    const size_t header = id_digits + 2U;
    if ((!flexible && (kind != 't')) || (length < header)) {
        return false;
    }
    const uint32_t id = read_hex(&line[1], id_digits);
    const uint32_t code = read_hex(&line[header - 1U], 1U);
    if ((id > (extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID)) ||
        (code > (flexible ? 15U : CLASSIC_BYTES))) {
        return false;
    }
    *frame = (cornu_frame){.id = id, .extended = extended, .length = bytes_of_code[code]};
    const size_t end = header + (2U * (size_t)frame->length);
    if ((length != end) && (length != (end + TIMESTAMP_DIGITS))) {
        return false;
    }
    for (size_t i = 0U; i < frame->length; i++) {
        const uint32_t byte = read_hex(&line[header + (2U * i)], 2U);
        if (byte > UINT8_MAX) {
            return false;
        }
        frame->data[i] = (uint8_t)byte;
    }
    return true;
}

cornu_slcan_event cornu_slcan_read(cornu_slcan_reader *reader, uint8_t byte, cornu_frame *frame)
{
    if ((byte != '\r') && (byte != '\n') && (byte != '\a')) {
        if (reader->length < CORNU_SLCAN_MAX_LINE) { /* a full buffer is longer than any frame */
            reader->line[reader->length] = byte;
            reader->length++;
        }
        return CORNU_SLCAN_NOTHING;
    }
    const size_t length = reader->length;
    reader->length = 0U;
    if (byte == '\a') {
        return CORNU_SLCAN_REFUSAL;
    }
    if ((length == 3U) && (reader->line[0] == 'F') &&
        (read_hex(&reader->line[1], 2U) <= UINT8_MAX)) {
        reader->flags = (uint8_t)read_hex(&reader->line[1], 2U);
        return CORNU_SLCAN_FLAGS;
    }
    if ((length == 1U) && (reader->line[0] == 'O')) {
        return CORNU_SLCAN_OPEN;
    }
    if ((length == 1U) && (reader->line[0] == 'C')) {
        return CORNU_SLCAN_CLOSE;
    }
    return read_frame(reader->line, length, frame) ? CORNU_SLCAN_FRAME : CORNU_SLCAN_NOTHING;
}

/* `kinds` are the letters for a standard and an extended identifier. */
static size_t write_line(const cornu_frame *frame, const char *kinds, uint8_t *line)
{
    uint32_t code = 0U;
    while ((code < 15U) && (bytes_of_code[code] < frame->length)) {
        code++;
    }
    line[0] = (uint8_t)kinds[frame->extended ? 1 : 0];
    uint8_t *next =
        write_hex(&line[1], frame->id, frame->extended ? EXTENDED_DIGITS : STANDARD_DIGITS);
    next = write_hex(next, code, 1U);
    for (size_t i = 0U; i < bytes_of_code[code]; i++) {
        next = write_hex(next, (i < frame->length) ? frame->data[i] : 0U, 2U);
    }
    *next = '\r';
    return (size_t)(next - line) + 1U;
}

size_t cornu_slcan_write(const cornu_frame *frame, uint8_t line[CORNU_SLCAN_MAX_LINE])
{
    return write_line(frame, (frame->length > CLASSIC_BYTES) ? "dD" : "tT", line);
}

size_t cornu_slcan_write_fd(const cornu_frame *frame, bool switched,
                            uint8_t line[CORNU_SLCAN_MAX_LINE])
{
    return write_line(frame, switched ? "bB" : "dD", line);
}
