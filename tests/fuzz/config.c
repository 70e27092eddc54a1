/* Fuzzes the loading of configurations, and then the use of each one that loads.
 *
 * An input is tried as it is, and again with its length and CRC put right, since mutations would
 * otherwise never get past them. tests/fixtures/version1/awkward.cfg is a good seed.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bus/inputs.h"
#include "bus/outputs.h"

#define HEADER_BYTES 8U
#define CRC_BYTES 4U
#define ROUNDS 4U

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void put_little_endian(uint8_t *bytes, uint32_t value, size_t size)
{
    for (size_t i = 0U; i < size; i++) {
        bytes[i] = (uint8_t)(value >> (8U * i));
    }
}

/* A frame of noise that passes the message's length, counter and checksum checks. */
static cornu_frame frame_for(const cornu_car_message *message, const uint8_t *noise, size_t size,
                             uint32_t round)
{
    cornu_frame frame = {message->id, message->extended, message->bus, message->length, {0U}};
    for (size_t i = 0U; i < message->length; i++) {
        frame.data[i] = noise[(size - 1U) - (((round * message->length) + i) % size)];
    }
    cornu_split_write(&message->counter.field, round, frame.data);
    const uint32_t sum = cornu_checksum_of(&message->checksum, frame.data, frame.length, round);
    cornu_split_write(&message->checksum.field, sum, frame.data);
    return frame;
}

static void exercise_inputs(const cornu_config *config, const uint8_t *noise, size_t size)
{
    cornu_inputs inputs;
    cornu_inputs_init(&inputs, config);
    for (uint32_t round = 0U; round < ROUNDS; round++) {
        const cornu_micros now = 10000U << (3U * round);
        for (uint32_t i = 0U; i < config->input_message_count; i++) {
            const cornu_frame frame = frame_for(&config->input_messages[i], noise, size, round);
            cornu_inputs_receive(&inputs, config, &frame, now);
        }
        cornu_inputs_age(&inputs, config, now);
        for (uint32_t role = 0U; role < (uint32_t)CORNU_INPUT_COUNT; role++) {
            require(isfinite(inputs.readings[role].value));
        }
    }
}

static void exercise_outputs(const cornu_config *config)
{
    const float numbers[ROUNDS] = {0.5F, -1e30F, INFINITY, NAN};
    cornu_outputs outputs = {{0U}, {0U}};
    for (uint32_t round = 0U; round < ROUNDS; round++) {
        const cornu_requests requests = {
            true, CORNU_STEER_ACTIVE, numbers[round], true, numbers[round], (cornu_gear)round, true,
        };
        cornu_frame frames[CORNU_MAX_OUTPUT_MESSAGES];
        const uint32_t count = cornu_outputs_send(&outputs, config, &requests, frames);
        for (uint32_t i = 0U; i < count; i++) {
            require(frames[i].length <= CORNU_MAX_FRAME_BYTES);
            require(cornu_is_output_frame(config, &frames[i]));
        }
    }
}

static void load_and_use(const uint8_t *bytes, size_t size)
{
    cornu_config config;
    if (cornu_config_load(&config, bytes, size)) {
        exercise_inputs(&config, bytes, size);
        exercise_outputs(&config);
    } else {
        require((config.input_message_count == 0U) && (config.output_message_count == 0U));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    load_and_use(data, size);
    if ((size >= (HEADER_BYTES + CRC_BYTES)) && (size <= UINT16_MAX)) {
        uint8_t *sealed = malloc(size);
        require(sealed != NULL);
        memcpy(sealed, data, size);
        put_little_endian(&sealed[HEADER_BYTES - 2U], (uint32_t)size, 2U);
        const uint32_t crc = cornu_crc32(0U, sealed, size - CRC_BYTES);
        put_little_endian(&sealed[size - CRC_BYTES], crc, CRC_BYTES);
        load_and_use(sealed, size);
        free(sealed);
    }
    return 0;
}
