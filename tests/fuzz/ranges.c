/* Any ranges during a search. The input is a list of 8-byte stretches of street: how long each is,
 * what the sensors on the row's side hear in it, and what some other group of sensors hears. */
#include "toy_car.h"

#define STRETCH_BYTES 8U
#define MOST_STRETCHES 24U

static void listen_for(toy_car *car, uint32_t steps, const uint64_t groups[3])
{
    for (uint32_t i = 0U; i < steps; i++) {
        if ((car->steps % 2U) == 0U) {
            const uint32_t group = (car->steps / 2U) % 3U;
            report(car, CORNU_ID_SONAR_RANGES, group | (groups[group] << 4U));
        }
        drive_for(car, 1U);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint64_t silence[3] = {0U, 0U, 0U};
    const uint64_t kind = size % 3U;
    toy_car car = switch_on();

    listen_for(&car, 6U, silence);
    deliver(&car, CORNU_ID_SCENE_BEGIN, (uint64_t)1000U << 16U);
    deliver(&car, CORNU_ID_SCENE_SEARCH, (kind << 4U) | (2700U << 8U));
    deliver(&car, CORNU_ID_SCENE_TOLERANCE, 0U);
    deliver(&car, CORNU_ID_SCENE_END, car.checksum);
    press_start(&car, CORNU_MODE_AUTOMATIC, 0U, 0U);

    for (size_t i = 0U; (i < (size / STRETCH_BYTES)) && (i < MOST_STRETCHES); i++) {
        const uint8_t *stretch = &data[i * STRETCH_BYTES];
        const uint64_t aside = (uint64_t)stretch[1] * 9U;
        uint64_t groups[3] = {0U, aside << 12U, aside << 36U}; /* sensors 5 and 11 */

        if (stretch[0] >= 0xF0U) {
            groups[stretch[0] % 3U] = word_at(stretch) >> 16U;
        }
        listen_for(&car, stretch[0] % 128U, groups);
        if (car.ecu->manoeuvre.state == CORNU_STATE_OFFERING) {
            press_start(&car, CORNU_MODE_AUTOMATIC, 0U, 0U);
        }
        require(cornu_is_finite(car.ecu->odometry.pose.x + car.ecu->odometry.pose.y));
    }
    return 0;
}
