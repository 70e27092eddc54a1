/* The ECU's state, pose, plan and map, as frames. The messages are staggered to spread the load on
 * the bus. */
#include <string.h>

#include "bus/checksum.h"
#include "geometry/maths.h"
#include "geometry/path.h"
#include "supervisor/ecu_state.h"

#define TICKS_PER_ROUND 100U /* a multiple of every period */
#define STEPS_PER_REPEAT 4U  /* between items of the plan and of the map */
#define NEW_PLAN_ITEMS 2U    /* a step, until a new plan has been sent once */
#define STEPS_PER_SLOT 10U
#define EMPTY_REMINDERS 3U /* to ride through a lost frame */
#define COUNTER_VALUES 15U

typedef struct {
    cornu_frame *frames;
    uint32_t count;
    uint32_t first_id;
} outbox;

/* The data of a new, empty frame. */
static uint8_t *open_frame(outbox *out, uint32_t id)
{
    cornu_frame *frame = &out->frames[out->count];

    out->count++;
    frame->id = out->first_id + (id - CORNU_ID_DRIVER_COMMAND);
    frame->extended = false;
    frame->bus = 0U;
    frame->length = 8U;
    (void)memset(frame->data, 0, 8U);
    return frame->data;
}

static void send_status(const cornu_ecu *ecu, outbox *out)
{
    const cornu_ecu_status_layout *layout = &cornu_msg_ecu_status;
    const cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_STATUS);

    cornu_signal_write(&layout->counter, ecu->telemetry.counter, data);
    cornu_signal_write(&layout->state, (uint32_t)manoeuvre->state, data);
    cornu_signal_write(&layout->reason, (uint32_t)manoeuvre->reason, data);
    cornu_signal_write(&layout->mode, manoeuvre->intent.automatic ? 1U : 0U, data);
    cornu_signal_write(&layout->plan_number,
                       (manoeuvre->planning.count > 0U) ? manoeuvre->planning.number : 0U, data);
    cornu_signal_write(&layout->pause, (uint32_t)manoeuvre->pause, data);
    if (manoeuvre->state != CORNU_STATE_PASSIVE) {
        const bool no_brake = manoeuvre->intent.automatic &&
                              !cornu_was_heard(&ecu->inputs.readings[CORNU_IN_BRAKE_PEDAL]);
        const bool no_ranges = (ecu->config.sonar_count > 0U) && !ecu->ranges.present;

        cornu_signal_write(&layout->no_brake_input, no_brake ? 1U : 0U, data);
        cornu_signal_write(&layout->no_ultrasonics, no_ranges ? 1U : 0U, data);
    }
    if (ecu->scene.valid) {
        cornu_signal_write(&layout->has_scene, 1U, data);
        cornu_signal_write(&layout->scene_checksum, ecu->scene.checksum & UINT16_MAX, data);
    }
    cornu_signal_write(&layout->crc, cornu_own_crc(CORNU_ID_ECU_STATUS, data), data);
}

static void send_prompt(const cornu_ecu *ecu, outbox *out)
{
    const cornu_driver_prompt_layout *layout = &cornu_msg_driver_prompt;
    const cornu_manoeuvre *manoeuvre = &ecu->manoeuvre;
    uint8_t *data = open_frame(out, CORNU_ID_DRIVER_PROMPT);

    cornu_signal_write(&layout->counter, ecu->telemetry.counter, data);
    cornu_signal_write(&layout->action, (uint32_t)manoeuvre->prompt, data);
    cornu_signal_write(&layout->gear, (uint32_t)manoeuvre->intent.gear, data);
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->state != CORNU_STATE_RELEASING)) {
        cornu_signal_write(&layout->watch, manoeuvre->guard.watch, data);
    }
    cornu_signal_encode(&layout->speed_limit, manoeuvre->intent.speed, data);
    cornu_signal_encode(&layout->distance_to_stop, cornu_manoeuvre_remaining(manoeuvre), data);
    cornu_signal_write(&layout->crc, cornu_own_crc(CORNU_ID_DRIVER_PROMPT, data), data);
}

static void send_pose(const cornu_ecu *ecu, outbox *out)
{
    const cornu_ecu_pose_layout *layout = &cornu_msg_ecu_pose;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_POSE);

    cornu_signal_encode(&layout->x, ecu->odometry.pose.x, data);
    cornu_signal_encode(&layout->y, ecu->odometry.pose.y, data);
    cornu_signal_encode(&layout->heading, ecu->odometry.pose.heading, data);
}

static void send_uncertainty(const cornu_ecu *ecu, outbox *out)
{
    const cornu_ecu_uncertainty_layout *layout = &cornu_msg_ecu_uncertainty;
    const cornu_uncertainty bound = cornu_odometry_uncertainty(&ecu->odometry, ecu->odometry.pose);
    const bool in_doubt =
        (ecu->manoeuvre.state == CORNU_STATE_PARKED) && ecu->manoeuvre.planning.end_in_doubt;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_UNCERTAINTY);

    cornu_signal_encode(&layout->position, bound.position, data);
    cornu_signal_encode(&layout->along, bound.offset.along, data);
    cornu_signal_encode(&layout->across, bound.offset.across, data);
    cornu_signal_encode(&layout->heading, bound.offset.heading, data);
    cornu_signal_write(&layout->end_in_doubt, in_doubt ? 1U : 0U, data);
}

static void send_progress(const cornu_ecu *ecu, outbox *out)
{
    const cornu_ecu_progress_layout *layout = &cornu_msg_ecu_progress;
    const cornu_course *course = &ecu->manoeuvre.move.tracking.course;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_PROGRESS);

    cornu_signal_encode(&layout->speed, ecu->odometry.speed, data);
    if (ecu->manoeuvre.planning.count > 0U) {
        cornu_signal_encode(&layout->distance, course->before + course->distance, data);
        cornu_signal_write(&layout->move, course->move, data);
        cornu_signal_encode(&layout->error_across, course->error.across, data);
        cornu_signal_encode(&layout->error_heading, course->error.heading, data);
    }
}

static void send_steering(const cornu_ecu *ecu, outbox *out)
{
    const cornu_ecu_steering_layout *layout = &cornu_msg_ecu_steering;
    const cornu_course *course = &ecu->manoeuvre.move.tracking.course;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_STEERING);

    cornu_signal_encode(&layout->measured, ecu->odometry.steer, data);
    if (ecu->manoeuvre.intent.engaged) {
        const float curvature = (ecu->manoeuvre.planning.count > 0U)
                                    ? cornu_course_curvature(course, course->distance)
                                    : ecu->manoeuvre.search.curvature;
        cornu_signal_encode(&layout->planned, cornu_atan(ecu->config.vehicle.wheelbase * curvature),
                            data);
        cornu_signal_encode(&layout->commanded, ecu->monitor.steer, data);
    }
}

static void send_plan_start(const cornu_planning *planning, outbox *out)
{
    const cornu_plan_start_layout *layout = &cornu_msg_plan_start;
    uint8_t *data = open_frame(out, CORNU_ID_PLAN_START);

    cornu_signal_write(&layout->plan_number, planning->number, data);
    cornu_signal_encode(&layout->x, planning->path.start.x, data);
    cornu_signal_encode(&layout->y, planning->path.start.y, data);
    cornu_signal_encode(&layout->heading, planning->path.start.heading, data);
}

static void send_plan_segment(const cornu_planning *planning, uint32_t index, outbox *out)
{
    const cornu_plan_segment_layout *extent = &cornu_msg_plan_segment;
    const cornu_plan_curvature_layout *shape = &cornu_msg_plan_curvature;
    const cornu_segment *segment = &planning->path.segments[index];

    uint8_t *data = open_frame(out, CORNU_ID_PLAN_SEGMENT);
    cornu_signal_write(&extent->plan_number, planning->number, data);
    cornu_signal_write(&extent->index, index, data);
    cornu_signal_write(&extent->count, planning->path.count, data);
    cornu_signal_encode(
        &extent->length,
        (float)segment->direction * cornu_max(segment->length, extent->length.scale), data);
    cornu_signal_encode(&extent->speed_limit, segment->speed_limit, data);

    data = open_frame(out, CORNU_ID_PLAN_CURVATURE);
    cornu_signal_write(&shape->plan_number, planning->number, data);
    cornu_signal_write(&shape->index, index, data);
    cornu_signal_encode(&shape->first, segment->curvature, data);
    cornu_signal_encode(&shape->last, cornu_segment_end_curvature(segment), data);
}

static void send_plan(cornu_telemetry *telemetry, const cornu_planning *planning,
                      bool repeat_is_due, outbox *out)
{
    if (telemetry->plan_number != planning->number) {
        telemetry->plan_number = planning->number;
        telemetry->plan_item = 0U;
        telemetry->plan_is_new = true;
    }
    const uint32_t repeats = repeat_is_due ? 1U : 0U;
    const uint32_t items = telemetry->plan_is_new ? NEW_PLAN_ITEMS : repeats;

    for (uint32_t sent = 0U; sent < items; sent++) {
        if (telemetry->plan_item == 0U) {
            send_plan_start(planning, out);
        } else {
            send_plan_segment(planning, telemetry->plan_item - 1U, out);
        }
        telemetry->plan_item = (telemetry->plan_item + 1U) % (planning->path.count + 1U);
        telemetry->plan_is_new = telemetry->plan_is_new && (telemetry->plan_item != 0U);
    }
}

static void send_map(cornu_telemetry *telemetry, const cornu_scene_store *scene, outbox *out)
{
    const uint32_t item = telemetry->map_item % (scene->edge_count + 1U);

    if (item == 0U) {
        const cornu_map_goal_layout *layout = &cornu_msg_map_goal;
        uint8_t *data = open_frame(out, CORNU_ID_MAP_GOAL);
        cornu_signal_encode(&layout->x, scene->goal.x, data);
        cornu_signal_encode(&layout->y, scene->goal.y, data);
        cornu_signal_encode(&layout->heading, scene->goal.heading, data);
        cornu_signal_write(&layout->edge_count, scene->edge_count, data);
    } else {
        const cornu_map_edge_layout *layout = &cornu_msg_map_edge;
        const cornu_edge *edge = &scene->edges[item - 1U];
        uint8_t *data = open_frame(out, CORNU_ID_MAP_EDGE);
        cornu_signal_write(&layout->index, item - 1U, data);
        cornu_signal_encode(&layout->x0, edge->a.x, data);
        cornu_signal_encode(&layout->y0, edge->a.y, data);
        cornu_signal_encode(&layout->x1, edge->b.x, data);
        cornu_signal_encode(&layout->y1, edge->b.y, data);
    }
    telemetry->map_item = item + 1U;
}

static void send_obstacle(cornu_telemetry *telemetry, const cornu_obstacle_memory *memory,
                          outbox *out)
{
    const cornu_map_obstacle_layout *layout = &cornu_msg_map_obstacle;
    const cornu_echo_arc *arc = NULL;
    uint32_t count = 0U;

    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        if (memory->arcs[i].count > 0U) {
            arc = (count <= telemetry->arc) ? &memory->arcs[i] : arc;
            count++;
        }
    }
    if (arc != NULL) {
        const uint32_t index = (telemetry->arc < count) ? telemetry->arc : (count - 1U);
        uint8_t *data = open_frame(out, CORNU_ID_MAP_OBSTACLE);
        cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};

        cornu_arc_points(arc, points);
        cornu_signal_write(&layout->index, index, data);
        cornu_signal_write(&layout->count, count, data);
        cornu_signal_encode(&layout->x0, points[0].x, data);
        cornu_signal_encode(&layout->y0, points[0].y, data);
        cornu_signal_encode(&layout->x1, points[arc->count - 1U].x, data);
        cornu_signal_encode(&layout->y1, points[arc->count - 1U].y, data);
        telemetry->arc = (index + 1U) % count;
        telemetry->reminders = EMPTY_REMINDERS;
    } else if (telemetry->reminders > 0U) {
        (void)open_frame(out, CORNU_ID_MAP_OBSTACLE);
        telemetry->reminders--;
    } else {
        /* There is nothing to tell. */
    }
}

/* One point a step keeps up: two sensors add fewer than that. */
static void send_echo(cornu_telemetry *telemetry, const cornu_searching *search, outbox *out)
{
    if (telemetry->echoes >= search->echo_count) {
        telemetry->echoes = search->echo_count; /* a new search may have begun */
        return;
    }
    const cornu_point point = search->echoes[telemetry->echoes % CORNU_SHOWN_ECHOES];
    uint8_t *data = open_frame(out, CORNU_ID_MAP_ECHO);

    cornu_signal_encode(&cornu_msg_map_echo.x, point.x, data);
    cornu_signal_encode(&cornu_msg_map_echo.y, point.y, data);
    telemetry->echoes++;
}

static void send_slot(const cornu_searching *search, outbox *out)
{
    const cornu_slot_place_layout *place = &cornu_msg_slot_place;
    const cornu_slot_size_layout *size = &cornu_msg_slot_size;
    const cornu_slot *slot = &search->slot;
    const float middle = 0.5F * (slot->neighbours[0].face + slot->neighbours[1].face);
    const cornu_pose mouth = cornu_view_to_world(
        slot->view, (cornu_pose){middle, cornu_slot_mouth(slot), -CORNU_HALF_PI});

    uint8_t *data = open_frame(out, CORNU_ID_SLOT_PLACE);
    cornu_signal_write(&place->number, search->slot_number, data);
    cornu_signal_encode(&place->x, mouth.x, data);
    cornu_signal_encode(&place->y, mouth.y, data);
    cornu_signal_encode(&place->heading, cornu_wrap(mouth.heading), data);

    data = open_frame(out, CORNU_ID_SLOT_SIZE);
    cornu_signal_write(&size->number, search->slot_number, data);
    cornu_signal_encode(&size->length, cornu_slot_length(slot), data);
    cornu_signal_encode(&size->depth, cornu_back_at(slot, middle) - cornu_slot_mouth(slot), data);
    cornu_signal_write(&size->finding, (uint32_t)slot->finding, data);
}

static void send_identity(const cornu_config *config, outbox *out)
{
    const cornu_ecu_identity_layout *layout = &cornu_msg_ecu_identity;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_IDENTITY);

    cornu_signal_write(&layout->major, CORNU_VERSION_MAJOR, data);
    cornu_signal_write(&layout->minor, CORNU_VERSION_MINOR, data);
    cornu_signal_write(&layout->patch, CORNU_VERSION_PATCH, data);
    cornu_signal_write(&layout->config_checksum, config->checksum, data);
}

static void send_body(const cornu_vehicle *vehicle, outbox *out)
{
    const cornu_ecu_body_layout *layout = &cornu_msg_ecu_body;
    uint8_t *data = open_frame(out, CORNU_ID_ECU_BODY);

    cornu_signal_encode(&layout->length, vehicle->length, data);
    cornu_signal_encode(&layout->width, vehicle->width, data);
    cornu_signal_encode(&layout->wheelbase, vehicle->wheelbase, data);
    cornu_signal_encode(&layout->rear_overhang, vehicle->rear_overhang, data);
}

uint32_t cornu_telemetry_send(cornu_ecu *ecu, cornu_frame *frames)
{
    cornu_telemetry *telemetry = &ecu->telemetry;
    outbox out = {frames, 0U, ecu->config.first_id};
    const uint32_t tick = telemetry->tick;
    const bool repeat_is_due = (tick % STEPS_PER_REPEAT) == 3U;

    if ((tick % CORNU_STEPS_PER_ECU_STATUS) == 0U) {
        send_status(ecu, &out);
        send_prompt(ecu, &out);
        telemetry->counter = (telemetry->counter + 1U) % COUNTER_VALUES;
    }
    if ((tick % CORNU_STEPS_PER_ECU_IDENTITY) == 0U) {
        send_identity(&ecu->config, &out);
        send_body(&ecu->config.vehicle, &out);
    }
    if (ecu->configured && ((tick % CORNU_STEPS_PER_ECU_POSE) == 1U)) {
        send_pose(ecu, &out);
        send_progress(ecu, &out);
        send_steering(ecu, &out);
    }
    if (ecu->configured && ((tick % CORNU_STEPS_PER_ECU_UNCERTAINTY) == 4U)) {
        send_uncertainty(ecu, &out);
    }
    if (ecu->manoeuvre.planning.count > 0U) {
        send_plan(telemetry, &ecu->manoeuvre.planning, repeat_is_due, &out);
    }
    if (ecu->scene.valid && repeat_is_due &&
        (!ecu->scene.order.pending || (ecu->scene.edge_count > 0U))) {
        send_map(telemetry, &ecu->scene, &out);
    }
    if ((ecu->manoeuvre.search.slot_number > 0U) && ((tick % STEPS_PER_SLOT) == 2U)) {
        send_slot(&ecu->manoeuvre.search, &out);
    }
    if (repeat_is_due) {
        send_obstacle(telemetry, &ecu->manoeuvre.guard.memory, &out);
    }
    send_echo(telemetry, &ecu->manoeuvre.search, &out);
    telemetry->tick = (tick + 1U) % TICKS_PER_ROUND;
    return out.count;
}
