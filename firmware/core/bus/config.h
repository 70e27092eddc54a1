/* The configuration: all that the core knows of one car. The host compiles it from a vehicle file
 * and its DBCs, into the stored form that README.md here describes. */
#ifndef CORNU_BUS_CONFIG_H
#define CORNU_BUS_CONFIG_H

#include "bus/checksum.h"
#include "bus/roles.h"
#include "bus/signal.h"
#include "geometry/outline.h"

#define CORNU_CONFIG_VERSION 1U
#define CORNU_MAX_STANDARD_ID 0x7FFU
#define CORNU_DEFAULT_FIRST_ID 0x600U
#define CORNU_OWN_ID_COUNT 32U
#define CORNU_WHEEL_COUNT 4U /* front left, front right, rear left, rear right */
#define CORNU_MAX_STEERING_PAIRS 17U
#define CORNU_MAX_INPUT_MESSAGES 20U
#define CORNU_MAX_SOURCES 32U
#define CORNU_MAX_OUTPUT_MESSAGES 8U
#define CORNU_MAX_OUTPUT_SIGNALS 20U
#define CORNU_MAX_HANDSHAKE_STEPS 8U
#define CORNU_MAX_RULES 160U
#define CORNU_MAX_STATES 4U

typedef struct {
    cornu_pose mount;
    float half_angle;
    float min_range;
    float max_range;
    float period; /* s between pings, for a signal that repeats each; zero if every frame has one */
} cornu_sonar;

typedef struct {
    float creep_speed; /* m/s: the least that it holds with the brake off */
    float delay;       /* s of dead time and lag together, for speed and brake alike */
    float braking;     /* m/s^2 on the level */
} cornu_drive;

/* Rising, and through straight ahead. Without pairs, the steering ratio holds. */
typedef struct {
    uint32_t count;
    float wheel_angles[CORNU_MAX_STEERING_PAIRS];
    float road_angles[CORNU_MAX_STEERING_PAIRS];
} cornu_steering_map;

typedef struct {
    cornu_split_field field;
    uint32_t wrap; /* it counts from 0 to wrap - 1; zero if the message has no counter */
    uint32_t step;
} cornu_counter;

/* One of the car's messages, read or sent. */
typedef struct {
    uint32_t id;
    bool extended;
    uint8_t bus;
    uint8_t length; /* bytes sent, or the fewest accepted; every field lies within them */
    cornu_micros period;
    cornu_counter counter;
    cornu_checksum checksum;
} cornu_car_message;

/* A rule's outcome is one of these, or else the role's value: a gear, a state or a direction. */
#define CORNU_RULE_INVALID (-128)
#define CORNU_RULE_ABSENT (-127) /* a multiplexer says that this frame carries something else */
#define CORNU_RULE_NO_ECHO 100   /* of a sonar: as metres, beyond any range */

/* Applies when the field's raw bits are from `low` to `high`. The first that applies decides. */
typedef struct {
    cornu_field field;
    uint32_t low;
    uint32_t high;
    int8_t outcome;
} cornu_rule;

typedef struct {
    uint8_t first;
    uint8_t count;
} cornu_rule_range;

/* A number on the bus: the signal, negated if the field `sign` holds `negative`, plus `offset`. */
typedef struct {
    cornu_signal signal;
    cornu_field sign;
    uint32_t negative;
    float offset;
} cornu_number;

typedef struct {
    bool bound;
    uint8_t message;
    cornu_rule_range rules;
    cornu_micros timeout; /* zero: it never goes stale */
    cornu_number number;
    cornu_signal plus;   /* added to the number's signal */
    uint32_t top;        /* pulse roles: the count before the wrap to zero */
    uint32_t likely_top; /* the same by the DBC's range, believed until a count exceeds it */
    bool counts_down;    /* in reverse, perhaps */
    float low;           /* the plausible range */
    float high;
    float max_rate; /* plausible change a second, or for pulses a gain in m/s; zero: any */
} cornu_input_binding;

/* One of the signals that a combined role is read from. */
typedef struct {
    cornu_input role;
    uint8_t message;
    cornu_rule_range rules;
    cornu_micros timeout;
} cornu_source;

/* When a request is on the bus. These numbers are stored in configurations. */
typedef enum {
    CORNU_SENT_TO_STEER,
    CORNU_SENT_TO_DRIVE,
    CORNU_SENT_ALWAYS
} cornu_sending;

typedef struct {
    cornu_car_message message;
    cornu_sending sending;
    bool fd; /* it is CAN FD, though short enough for classic CAN */
    uint8_t constants[CORNU_MAX_FRAME_BYTES]; /* the frame before any role is written to it */
} cornu_output_message;

typedef struct {
    cornu_output role;
    uint8_t message;
    cornu_number number;
    uint32_t states[CORNU_MAX_STATES]; /* the raw value for each state, if the role has states */
    uint32_t idle;                     /* the gear request's while the ECU does not drive */
    uint32_t steps[CORNU_MAX_HANDSHAKE_STEPS]; /* the steering mode's in each step */
} cornu_output_binding;

/* What a start needs, and what the car's own start button asks for. All zero is the default. */
typedef struct {
    bool needs_brake_pedal; /* in automatic mode */
    bool needs_ultrasonics;
    bool button_sets_mode; /* else it is automatic if the car can be driven */
    uint8_t button_mode;   /* these three as in cornu.dbc */
    uint8_t button_slot_kind;
    uint8_t button_slot_side;
} cornu_supervision;

/* A step of a handshake lasts until both its time is up and the EPAS has answered. */
typedef struct {
    cornu_micros wait;
    cornu_epas_state until;
} cornu_handshake_step;

typedef struct {
    cornu_vehicle vehicle;
    float steering_ratio;
    float steering_zero;   /* rad that the sensor reads when the wheels are straight */
    float steering_delay;  /* s of dead time and lag together */
    float override_torque; /* Nm */
    float track;
    float metres_per_pulse;
    float tyre_mismatch;                 /* right circumference / left - 1 */
    float tyre_sizes[CORNU_WHEEL_COUNT]; /* circumference / nominal, on top of the mismatch */
    cornu_drive drive;
    cornu_steering_map steering_map;
    float ground_clearance;
    float wheel_radius; /* this and the next are zero for a car that passes over nothing */
    float tyre_width;
    uint32_t outline_count; /* of the outline's points */
    cornu_outline outline;
    cornu_supervision supervision;
    bool use_ekf;
    uint32_t first_id; /* of Cornu's own block: standard ids, on bus 0 */
    uint32_t checksum; /* of the stored form, and so the configuration's identity */

    uint32_t sonar_count;
    cornu_sonar sonars[CORNU_MAX_SONARS];
    float assumed_temperature; /* degrees Celsius of the air for which they reckon their ranges */

    uint32_t input_message_count;
    cornu_car_message input_messages[CORNU_MAX_INPUT_MESSAGES];
    uint8_t plain_role_count; /* of the roles that are bound, and not combined */
    uint8_t plain_roles[CORNU_INPUT_COUNT];
    cornu_input_binding inputs[CORNU_INPUT_COUNT]; /* for a combined role, only `bound` */
    uint32_t source_count;
    cornu_source sources[CORNU_MAX_SOURCES];
    uint32_t rule_count;
    cornu_rule rules[CORNU_MAX_RULES];

    uint32_t output_message_count;
    cornu_output_message output_messages[CORNU_MAX_OUTPUT_MESSAGES];
    uint32_t output_count;
    cornu_output_binding outputs[CORNU_MAX_OUTPUT_SIGNALS];
    uint32_t step_count; /* without steps, the handshake is arm until ready */
    cornu_handshake_step steps[CORNU_MAX_HANDSHAKE_STEPS];
    float full_acceleration; /* m/s^2 that the accelerator request gives at 1 */
} cornu_config;

/* Reads the stored form, trusting none of it. `length` may run past its end, as a flash sector
 * does. On failure `config` binds nothing and has the default first id. */
bool cornu_config_load(cornu_config *config, const uint8_t *bytes, size_t length);

/* The result points into the configuration. */
static inline cornu_shape cornu_config_shape(const cornu_config *config)
{
    return (cornu_shape){config->outline.points, config->outline_count, config->track,
                         config->wheel_radius, config->tyre_width};
}

static inline bool cornu_is_message(const cornu_car_message *message, const cornu_frame *frame)
{
    return (frame->id == message->id) && (frame->extended == message->extended) &&
           (frame->bus == message->bus);
}

#endif
