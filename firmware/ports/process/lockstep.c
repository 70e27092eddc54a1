/* cornu-lockstep CONFIG [TABLES]: the core behind a pipe, for a bench that owns the clock.
 *
 * Both ways carry records of time (4 bytes), identifier (4), extended, bus, length (1 each) and
 * data, big-endian. A record on bus 255 is no frame: coming in it asks for the step at its time,
 * and going out it ends that step's frames.
 */
#include <stdio.h>
#include <stdlib.h>

#include "cornu/ecu.h"
#include "process/file.h"

#define HEADER_BYTES 11U
#define STEP_BUS 255U

static uint64_t core_memory[CORNU_CORE_BYTES / sizeof(uint64_t)];

static uint32_t word_at(const uint8_t *bytes)
{
    return ((uint32_t)bytes[0] << 24U) | ((uint32_t)bytes[1] << 16U) | ((uint32_t)bytes[2] << 8U) |
           bytes[3];
}

static bool read_record(cornu_frame *frame, cornu_micros *time)
{
    uint8_t header[HEADER_BYTES];
    if (fread(header, sizeof header, 1U, stdin) != 1U) {
        return false;
    }
    *time = word_at(header);
    *frame = (cornu_frame){word_at(&header[4]), header[8] != 0U, header[9], header[10], {0U}};
    return (frame->length <= CORNU_MAX_FRAME_BYTES) &&
           (fread(frame->data, 1U, frame->length, stdin) == frame->length);
}

static void write_word(uint32_t word)
{
    for (int shift = 24; shift >= 0; shift -= 8) {
        putchar((uint8_t)(word >> shift));
    }
}

static void write_record(const cornu_frame *frame, cornu_micros time)
{
    write_word(time);
    write_word(frame->id);
    putchar(frame->extended);
    putchar(frame->bus);
    putchar(frame->length);
    fwrite(frame->data, 1U, frame->length, stdout);
}

static void step(cornu_ecu *ecu, cornu_micros now)
{
    cornu_frame frames[CORNU_MAX_STEP_FRAMES];
    const uint32_t count = cornu_step(ecu, now, frames);
    for (uint32_t i = 0U; i < count; i++) {
        write_record(&frames[i], now);
    }
    write_record(&(cornu_frame){.bus = STEP_BUS}, now);
    fflush(stdout);
    cornu_think(ecu);
}

int main(int count, char **words)
{
    cornu_file config;
    cornu_file tables = {0};
    if (count < 2) {
        fputs("Usage: cornu-lockstep CONFIG [TABLES]\n", stderr);
        return EXIT_FAILURE;
    }
    if (!cornu_file_read(words[1], &config) ||
        ((count > 2) && !cornu_file_read(words[2], &tables))) {
        return EXIT_FAILURE;
    }
    cornu_ecu *ecu = cornu_init(core_memory, sizeof core_memory, config.bytes, config.length);
    cornu_provide_tables(ecu, tables.bytes, tables.length);

    cornu_frame frame;
    cornu_micros time;
    while (read_record(&frame, &time)) {
        if (frame.bus == STEP_BUS) {
            step(ecu, time);
        } else {
            cornu_receive(ecu, &frame, time);
        }
    }
    return EXIT_SUCCESS;
}
