/* Any scene upload, which is then planned by any planner and driven for a moment. The input is
 * three bytes of choices, then the data of the upload's frames. */
#include "toy_car.h"

#define CHOICE_BYTES 3U
#define POSITION_BITS 44U
#define TIDY 1U   /* put right the count, the indices and the checksum */
#define NEARBY 2U /* keep positions within 13 m, where the planners have work to do */

static uint64_t nearby(uint64_t word)
{
    const uint64_t x = (uint64_t)(4 * (int16_t)word) & 0x3FFFFFU;
    const uint64_t y = (uint64_t)(4 * (int16_t)(word >> 22U)) & 0x3FFFFFU;
    return ((word >> POSITION_BITS) << POSITION_BITS) | (y << 22U) | x;
}

static void upload(toy_car *car, uint8_t flags, const uint8_t *data, uint64_t frames)
{
    const bool tidy = (flags & TIDY) != 0U;

    for (uint64_t i = 0U; i < frames; i++) {
        uint64_t word = word_at(&data[8U * i]);
        uint32_t id = CORNU_ID_SCENE_BEGIN + (uint32_t)((i < 3U) ? i : 3U);
        if (!tidy) {
            id = CORNU_ID_SCENE_BEGIN + (uint32_t)((word >> 61U) % 5U);
        } else if (id == CORNU_ID_SCENE_BEGIN) {
            word = (word & ~(uint64_t)0xF000FFFFU) | (frames - 3U);
        } else if (id == CORNU_ID_SCENE_POINT) {
            const uint64_t link = (i == 3U) ? 0U : ((word >> 60U) % 3U);
            word = (word & ((1ULL << POSITION_BITS) - 1U)) | ((i - 3U) << POSITION_BITS) |
                   (link << 60U);
        }
        const bool has_position = (id == CORNU_ID_SCENE_GOAL) || (id == CORNU_ID_SCENE_POINT);
        deliver(car, id, (has_position && ((flags & NEARBY) != 0U)) ? nearby(word) : word);
    }
    deliver(car, CORNU_ID_SCENE_END, car->checksum);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < (CHOICE_BYTES + 24U)) {
        return 0;
    }
    toy_car car = switch_on();

    upload(&car, data[0], &data[CHOICE_BYTES], (size - CHOICE_BYTES) / 8U);
    require(car.ecu->scene.edge_count <= CORNU_MAX_SCENE_EDGES);
    press_start(&car, data[1] & 1U, (data[1] >> 1U) & 3U, data[2] % 6U);
    drive_for(&car, 30U);
    return 0;
}
