/* Any frames at any time, in the midst of a manoeuvre. The input is a list of 12-byte actions. */
#include "toy_car.h"

#define ACTION_BYTES 12U
#define MOST_ACTIONS 40U

static void begin_manoeuvre(toy_car *car, uint8_t choices)
{
    const uint64_t goal = 3000U; /* 0.3 m ahead */
    deliver(car, CORNU_ID_SCENE_BEGIN, (uint64_t)1000U << 16U);
    deliver(car, CORNU_ID_SCENE_GOAL, goal | ((uint64_t)(choices & 0xF0U) << 26U));
    deliver(car, CORNU_ID_SCENE_TOLERANCE, 100U | (100U << 20U) | ((uint64_t)40U << 40U));
    deliver(car, CORNU_ID_SCENE_END, car->checksum);
    press_start(car, choices & 1U, (choices >> 1U) & 3U, 0U);
    drive_for(car, 10U);
}

/* Planning would take most of each input's time, so the ECU is restored from a copy. */
static toy_car car_in_manoeuvre(uint8_t choices)
{
    static toy_car cars[256];
    static cornu_ecu copies[256];
    toy_car *car = &cars[choices];

    if (car->ecu == NULL) {
        *car = switch_on();
        begin_manoeuvre(car, choices);
        copies[choices] = *car->ecu;
    }
    *car->ecu = copies[choices];
    return *car;
}

static void act(toy_car *car, const uint8_t *action)
{
    const uint64_t word = word_at(&action[4]);
    cornu_frame frame = {.id = (uint32_t)action[1] | ((uint32_t)(action[2] & 7U) << 8U),
                         .extended = (action[2] & 0x80U) != 0U,
                         .bus = (action[2] >> 5U) & 3U,
                         .length = action[3]};

    switch (action[0] % 6U) {
    case 0U: /* raw */
        (void)memcpy(frame.data, &word, sizeof word);
        cornu_receive(car->ecu, &frame, car->now + action[0]);
        break;
    case 1U: /* the car, lying with a good checksum */
        report(car, 0x100U + (action[1] % 6U), word);
        step(car);
        break;
    case 2U: /* the host */
        deliver(car, CORNU_ID_DRIVER_COMMAND + (action[1] % 10U), word);
        break;
    case 3U: /* a clock that jumps */
        car->now += (uint32_t)word >> (action[1] % 32U);
        break;
    case 4U: /* silence */
        step(car);
        break;
    default:
        drive_for(car, action[1] / 8U);
        break;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    toy_car car = car_in_manoeuvre((size > 0U) ? data[size - 1U] : 0U);

    for (size_t i = 0U; (i < (size / ACTION_BYTES)) && (i < MOST_ACTIONS); i++) {
        act(&car, &data[i * ACTION_BYTES]);
    }
    return 0;
}
