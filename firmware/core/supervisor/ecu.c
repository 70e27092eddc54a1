/* The public face of the controller. It wires the parts together and holds no logic of theirs. */
#include <string.h>

#include "geometry/maths.h"
#include "sense/clock.h"
#include "supervisor/ecu_state.h"
#include "supervisor/leaving.h"

#define LONGEST_GAP 2.0F      /* s: dead reckoning across a longer silence would be a guess */
#define SCENE_REACH 200.0F    /* m: as far as a scene's coordinates go */
#define LEAVING_BY_HAND 0.3F  /* m from where it parked, after which the slot is given up */
#define LONGEST_BY_HAND 20.0F /* m by hand: enough to line the car up again */

typedef char cornu_state_fits[(sizeof(struct cornu_ecu) <= CORNU_MIN_MEMORY_BYTES) ? 1 : -1];

cornu_ecu *cornu_init(void *memory, size_t memory_bytes, const uint8_t *config, size_t config_bytes)
{
    if ((memory == NULL) || (memory_bytes < CORNU_MIN_MEMORY_BYTES) ||
        (((uintptr_t)memory % 8U) != 0U)) {
        return NULL;
    }
    cornu_ecu *ecu = memory;
    uint8_t *bytes = memory;

    (void)memset(ecu, 0, sizeof *ecu);
    ecu->resources.workspace = &bytes[CORNU_MIN_MEMORY_BYTES];
    ecu->resources.workspace_bytes = memory_bytes - CORNU_MIN_MEMORY_BYTES;
    ecu->configured = cornu_config_load(&ecu->config, config, config_bytes);
    if (ecu->configured) {
        cornu_inputs_init(&ecu->inputs, &ecu->config);
        cornu_guard_init(&ecu->manoeuvre.guard, &ecu->config);
    } else {
        cornu_manoeuvre_stand_by(&ecu->manoeuvre, CORNU_REASON_NO_CONFIG);
    }
    cornu_odometry_init(&ecu->odometry, &ecu->config);
    return ecu;
}

void cornu_provide_workspace(cornu_ecu *ecu, void *workspace, size_t bytes)
{
    if ((ecu != NULL) && (workspace != NULL) && (((uintptr_t)workspace % 8U) == 0U)) {
        ecu->resources.workspace = workspace;
        ecu->resources.workspace_bytes = bytes;
    }
}

void cornu_provide_tables(cornu_ecu *ecu, const void *tables, size_t bytes)
{
    if (ecu != NULL) {
        ecu->resources.tables = tables;
        ecu->resources.table_bytes = bytes;
    }
}

/* The car stands at the origin of a new scene. */
static void change_scene(cornu_ecu *ecu)
{
    cornu_manoeuvre_change_scene(&ecu->manoeuvre, ecu->odometry.pose);
    cornu_odometry_restart(&ecu->odometry);
}

static void receive_scene(cornu_ecu *ecu, uint32_t id, const uint8_t data[8])
{
    cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;
    if (cornu_manoeuvre_is_active(manoeuvre) || cornu_mailbox_is_busy(&manoeuvre->mailbox)) {
        return;
    }
    const cornu_upload_result result = cornu_scene_receive(&ecu->scene, &ecu->config, id, data);

    if (result == CORNU_UPLOAD_ACCEPTED) {
        change_scene(ecu);
    }
    if (result != CORNU_UPLOAD_PENDING) {
        cornu_manoeuvre_stand_by(manoeuvre,
                                 ecu->scene.valid ? CORNU_REASON_NONE : CORNU_REASON_BAD_SCENE);
    }
}

/* Take a frame of Cornu's own block, given by its id in cornu.dbc. */
static void receive_own(cornu_ecu *ecu, uint32_t id, const cornu_frame *frame, cornu_micros now)
{
    if ((id >= CORNU_ID_ECU_STATUS) && (id <= CORNU_ID_MAP_OBSTACLE)) {
        cornu_monitor_foreign_frame(&ecu->monitor);
    } else if (frame->length != 8U) {
        /* Not ours after all. */
    } else if (id == CORNU_ID_DRIVER_COMMAND) {
        cornu_buttons_receive(&ecu->driver.buttons, frame->data);
    } else if (id == CORNU_ID_HOST_HEARTBEAT) {
        cornu_driver_receive_heartbeat(&ecu->driver, frame->data);
    } else if ((id == CORNU_ID_SONAR_CROSS_ECHOES) || (id == CORNU_ID_SONAR_SECOND_ECHOES)) {
        cornu_ranges_receive_further(&ecu->ranges, id, frame->data);
    } else if (id == CORNU_ID_SONAR_RANGES) {
        cornu_ranges_receive(&ecu->ranges, frame->data, now);
    } else if ((id <= CORNU_ID_SCENE_SEARCH) || (id == CORNU_ID_SCENE_HEIGHT)) {
        receive_scene(ecu, id, frame->data);
    } else {
        /* Not in use. */
    }
}

void cornu_receive(cornu_ecu *ecu, const cornu_frame *frame, cornu_micros now)
{
    if ((ecu == NULL) || (frame == NULL) || !ecu->configured ||
        (frame->length > CORNU_MAX_FRAME_BYTES)) {
        return;
    }
    const uint32_t offset = frame->id - ecu->config.first_id;

    if (cornu_is_output_frame(&ecu->config, frame)) {
        cornu_monitor_foreign_frame(&ecu->monitor);
        return;
    }
    if (!frame->extended && (frame->bus == 0U) && (offset < CORNU_OWN_ID_COUNT)) {
        receive_own(ecu, CORNU_ID_DRIVER_COMMAND + offset, frame, now);
    }
    cornu_inputs_receive(&ecu->inputs, &ecu->config, frame, now);
}

static bool is_bound(const cornu_ecu *ecu, cornu_input role)
{
    return ecu->inputs.readings[role].health != CORNU_HEALTH_UNBOUND;
}

/* Wheel speeds go blind at a creep, so parking takes a pulse counter. */
static bool can_serve(const cornu_ecu *ecu, cornu_press request)
{
    const bool counts = is_bound(ecu, CORNU_IN_PULSES_AXLE) ||
                        (is_bound(ecu, CORNU_IN_PULSES_RL) && is_bound(ecu, CORNU_IN_PULSES_RR));
    const bool drives =
        (request.mode == (uint32_t)CORNU_MODE_ASSISTED) ||
        ((request.mode == (uint32_t)CORNU_MODE_AUTOMATIC) && cornu_can_drive(&ecu->config));

    const bool hears =
        !ecu->scene.order.pending || cornu_can_search(&ecu->config, &ecu->scene.order);

    return counts && drives && hears && cornu_can_steer(&ecu->config) &&
           is_bound(ecu, CORNU_IN_GEAR) && is_bound(ecu, CORNU_IN_STEERING_ANGLE) &&
           cornu_tracker_exists(request.tracker) &&
           (request.planner <= (uint32_t)CORNU_PLANNER_SINUSOIDAL);
}

/* Why a start request cannot be granted; none if it can. */
static cornu_reason refusal(cornu_ecu *ecu, const cornu_situation *now,
                            const cornu_driver_demand *driver)
{
    const cornu_reason fault = cornu_monitor_rearm(&ecu->monitor, now);

    if (!can_serve(ecu, driver->press)) {
        return CORNU_REASON_UNSUPPORTED;
    }
    if (ecu->scene.valid && ecu->scene.order.pending && ecu->scene.order.listens) {
        return CORNU_REASON_NONE; /* the car stays the driver's until a slot is accepted */
    }
    if (fault != CORNU_REASON_NONE) {
        return fault;
    }
    if (driver->abort != CORNU_REASON_NONE) {
        return driver->abort;
    }
    if (!ecu->scene.valid) {
        return CORNU_REASON_NO_SCENE;
    }
    return ecu->odometry.at_rest ? CORNU_REASON_NONE : CORNU_REASON_NOT_AT_REST;
}

/* A scene is worth nothing once the car may be somewhere else in it than the ECU thinks. */
static void forget_scene_if_lost(cornu_ecu *ecu, const cornu_situation *now)
{
    cornu_scene_store *scene = &ecu->scene;
    const cornu_pose pose = ecu->odometry.pose;
    const bool by_hand = !scene->order.pending && !cornu_manoeuvre_is_active(&ecu->manoeuvre);

    scene->driven_by_hand =
        by_hand ? (scene->driven_by_hand + cornu_abs(ecu->odometry.travel)) : 0.0F;
    if (scene->valid && ((cornu_odometry_fault(now) != CORNU_REASON_NONE) ||
                         (scene->driven_by_hand > LONGEST_BY_HAND) ||
                         (cornu_max(cornu_abs(pose.x), cornu_abs(pose.y)) > SCENE_REACH))) {
        scene->valid = false;
    }
    if (cornu_odometry_fault(now) == CORNU_REASON_WHEELS_DISAGREE) {
        cornu_estimator_init(&ecu->odometry.estimator, &ecu->config); /* it has learnt the fault */
    }
    if (cornu_odometry_fault(now) != CORNU_REASON_NONE) {
        cornu_guard_forget(&ecu->manoeuvre.guard);
    }
    if ((ecu->manoeuvre.state == CORNU_STATE_PARKED) && (scene->driven_by_hand > LEAVING_BY_HAND)) {
        scene->valid = false;
        cornu_manoeuvre_stand_by(&ecu->manoeuvre, CORNU_REASON_NONE);
    }
}

/* With the car's own button there may be no host to send a scene. */
static void start(cornu_ecu *ecu, const cornu_situation *now, const cornu_driver_demand *driver)
{
    cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;
    const bool has_task = ecu->scene.valid && (manoeuvre->state != CORNU_STATE_PARKED);

    if (driver->from_car && !has_task && !cornu_mailbox_is_busy(&manoeuvre->mailbox)) {
        cornu_scene_take_order(&ecu->scene, cornu_order_by_ranges(now));
        change_scene(ecu);
    }
    cornu_manoeuvre_begin(manoeuvre, driver->press, refusal(ecu, now, driver));
}

/* By the echoes from a scene that was told, or from the sides of a slot that was found. That is
 * measured afresh as the car goes, so there only the last few metres of the pose count. */
static void correct_pose(cornu_ecu *ecu, const cornu_situation *now)
{
    cornu_scene_store *scene = &ecu->scene;
    const bool holds = scene->valid && !scene->order.pending && !ecu->manoeuvre.search.accepted;

    cornu_odometry_hold_scene(&ecu->odometry, &ecu->config.vehicle, holds);
    if (holds) {
        cornu_localise(&ecu->localisation, &ecu->odometry, &ecu->config, &ecu->ranges, scene->edges,
                       scene->edge_count - scene->detour_edges);
    }
    cornu_manoeuvre_correct(&ecu->manoeuvre, now, scene, &ecu->odometry.pose);
}

static uint32_t control(cornu_ecu *ecu, cornu_micros time, float seconds, cornu_frame *frames)
{
    const cornu_situation now = {&ecu->config, &ecu->inputs, &ecu->odometry, seconds, &ecu->ranges};
    cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;

    cornu_inputs_age(&ecu->inputs, &ecu->config, time);
    cornu_outputs_listen(&ecu->outputs, &ecu->config, &ecu->inputs);
    cornu_odometry_update(&ecu->odometry, &ecu->config, &ecu->inputs, time, seconds);
    cornu_ranges_take_inputs(&ecu->ranges, &ecu->config, &ecu->inputs);
    cornu_ranges_update(&ecu->ranges, &ecu->config, &ecu->odometry, time, seconds,
                        ecu->config.supervision.needs_ultrasonics ||
                            (ecu->scene.valid && ecu->scene.order.pending));

    const cornu_driver_demand driver =
        cornu_driver_step(&ecu->driver, &now, cornu_manoeuvre_control(manoeuvre));
    if ((driver.press.button == CORNU_BUTTON_START) && !cornu_manoeuvre_is_active(manoeuvre)) {
        start(ecu, &now, &driver);
    }
    correct_pose(ecu, &now);
    cornu_manoeuvre_step(manoeuvre, &now, &ecu->scene, &driver);

    cornu_requests requests = cornu_monitor_step(&ecu->monitor, &now, &manoeuvre->intent);
    cornu_speed_control_step(&ecu->speed_control, &ecu->config, &ecu->odometry, &requests);
    forget_scene_if_lost(ecu, &now);
    if (ecu->monitor.fault != CORNU_REASON_NONE) {
        cornu_manoeuvre_abort(manoeuvre, ecu->monitor.fault);
    } else if (!ecu->scene.valid) {
        const cornu_reason cause = cornu_odometry_fault(&now);
        cornu_manoeuvre_abort(manoeuvre,
                              (cause != CORNU_REASON_NONE) ? cause : CORNU_REASON_NO_SCENE);
    } else {
        /* All is well. */
    }
    return cornu_outputs_send(&ecu->outputs, &ecu->config, &requests, frames);
}

uint32_t cornu_step(cornu_ecu *ecu, cornu_micros now, cornu_frame frames[CORNU_MAX_STEP_FRAMES])
{
    if ((ecu == NULL) || (frames == NULL)) {
        return 0U;
    }
    const float seconds =
        ecu->stepped ? cornu_min(cornu_seconds_since(ecu->last_step, now), LONGEST_GAP) : 0.0F;
    ecu->stepped = true;
    ecu->last_step = now;

    const uint32_t count = ecu->configured ? control(ecu, now, seconds, frames) : 0U;
    return count + cornu_telemetry_send(ecu, &frames[count]);
}

bool cornu_is_fd_frame(const cornu_ecu *ecu, const cornu_frame *frame)
{
    if ((ecu == NULL) || (frame == NULL) || !ecu->configured) {
        return false;
    }
    bool fd = frame->length > 8U;
    for (uint32_t i = 0U; i < ecu->config.output_message_count; i++) {
        const cornu_output_message *output = &ecu->config.output_messages[i];
        fd = fd || (output->fd && cornu_is_message(&output->message, frame));
    }
    return fd;
}

bool cornu_think(cornu_ecu *ecu)
{
    return (ecu != NULL) && cornu_mailbox_answer(&ecu->manoeuvre.mailbox, &ecu->resources);
}

void cornu_stop(cornu_ecu *ecu, cornu_stop_cause cause)
{
    if (ecu == NULL) {
        return;
    }
    const cornu_reason reason =
        (cause == CORNU_STOP_BUS_LOST) ? CORNU_REASON_BUS_LOST : CORNU_REASON_SHUTDOWN;
    const cornu_press unseen = cornu_buttons_take(&ecu->driver.buttons, 0.0F);

    if ((unseen.button == CORNU_BUTTON_START) && !cornu_manoeuvre_is_active(&ecu->manoeuvre)) {
        cornu_manoeuvre_begin(&ecu->manoeuvre, unseen, reason); /* which refuses it */
    }
    cornu_manoeuvre_abort(&ecu->manoeuvre, reason);
}

cornu_summary cornu_summarise(const cornu_ecu *ecu)
{
    if (ecu == NULL) {
        return (cornu_summary){.configured = false};
    }
    const cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;

    return (cornu_summary){.state = (uint8_t)manoeuvre->state,
                           .reason = (uint8_t)manoeuvre->reason,
                           .fault_state = (uint8_t)manoeuvre->reason_state,
                           .faulted = cornu_reason_is_fault(manoeuvre->reason),
                           .engaged = cornu_manoeuvre_is_active(manoeuvre),
                           .moving = !ecu->odometry.at_rest,
                           .configured = ecu->configured,
                           .fault_count = manoeuvre->fault_count,
                           .config_checksum = ecu->config.checksum,
                           .first_id = ecu->config.first_id,
                           .pose = ecu->odometry.pose,
                           .speed = ecu->odometry.speed,
                           .forward_distance = cornu_max(ecu->odometry.forward.metres, 0.0F),
                           .reverse_distance = cornu_max(ecu->odometry.reverse.metres, 0.0F)};
}
