/* What the core reads from a car and asks of it, whichever signals carry it.
 *
 * These numbers are stored in configurations: add at the end, and never reorder.
 */
#ifndef CORNU_BUS_ROLES_H
#define CORNU_BUS_ROLES_H

#include <stdbool.h>

#define CORNU_MAX_SONARS 16U

typedef enum {
    CORNU_IN_PULSES_FL,
    CORNU_IN_PULSES_FR,
    CORNU_IN_PULSES_RL,
    CORNU_IN_PULSES_RR,
    CORNU_IN_PULSES_AXLE, /* one counter for the whole car */
    CORNU_IN_SPEED_FL,    /* m/s, signed only if the car's signals are */
    CORNU_IN_SPEED_FR,
    CORNU_IN_SPEED_RL,
    CORNU_IN_SPEED_RR,
    CORNU_IN_DIRECTION,      /* +1 forward, -1 reverse, 0 unknown */
    CORNU_IN_STEERING_ANGLE, /* rad at the steering wheel, left positive, zero not removed */
    CORNU_IN_DRIVER_TORQUE,  /* Nm */
    CORNU_IN_EPAS_STATE,     /* a cornu_epas_state */
    CORNU_IN_GEAR,           /* a cornu_gear */
    CORNU_IN_YAW_RATE,       /* rad/s, anticlockwise positive */
    CORNU_IN_ACCELERATION,   /* m/s^2 along the car, forward positive, with gravity's share */
    CORNU_IN_SLOPE,          /* rad, nose up positive */
    CORNU_IN_BRAKE_PEDAL,    /* this and the next nine are switches: 0 off, 1 on */
    CORNU_IN_ACCELERATOR_PEDAL,
    CORNU_IN_DOOR_OPEN,
    CORNU_IN_BELT_OPEN,
    CORNU_IN_HOLD_TO_RUN,
    CORNU_IN_START_BUTTON,
    CORNU_IN_DRIVER_OVERRIDE, /* the actuators say that the driver has taken over */
    CORNU_IN_DRIVE_FAULT,     /* of the brake, accelerator or gear actuator */
    CORNU_IN_DRIVE_OVERRIDE,  /* the driver has taken over from one of those */
    CORNU_IN_DRIVE_DISABLED,  /* one of those is not under control */
    CORNU_IN_AIR_TEMPERATURE, /* degrees Celsius */
    CORNU_IN_SONAR,           /* m: the first of one role for each sensor */
    CORNU_INPUT_COUNT = 44
} cornu_input;

typedef enum {
    CORNU_OUT_STEER_MODE,
    CORNU_OUT_STEER_REQUEST,
    CORNU_OUT_STEER_SIDE, /* of the request: 0 centre or not active, 1 left, 2 right */
    CORNU_OUT_SPEED_REQUEST,
    CORNU_OUT_GEAR_REQUEST,
    CORNU_OUT_BRAKE_REQUEST,
    CORNU_OUT_ACCELERATOR_REQUEST, /* 0 to 1 */
    CORNU_OUT_BRAKE_PEDAL_REQUEST, /* 0 to 1 */
    CORNU_OUT_DRIVE_ENABLE,        /* on while the ECU drives */
    CORNU_OUT_ENABLE,              /* on while it steers or drives */
    CORNU_OUTPUT_COUNT
} cornu_output;

typedef enum {
    CORNU_GEAR_PARK,
    CORNU_GEAR_REVERSE,
    CORNU_GEAR_NEUTRAL,
    CORNU_GEAR_DRIVE
} cornu_gear;

typedef enum {
    CORNU_EPAS_OFF,
    CORNU_EPAS_READY,
    CORNU_EPAS_ACTIVE,
    CORNU_EPAS_FAULT
} cornu_epas_state;

typedef enum {
    CORNU_STEER_IDLE,
    CORNU_STEER_ARM,
    CORNU_STEER_ACTIVE
} cornu_steer_mode;

static inline bool cornu_is_switch(cornu_input role)
{
    return (role >= CORNU_IN_BRAKE_PEDAL) && (role <= CORNU_IN_DRIVE_DISABLED);
}

/* Such a role may have several sources, and reads as the highest of their states. */
static inline bool cornu_is_combined(cornu_input role)
{
    return cornu_is_switch(role) || (role == CORNU_IN_EPAS_STATE);
}

static inline bool cornu_has_states(cornu_input role)
{
    return cornu_is_combined(role) || (role == CORNU_IN_DIRECTION) || (role == CORNU_IN_GEAR);
}

/* A car may lack such a role although its vehicle file binds it. */
static inline bool cornu_is_optional(cornu_input role)
{
    return ((role >= CORNU_IN_YAW_RATE) && (role <= CORNU_IN_START_BUTTON)) ||
           (role == CORNU_IN_AIR_TEMPERATURE);
}

#endif
