#include "supervisor/scene.h"

#include "bus/checksum.h"
#include "bus/messages.h"
#include "geometry/maths.h"
#include "sense/scale.h"

#define FRAMES_BEFORE_POINTS 3U /* begin, goal, tolerance */
#define HEIGHT_ROUNDING 1.0e-5F /* m */
#define LEAST_SEARCH_SPEED 0.2F /* m/s */
#define KERBSIDE_FREEDOM 0.3F   /* m that the car may end from the middle of a parallel slot */
#define USUAL_MARGIN 0.12F      /* m, as in a scenario file */
#define TYRE_MARGIN 0.08F       /* m from a kerb that was only heard, and from afar */
#define BAY_FREEDOM 0.08F       /* m in or out of a bay */

static void begin(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_begin_layout *layout = &cornu_msg_scene_begin;

    scene->valid = false;
    scene->uploading = true;
    scene->frames_taken = 0U;
    scene->checksum = 0U;
    scene->driven_by_hand = 0.0F;
    scene->edge_count = 0U;
    scene->low_edges = 0U;
    scene->lent_edges = 0U;
    scene->next_is_low = false;
    scene->tyre_margin = 0.0F;
    scene->detour_edges = 0U;
    scene->order.pending = false;
    scene->order.leaves = false;
    scene->order.listens = false;
    scene->point_count = cornu_signal_read(&layout->point_count, data);
    scene->margin = cornu_signal_decode(&layout->margin, data);
    scene->standstill_steering = cornu_signal_read(&layout->standstill_steering, data) != 0U;
    scene->forward_only = cornu_signal_read(&layout->forward_only, data) != 0U;
}

static void take_goal(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_goal_layout *layout = &cornu_msg_scene_goal;
    scene->goal =
        (cornu_pose){cornu_signal_decode(&layout->x, data), cornu_signal_decode(&layout->y, data),
                     cornu_wrap(cornu_signal_decode(&layout->heading, data))};
}

static bool take_order(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_search_layout *layout = &cornu_msg_scene_search;
    const uint32_t side = cornu_signal_read(&layout->slot_side, data);
    const uint32_t kind = cornu_signal_read(&layout->slot_kind, data);
    const float speed = cornu_signal_decode(&layout->speed, data);

    if ((side > (uint32_t)CORNU_SLOT_SIDE_LEFT) || (kind > (uint32_t)CORNU_SLOT_KIND_ANGLED) ||
        (scene->point_count > 0U)) {
        return false;
    }
    scene->order = (cornu_search_order){true,
                                        (cornu_slot_kind)kind,
                                        (side == (uint32_t)CORNU_SLOT_SIDE_LEFT) ? 1.0F : -1.0F,
                                        cornu_max(speed, LEAST_SEARCH_SPEED),
                                        cornu_signal_read(&layout->leave, data) != 0U,
                                        cornu_signal_read(&layout->driver_steers, data) != 0U};
    return true;
}

static void take_tolerance(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_tolerance_layout *layout = &cornu_msg_scene_tolerance;
    scene->tolerance = (cornu_offset){cornu_signal_decode(&layout->along, data),
                                      cornu_signal_decode(&layout->across, data),
                                      cornu_signal_decode(&layout->heading, data)};
}

static void take_height(cornu_scene_store *scene, const cornu_config *config, const uint8_t data[8])
{
    const cornu_scene_height_layout *layout = &cornu_msg_scene_height;
    const float height = cornu_signal_decode(&layout->height, data);

    scene->next_is_low =
        (config->tyre_width > 0.0F) && (height <= (config->ground_clearance + HEIGHT_ROUNDING));
    scene->tyre_margin =
        cornu_max(scene->tyre_margin, cornu_signal_decode(&layout->tyre_margin, data));
}

static bool add_edge(cornu_scene_store *scene, cornu_point from, cornu_point to)
{
    if (scene->edge_count >= CORNU_MAX_SCENE_EDGES) {
        return false;
    }
    const uint32_t place = scene->is_low ? scene->low_edges : scene->edge_count;
    scene->edges[scene->edge_count] = scene->edges[place];
    scene->edges[place] = (cornu_edge){from, to};
    scene->low_edges += scene->is_low ? 1U : 0U;
    scene->edge_count++;
    return true;
}

static bool take_point(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_point_layout *layout = &cornu_msg_scene_point;
    const cornu_point point = {cornu_signal_decode(&layout->x, data),
                               cornu_signal_decode(&layout->y, data)};
    const uint32_t index = cornu_signal_read(&layout->index, data);
    const uint32_t link = cornu_signal_read(&layout->link, data);
    bool good = (index + FRAMES_BEFORE_POINTS) == scene->frames_taken;

    if (link == (uint32_t)CORNU_LINK_FIRST) {
        scene->first_point = point;
        scene->is_low = scene->next_is_low;
    } else {
        good = good && (index > 0U) && (link <= (uint32_t)CORNU_LINK_CLOSING) &&
               add_edge(scene, scene->last_point, point);
    }
    if (link == (uint32_t)CORNU_LINK_CLOSING) {
        good = good && add_edge(scene, point, scene->first_point);
    }
    scene->last_point = point;
    scene->next_is_low = false;
    return good;
}

/* The message that must come next. */
static uint32_t expected_id(const cornu_scene_store *scene)
{
    if (scene->frames_taken < FRAMES_BEFORE_POINTS) {
        return CORNU_ID_SCENE_BEGIN + scene->frames_taken;
    }
    return ((scene->frames_taken - FRAMES_BEFORE_POINTS) < scene->point_count)
               ? CORNU_ID_SCENE_POINT
               : CORNU_ID_SCENE_END;
}

cornu_upload_result cornu_scene_receive(cornu_scene_store *scene, const cornu_config *config,
                                        uint32_t id, const uint8_t data[8])
{
    if (id == CORNU_ID_SCENE_BEGIN) {
        begin(scene, data);
    }
    if (!scene->uploading) {
        return CORNU_UPLOAD_PENDING;
    }

    bool good = id == expected_id(scene);
    if (id == CORNU_ID_SCENE_END) {
        scene->uploading = false;
        scene->valid =
            good && (cornu_signal_read(&cornu_msg_scene_end.checksum, data) == scene->checksum);
        return scene->valid ? CORNU_UPLOAD_ACCEPTED : CORNU_UPLOAD_REFUSED;
    }
    if (id == CORNU_ID_SCENE_GOAL) {
        take_goal(scene, data);
    } else if (id == CORNU_ID_SCENE_SEARCH) {
        good = (expected_id(scene) == CORNU_ID_SCENE_GOAL) && take_order(scene, data);
    } else if (id == CORNU_ID_SCENE_TOLERANCE) {
        take_tolerance(scene, data);
    } else if (id == CORNU_ID_SCENE_HEIGHT) {
        good = expected_id(scene) == CORNU_ID_SCENE_POINT;
        take_height(scene, config, data);
    } else if (id == CORNU_ID_SCENE_POINT) {
        good = good && take_point(scene, data);
    } else {
        /* SceneBegin, taken above. */
    }
    scene->checksum = cornu_crc32(scene->checksum, data, 8U);
    scene->frames_taken += (id == CORNU_ID_SCENE_HEIGHT) ? 0U : 1U;
    scene->uploading = good;
    return good ? CORNU_UPLOAD_PENDING : CORNU_UPLOAD_REFUSED;
}

void cornu_scene_take_order(cornu_scene_store *scene, cornu_search_order order)
{
    const uint8_t defaults[8] = {0U};

    begin(scene, defaults);
    scene->uploading = false;
    scene->valid = true;
    scene->margin = USUAL_MARGIN;
    scene->standstill_steering = true; /* it halves the moves in a tight slot */
    scene->order = order;
}

void *cornu_scene_lend(cornu_scene_store *scene)
{
    scene->edge_count = 0U;
    scene->low_edges = 0U;
    scene->detour_edges = 0U;
    scene->lent_edges = CORNU_LOG_BYTES / (uint32_t)sizeof(cornu_edge);
    return &scene->edges[cornu_scene_room(scene)];
}

void cornu_scene_take_slot(cornu_scene_store *scene, const cornu_slot *slot,
                           const cornu_vehicle *vehicle, const cornu_slot_spec *spec,
                           bool under_way)
{
    const cornu_offset exact = {BAY_FREEDOM, 0.01F, 0.004F};
    const cornu_offset lenient = {KERBSIDE_FREEDOM, 0.055F, 0.02F};
    const float play = (0.5F * (cornu_slot_length(slot) - vehicle->length)) - scene->margin;

    scene->goal = cornu_view_to_world(slot->view, slot->goal);
    scene->goal.heading = cornu_wrap(scene->goal.heading);
    scene->tolerance = under_way ? lenient : exact;
    if (slot->kind == CORNU_SLOT_KIND_PARALLEL) {
        scene->tolerance.along = cornu_clamp(play, BAY_FREEDOM, KERBSIDE_FREEDOM);
    }
    scene->edge_count = cornu_slot_outline(slot, vehicle, spec, scene->edges) + scene->detour_edges;
    scene->low_edges = slot->back.low ? 1U : 0U;
    scene->tyre_margin = cornu_scaled(vehicle, TYRE_MARGIN);
}

cornu_problem cornu_scene_problem(const cornu_scene_store *scene, const cornu_config *config,
                                  cornu_pose start)
{
    return (cornu_problem){.vehicle = config->vehicle,
                           .start = start,
                           .goal = scene->goal,
                           .tolerance = scene->tolerance,
                           .margin = scene->margin,
                           .standstill_steering = scene->standstill_steering,
                           .edges = scene->edges,
                           .edge_count = scene->edge_count,
                           .shape = cornu_config_shape(config),
                           .low_edge_count = scene->low_edges,
                           .tyre_margin = scene->tyre_margin,
                           .forward_only = scene->forward_only};
}
