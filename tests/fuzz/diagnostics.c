/* slcan, ISO-TP and every UDS service, with a flash that stops at any write out of place.
 *
 * sources: firmware/ports/diagnostics/isotp.c firmware/ports/diagnostics/uds.c
 *          firmware/ports/diagnostics/faults.c firmware/ports/slcan/slcan.c
 *          firmware/ports/stm32f405/programming.c firmware/ports/stm32f405/store.c
 *          firmware/ports/stm32f405/image.c
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "bus/checksum.h"
#include "diagnostics/faults.h"
#include "slcan/slcan.h"
#include "stm32f405/drivers/flash.h"
#include "stm32f405/programming.h"

#define LONGEST_INPUT 320U /* in a longer one, a mutation seldom hits the byte that matters */
#define BROADCAST_ID 0x18DB33F1U
#define FLASH_BYTES (CORNU_FAULTS_ADDRESS - CORNU_BOOTLOADER_ADDRESS)

static uint8_t flash[FLASH_BYTES];
static bool flash_is_blank;

static bool lies_in(uint32_t address, uint32_t length, uint32_t start, uint32_t bytes)
{
    return (address >= start) && (length <= bytes) && ((address - start) <= (bytes - length));
}

static uint8_t *writable(uint32_t address, uint32_t length)
{
    assert(lies_in(address, length, CORNU_APPLICATION_ADDRESS, CORNU_APPLICATION_BYTES) ||
           lies_in(address, length, CORNU_CONFIG_ADDRESS, CORNU_STORE_BYTES) ||
           lies_in(address, length, CORNU_CONFIG_SPARE_ADDRESS, CORNU_STORE_BYTES));
    flash_is_blank = false;
    return &flash[address - CORNU_BOOTLOADER_ADDRESS];
}

const uint8_t *cornu_flash_bytes(uint32_t address)
{
    return &flash[address - CORNU_BOOTLOADER_ADDRESS];
}

uint32_t cornu_flash_word(uint32_t address)
{
    uint32_t word;
    memcpy(&word, cornu_flash_bytes(address), sizeof word);
    return word;
}

bool cornu_flash_erase(uint32_t address, uint32_t length)
{
    memset(writable(address, length), 0xFF, length);
    return true;
}

bool cornu_flash_write(uint32_t address, const void *data, uint32_t length)
{
    assert((address % 4U) == 0U);
    for (uint32_t i = 0U; i < length; i++) {
        assert(*cornu_flash_bytes(address + i) == 0xFFU);
    }
    memcpy(writable(address, length), data, length);
    return true;
}

typedef struct {
    cornu_uds *server;
    cornu_fault_memory *faults;
    cornu_slcan_reader reader;
    cornu_micros now;
} world;

static void step(world *self, cornu_micros micros)
{
    cornu_frame frame;
    self->now += micros;
    if (cornu_uds_poll(self->server, self->now, &frame)) {
        assert((frame.id == CORNU_ISOTP_RESPONSE_ID) && (frame.length == 8U));
    }
    if (cornu_uds_restart_due(self->server, self->now) != CORNU_RESTART_NONE) {
        assert(!self->server->busy);
        self->server->restart = CORNU_RESTART_NONE;
        self->server->pending = false;
        cornu_isotp_respond(&self->server->link, 0U);
    }
}

static void send_frame(world *self, const uint8_t *data, size_t length)
{
    cornu_frame frame = {.id = (length < 10U) ? CORNU_ISOTP_REQUEST_ID : BROADCAST_ID,
                         .extended = true,
                         .length = (uint8_t)(length % 10U)};
    memcpy(frame.data, data, frame.length);
    cornu_uds_receive(self->server, &frame, self->now);
}

/* In well-formed frames, so that the fuzzer's effort reaches the services. */
static void send_request(world *self, const uint8_t *data, size_t length)
{
    uint8_t frame[8] = {(uint8_t)length};
    size_t sent = (length < 8U) ? length : 6U;
    if (length >= 8U) {
        frame[0] = 0x10U;
        frame[1] = (uint8_t)length;
    }
    memcpy(&frame[(length < 8U) ? 1 : 2], data, sent);
    send_frame(self, frame, sizeof frame);
    for (size_t number = 1U; sent < length; number++, sent += 7U) {
        frame[0] = (uint8_t)(0x20U | (number % 16U));
        memcpy(&frame[1], &data[sent], ((length - sent) < 7U) ? (length - sent) : 7U);
        send_frame(self, frame, sizeof frame);
    }
    step(self, 10000U);
    step(self, 20000U);
}

static void put_word(uint8_t *bytes, uint32_t word)
{
    for (uint32_t i = 0U; i < 4U; i++) {
        bytes[i] = (uint8_t)(word >> (24U - (8U * i)));
    }
}

/* The requests around a download, whose addresses and checksums no fuzzer would guess. */
static void begin_download(world *self, uint32_t address, uint32_t size)
{
    uint8_t erase[12] = {0x31U, 0x01U, 0xFFU, 0x00U};
    put_word(&erase[4], CORNU_TARGET_APPLICATION);
    put_word(&erase[8], size);
    send_request(self, erase, sizeof erase);
    uint8_t download[11] = {0x34U, 0x00U, 0x44U};
    put_word(&download[3], address);
    put_word(&download[7], size);
    send_request(self, download, sizeof download);
}

static void download_config(world *self, const uint8_t *data, size_t length)
{
    uint8_t request[2U + UINT8_MAX] = {0x36U, 0x01U};
    const size_t size = length % 254U;
    begin_download(self, CORNU_CONFIG_ADDRESS, (uint32_t)size);
    memcpy(&request[2], data, size);
    send_request(self, request, size + 2U);
    uint8_t check[8] = {0x31U, 0x01U, 0x02U, 0x02U};
    put_word(&check[4], cornu_crc32(0U, data, size));
    send_request(self, check, sizeof check);
}

/* Whatever is read as a frame must be written as a line that reads the same. */
static void send_text(world *self, const uint8_t *text, size_t length)
{
    for (size_t i = 0U; i < length; i++) {
        cornu_frame frame, again;
        if (cornu_slcan_read(&self->reader, text[i], &frame) == CORNU_SLCAN_FRAME) {
            uint8_t line[CORNU_SLCAN_MAX_LINE];
            const size_t count = cornu_slcan_write(&frame, line);
            for (size_t j = 0U; j < count; j++) {
                const cornu_slcan_event event = cornu_slcan_read(&self->reader, line[j], &again);
                assert((event == CORNU_SLCAN_FRAME) == (j == (count - 1U)));
            }
            assert((again.id == frame.id) && (again.extended == frame.extended));
            assert((again.length == frame.length) && !memcmp(again.data, frame.data, frame.length));
        }
    }
}

static void send_half_known_request(world *self, size_t choice, const uint8_t *data, size_t length)
{
    static const char *const openings[] = {
        "\x22\xFD", "\x22\xF1", "\x19\x02", "\x19\x06\x50", "\x36\x01", "\x34", "\x31\x01\x02\x02"};
    const char *opening = openings[choice % (sizeof openings / sizeof openings[0])];
    const size_t known = strlen(opening);
    uint8_t request[UINT8_MAX];
    if ((known + length) <= sizeof request) {
        memcpy(request, opening, known);
        memcpy(&request[known], data, length);
        send_request(self, request, known + length);
    }
}

/* A sound line, with one character changed. */
static void send_damaged_line(world *self, const uint8_t *data, size_t length)
{
    if ((length >= 3U) && (length <= CORNU_MAX_FRAME_BYTES)) {
        cornu_frame frame = {.id = data[2], .extended = data[2] > 127U, .length = (uint8_t)length};
        memcpy(frame.data, data, length);
        uint8_t line[CORNU_SLCAN_MAX_LINE];
        const size_t count = cornu_slcan_write(&frame, line);
        line[data[0] % count] = data[1];
        send_text(self, line, count);
    }
}

static void act(world *self, uint8_t action, const uint8_t *data, size_t length)
{
    switch (action % 10U) {
    case 0U:
        send_frame(self, data, length);
        break;
    case 1U:
        send_request(self, data, length);
        break;
    case 2U:
        step(self, (cornu_micros)action * action * 100U);
        break;
    case 3U:
        send_text(self, data, length);
        break;
    case 4U:
        for (size_t i = 0U; i < length; i++) {
            cornu_faults_record(self->faults, data[i], action);
        }
        break;
    case 5U:
        begin_download(self, (action > 127U) ? CORNU_CONFIG_ADDRESS : CORNU_APPLICATION_ADDRESS,
                       (uint32_t)length << ((action / 8U) % 16U));
        break;
    case 6U:
        download_config(self, data, length);
        break;
    case 7U:
        send_half_known_request(self, action / 10U, data, length);
        break;
    case 8U:
        send_damaged_line(self, data, length);
        break;
    default:
        cornu_faults_load(self->faults, data, length);
    }
}

/* The input is a choice of program, then actions: a kind, a length, and that many bytes. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if ((size == 0U) || (size > LONGEST_INPUT)) {
        return -1;
    }
    if (!flash_is_blank) {
        memset(flash, 0xFF, sizeof flash);
        flash_is_blank = true;
    }
    const cornu_program program = (cornu_program)(data[0] % 3U);
    const bool boots = program == CORNU_PROGRAM_BOOTLOADER;
    cornu_programming *programming = calloc(1U, sizeof *programming);
    cornu_fault_memory faults;
    cornu_faults_load(&faults, NULL, 0U);
    cornu_uds server = {.services = boots ? cornu_programming_serve : cornu_faults_serve,
                        .context = boots ? (void *)programming : &faults,
                        .identity = {.name = "fuzzed", .program = program},
                        .session = boots ? CORNU_SESSION_PROGRAMMING : CORNU_SESSION_DEFAULT,
                        .busy = data[0] > 127U};
    world self = {.server = &server, .faults = &faults, .now = UINT32_MAX - 50000U};
    server.last_request = self.now;
    server.last_heard = self.now;
    for (size_t at = 1U; (at + 2U) <= size;) {
        /* Most are short, as frames and most requests are. */
        const uint8_t code = data[at + 1U];
        const size_t length = (code < 224U) ? (code % 14U) : (((code - 224U) * 8U) + (code % 7U));
        if (length > (size - at - 2U)) {
            break;
        }
        act(&self, data[at], &data[at + 2U], length);
        at += 2U + length;
        /* Within one struct, the sanitizer sees no overrun. */
        assert(server.link.length <= CORNU_ISOTP_MAX_REQUEST);
        assert(programming->received <= programming->size);
    }
    free(programming);
    return 0;
}
