/* The safety monitor. It knows nothing of planning or tracking, watches every step, and has the
 * last word on each request. docs/safety.md gives the reasoning. */
#ifndef CORNU_MONITOR_H
#define CORNU_MONITOR_H

#include "bus/config.h"
#include "bus/inputs.h"
#include "bus/messages.h"
#include "bus/outputs.h"
#include "sense/odometry.h"
#include "sense/ranges.h"

/* The tracker may go this far beyond what a plan may use; the actuator stops at 1.04 and 1.25. */
#define CORNU_ANGLE_HEADROOM 1.03F
#define CORNU_RATE_HEADROOM 1.2F

#define CORNU_SCRUB_SPEED 0.1F /* m/s: below it the tyres hold the steering back */

#define CORNU_STALL_SHARE 0.78F /* of the lock, that any EPAS must reach at rest */

#define CORNU_TOP_SEARCH_SPEED 2.778F /* m/s: 10 km/h */

/* What the supervisor would like in this step. All zero asks for nothing. */
typedef struct {
    bool engaged; /* no request is sent without it */
    bool automatic;
    bool searching; /* the car may then be faster than in a manoeuvre */
    cornu_steer_mode steer_mode;
    bool handshake_done;
    float steer; /* rad at the road wheels */
    float speed; /* m/s: asked of the drive, or shown to the driver; zero means stop */
    cornu_gear gear;
    float drift; /* m by which the body is beside its plan */
} cornu_intent;

typedef struct {
    const cornu_config *config;
    const cornu_inputs *inputs;
    const cornu_odometry *odometry;
    float seconds; /* since the last step */
    const cornu_ranges *ranges;
} cornu_situation;

/* What the steering wheel's inertia has been seen to do. */
typedef struct {
    bool shows;    /* in the torque signal */
    float doubted; /* s of changes in the steering's rate, in which it could have */
} cornu_inertia;

/* Telling a hand on the wheel from that inertia. */
typedef struct {
    cornu_inertia inertia;
    float rate;   /* of a healthy actuator, in full rates */
    float swerve; /* the largest change that it has lately been asked for */
    float light;  /* s for which each level of torque has lasted, with the torque's sign */
    float clear;
    float firm;
    bool has_turned;
    bool is_gripped;
} cornu_wheel_feel;

/* All zero is the initial state. */
typedef struct {
    cornu_reason fault; /* the first one; it holds until cornu_monitor_rearm */
    bool sending;
    bool handed_back;
    float steer;          /* the last request, rad at the road wheels */
    float expected_steer; /* where a healthy actuator would be by now */
    float lagging;        /* s for which it has been elsewhere */
    cornu_wheel_feel wheel;
    float lurch;         /* m gained by going too fast */
    float asked_speed;   /* m/s, in the last step */
    float allowed_speed; /* m/s: the speed asked for, fading as a car can slow */
    float slowing;       /* s for which less than that has been asked for */
    float stopping;      /* s for which a car that should stand has moved */
    float wrong_way;     /* m against the direction asked for */
    float foreign_alert; /* s left in which another sender counts as present */
} cornu_monitor;

/* Note a frame on one of the ids that only this ECU may use. */
void cornu_monitor_foreign_frame(cornu_monitor *monitor);

/* Answer a new request from the driver: clear the fault, or give the reason not to engage. */
cornu_reason cornu_monitor_rearm(cornu_monitor *monitor, const cornu_situation *now);

/* Check this step, latch any fault, and turn the intent into the requests that may be sent. */
cornu_requests cornu_monitor_step(cornu_monitor *monitor, const cornu_situation *now,
                                  const cornu_intent *intent);

/* Why wheels or steering cannot be trusted for dead reckoning; none if they can. */
cornu_reason cornu_odometry_fault(const cornu_situation *now);

#endif
