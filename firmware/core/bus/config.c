/* The frame of the stored configuration, and its sections on the car itself. The limits here are
 * those of the vehicle file. */
#include "bus/config.h"

#include <string.h>

#include "bus/binding.h"

#define MAGIC 0x554E5243U /* "CRNU" */
#define HEADER_BYTES 8U
#define CRC_BYTES 4U

#define TAG_CAR 1U
#define TAG_SONAR 2U
#define TAG_INPUT_MESSAGE 3U
#define TAG_INPUT 4U
#define TAG_OUTPUT_MESSAGE 5U
#define TAG_OUTPUT 6U
#define TAG_DYNAMICS 7U
#define TAG_SHAPE 10U
#define TAG_HANDSHAKE_STEP 8U
#define TAG_PULSE_COUNTER 9U
#define TAG_SUPERVISION 12U
#define TAG_ULTRASONICS 13U
#define TAG_SONAR_PERIOD 14U
#define FIRST_OPTIONAL_TAG 128U /* from here on, a release that does not know a tag may skip it */

static void take_body(cornu_reader *reader, cornu_vehicle *vehicle)
{
    const float rounding = 1e-4F; /* m */
    vehicle->length = cornu_take_float(reader, 0.05F, 30.0F);
    vehicle->width = cornu_take_float(reader, 0.02F, 5.0F);
    vehicle->wheelbase = cornu_take_float(reader, 0.02F, 20.0F);
    vehicle->rear_overhang =
        cornu_take_float(reader, 0.0F, (vehicle->length - vehicle->wheelbase) + rounding);
    vehicle->max_steer = cornu_take_float(reader, 0.01F, 1.5F);
    vehicle->max_steer_rate = cornu_take_float(reader, 0.001F, 100.0F);
    vehicle->max_speed = cornu_take_float(reader, 0.001F, 15.0F);
    vehicle->min_speed = cornu_take_float(reader, 0.0F, vehicle->max_speed);
}

static void take_car(cornu_reader *reader, cornu_config *config)
{
    take_body(reader, &config->vehicle);
    config->steering_ratio = cornu_take_float(reader, 0.5F, 100.0F);
    config->steering_zero = cornu_take_float(reader, -30.0F, 30.0F);
    config->steering_delay = cornu_take_float(reader, 0.0F, 2.0F);
    config->override_torque = cornu_take_float(reader, 0.01F, 50.0F);
    config->track = cornu_take_float(reader, 0.01F, 5.0F);
    config->metres_per_pulse = cornu_take_float(reader, 1e-5F, 1.0F);
    config->tyre_mismatch = cornu_take_float(reader, -0.2F, 0.2F);
    config->use_ekf = cornu_take_flag(reader);
    config->first_id =
        cornu_take(reader, 2U, 0U, (CORNU_MAX_STANDARD_ID + 1U) - CORNU_OWN_ID_COUNT);
    config->assumed_temperature = 20.0F;
    config->drive = (cornu_drive){.delay = 0.25F, .braking = 3.0F};
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        config->tyre_sizes[i] = 1.0F;
    }
}

static void take_dynamics(cornu_reader *reader, cornu_config *config)
{
    cornu_steering_map *map = &config->steering_map;

    config->drive.creep_speed = cornu_take_float(reader, 0.0F, config->vehicle.max_speed);
    config->drive.delay = cornu_take_float(reader, 0.01F, 1.25F);
    config->drive.braking = cornu_take_float(reader, 0.3F, 12.0F);
    for (uint32_t i = 0U; i < CORNU_WHEEL_COUNT; i++) {
        config->tyre_sizes[i] = cornu_take_float(reader, 0.8F, 1.25F);
    }
    map->count = cornu_take_byte(reader, CORNU_MAX_STEERING_PAIRS);
    cornu_require(reader, map->count != 1U);
    float least_wheel = -30.0F;
    float least_road = -1.55F;
    for (uint32_t i = 0U; i < map->count; i++) {
        map->wheel_angles[i] = cornu_take_float(reader, least_wheel, 30.0F);
        map->road_angles[i] = cornu_take_float(reader, least_road, 1.55F);
        least_wheel = map->wheel_angles[i] + 5e-4F;
        least_road = map->road_angles[i] + 5e-5F;
    }
}

static void take_shape(cornu_reader *reader, cornu_config *config)
{
    cornu_point points[CORNU_MAX_OUTLINE_POINTS];

    config->ground_clearance = cornu_take_float(reader, 0.0F, 2.0F);
    config->wheel_radius = cornu_take_float(reader, 0.001F, 2.5F);
    config->tyre_width = cornu_take_float(reader, 0.001F, 2.0F);
    const uint32_t count = cornu_take_byte(reader, CORNU_MAX_OUTLINE_POINTS);
    for (uint32_t i = 0U; i < count; i++) {
        points[i].x = cornu_take_float(reader, -30.0F, 30.0F);
        points[i].y = cornu_take_float(reader, -30.0F, 30.0F);
    }
    const cornu_shape shape = {.outline = points, .outline_count = count};
    cornu_require(reader, cornu_outline_is_valid(&shape));
    if (!reader->failed) {
        config->outline_count = count;
        cornu_outline_build(&config->outline, &shape);
    }
}

static void take_supervision(cornu_reader *reader, cornu_supervision *supervision)
{
    supervision->needs_brake_pedal = cornu_take_flag(reader);
    supervision->needs_ultrasonics = cornu_take_flag(reader);
    supervision->button_sets_mode = cornu_take_flag(reader);
    supervision->button_mode = cornu_take_byte(reader, 1U);
    supervision->button_slot_kind = cornu_take_byte(reader, 2U);
    supervision->button_slot_side = cornu_take_byte(reader, 1U);
}

static void take_sonar(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->sonar_count < CORNU_MAX_SONARS);
    if (!reader->failed) {
        cornu_sonar *sonar = &config->sonars[config->sonar_count];
        config->sonar_count++;
        sonar->mount.x = cornu_take_float(reader, -50.0F, 50.0F);
        sonar->mount.y = cornu_take_float(reader, -50.0F, 50.0F);
        sonar->mount.heading = cornu_take_float(reader, -6.3F, 6.3F);
        sonar->half_angle = cornu_take_float(reader, 0.001F, 1.5F);
        sonar->min_range = cornu_take_float(reader, 0.0F, 50.0F);
        sonar->max_range = cornu_take_float(reader, sonar->min_range, 50.0F);
    }
}

static void take_sonar_period(cornu_reader *reader, cornu_config *config)
{
    cornu_require(reader, config->sonar_count > 0U);
    if (!reader->failed) {
        config->sonars[config->sonar_count - 1U].period = cornu_take_float(reader, 0.0F, 1.0F);
    }
}

/* Bytes at the end of a section that this release does not know are left unread. */
static void take_section(cornu_reader *reader, cornu_config *config, bool is_first)
{
    const uint8_t tag = cornu_take_byte(reader, UINT8_MAX);
    cornu_reader section = cornu_take_part(reader, cornu_take(reader, 2U, 0U, UINT16_MAX));
    cornu_require(&section, (tag == TAG_CAR) == is_first);
    switch (tag) {
    case TAG_CAR:
        take_car(&section, config);
        break;
    case TAG_DYNAMICS:
        take_dynamics(&section, config);
        break;
    case TAG_SUPERVISION:
        take_supervision(&section, &config->supervision);
        break;
    case TAG_SHAPE:
        take_shape(&section, config);
        break;
    case TAG_ULTRASONICS:
        config->assumed_temperature = cornu_take_float(&section, -50.0F, 70.0F);
        break;
    case TAG_SONAR:
        take_sonar(&section, config);
        break;
    case TAG_SONAR_PERIOD:
        take_sonar_period(&section, config);
        break;
    case TAG_INPUT_MESSAGE:
        cornu_take_input_message(&section, config);
        break;
    case TAG_INPUT:
        cornu_take_input(&section, config);
        break;
    case TAG_PULSE_COUNTER:
        cornu_take_pulse_counter(&section, config);
        break;
    case TAG_OUTPUT_MESSAGE:
        cornu_take_output_message(&section, config);
        break;
    case TAG_OUTPUT:
        cornu_take_output(&section, config);
        break;
    case TAG_HANDSHAKE_STEP:
        cornu_take_handshake_step(&section, config);
        break;
    default:
        cornu_require(&section, tag >= FIRST_OPTIONAL_TAG);
        break;
    }
    cornu_require(reader, !section.failed);
}

bool cornu_config_load(cornu_config *config, const uint8_t *bytes, size_t length)
{
    cornu_reader reader = {bytes, length, bytes == NULL};
    (void)memset(config, 0, sizeof *config);
    cornu_require(&reader, cornu_take_word(&reader) == MAGIC);
    cornu_require(&reader, cornu_take(&reader, 2U, 0U, UINT16_MAX) == CORNU_CONFIG_VERSION);
    const uint32_t size = cornu_take(&reader, 2U, HEADER_BYTES + CRC_BYTES, UINT16_MAX) - CRC_BYTES;
    cornu_reader sections = cornu_take_part(&reader, size - HEADER_BYTES);
    config->checksum = cornu_take_word(&reader);
    cornu_require(&sections, !reader.failed && (cornu_crc32(0U, bytes, size) == config->checksum));

    take_section(&sections, config, true);
    while (!sections.failed && (sections.remaining > 0U)) {
        take_section(&sections, config, false);
    }
    if (sections.failed) {
        (void)memset(config, 0, sizeof *config);
        config->first_id = CORNU_DEFAULT_FIRST_ID;
    }
    return !sections.failed;
}
