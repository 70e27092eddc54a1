/* An ECU beside a car that is just good enough to be parked, so that fuzzing gets past the
 * handshake. Every step checks the ECU's promises on its requests. */
#ifndef TOY_CAR_H
#define TOY_CAR_H

#include <stdlib.h>
#include <string.h>

#include "bus/checksum.h"
#include "geometry/maths.h"
#include "supervisor/ecu_state.h"

#define STEERING_REQUEST 0x110U
#define DRIVE_REQUEST 0x111U
#define TENTHS_PER_RADIAN (15.0F * 1800.0F / CORNU_PI) /* of a degree, at the steering wheel */
#define PLANNING_BUDGET 30000U

extern const unsigned char reference_config[];
extern const unsigned reference_config_bytes;

typedef struct {
    cornu_ecu *ecu;
    cornu_micros now;
    uint32_t steps;
    uint32_t checksum; /* of the scene being uploaded */
    bool was_steering;
    int16_t angle;
    uint8_t epas;
    uint8_t gear;
    float speed;
    float pulses[4];
} toy_car;

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

static void deliver(toy_car *car, uint32_t id, uint64_t word)
{
    cornu_frame frame = {.id = id, .length = 8U};
    for (uint32_t i = 0U; i < 8U; i++) {
        frame.data[i] = (uint8_t)(word >> (8U * i));
    }
    if ((id <= CORNU_ID_DRIVER_COMMAND) || (id == CORNU_ID_SONAR_RANGES)) {
        frame.data[0] = cornu_own_crc((uint16_t)id, frame.data);
    }
    car->checksum = cornu_crc32((id == CORNU_ID_SCENE_BEGIN) ? 0U : car->checksum, frame.data, 8U);
    cornu_receive(car->ecu, &frame, car->now);
}

/* One of the car's messages, with `payload` from bit 12 on, and a good counter and checksum. */
static void report(toy_car *car, uint32_t id, uint64_t payload)
{
    deliver(car, id, (payload << 12U) | ((uint64_t)(car->steps % 15U) << 8U));
}

static void report_all(toy_car *car)
{
    const float curvature = cornu_tan((float)car->angle / TENTHS_PER_RADIAN) / 2.58F;
    uint64_t counts = 0U;
    for (uint32_t i = 0U; i < 4U; i++) {
        const float along = 1.0F + (curvature * (((i % 2U) == 0U) ? -0.775F : 0.775F));
        const float rolled = cornu_hypot(along, (i < 2U) ? (2.58F * curvature) : 0.0F);
        car->pulses[i] += rolled * car->speed * 0.01F / 0.021F;
        counts |= (uint64_t)((uint32_t)car->pulses[i] & 0xFFU) << (4U + (8U * i));
    }
    report(car, 0x100U, counts);
    report(car, 0x101U, 0U);
    report(car, 0x102U, (uint64_t)(uint16_t)car->angle << 4U);
    report(car, 0x103U, car->epas);
    report(car, 0x104U, car->gear);
}

static void obey(toy_car *car, const cornu_frame *frame)
{
    const uint16_t value = (uint16_t)(frame->data[2] | (frame->data[3] << 8U));
    const uint8_t choice = (frame->data[1] >> 4U) & 3U;

    require(cornu_summarise(car->ecu).engaged);
    if (frame->id == STEERING_REQUEST) {
        const float stride = (float)abs((int16_t)value - car->angle);
        require((float)abs((int16_t)value) <= (1.04F * 0.64F * TENTHS_PER_RADIAN));
        require(!car->was_steering || (stride <= (1.25F * 0.43F * 0.01F * TENTHS_PER_RADIAN)));
        car->angle = (int16_t)value;
        car->epas = choice;
    } else {
        require(value <= (car->ecu->manoeuvre.intent.searching ? 2778U : 833U));
        car->gear = choice;
        car->speed = 0.001F * (float)value;
    }
}

static void step(toy_car *car)
{
    cornu_frame frames[CORNU_MAX_STEP_FRAMES];
    bool steering = false;

    car->now += CORNU_STEP_MICROS;
    car->steps++;
    const uint32_t count = cornu_step(car->ecu, car->now, frames);
    for (uint32_t i = 0U; i < count; i++) {
        if ((frames[i].id == STEERING_REQUEST) || (frames[i].id == DRIVE_REQUEST)) {
            obey(car, &frames[i]);
        }
        steering = steering || (frames[i].id == STEERING_REQUEST);
    }
    car->was_steering = steering;
    (void)cornu_think(car->ecu);
}

static void drive_for(toy_car *car, uint32_t steps)
{
    for (uint32_t i = 0U; i < steps; i++) {
        report_all(car);
        step(car);
    }
}

/* The clock wraps a second after the start. */
static toy_car switch_on(void)
{
    static uint64_t memory[(CORNU_MIN_MEMORY_BYTES + CORNU_PLAN_EVERYDAY_WORKSPACE) / 8U];
    toy_car car = {.now = 0U - 1000000U};

    car.ecu = cornu_init(memory, sizeof memory, reference_config, reference_config_bytes);
    car.ecu->resources.budget = PLANNING_BUDGET;
    drive_for(&car, 3U);
    return car;
}

static void press_start(toy_car *car, uint8_t mode, uint8_t tracker, uint8_t planner)
{
    const uint64_t choices = mode | ((uint64_t)tracker << 4U) | ((uint64_t)planner << 8U);
    report(car, CORNU_ID_DRIVER_COMMAND, CORNU_BUTTON_START | (choices << 4U));
}

static uint64_t word_at(const uint8_t *data)
{
    uint64_t word;
    (void)memcpy(&word, data, sizeof word);
    return word;
}

#endif
