#include "supervisor/scene.h"

#include "bus/checksum.h"
#include "bus/messages.h"
#include "geometry/maths.h"

#define FRAMES_BEFORE_POINTS 3U /* begin, goal, tolerance */

static void begin(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_begin_layout *layout = &cornu_msg_scene_begin;

    scene->valid = false;
    scene->uploading = true;
    scene->frames_taken = 0U;
    scene->checksum = 0U;
    scene->edge_count = 0U;
    scene->point_count = cornu_signal_read(&layout->point_count, data);
    scene->margin = cornu_signal_decode(&layout->margin, data);
    scene->standstill_steering = cornu_signal_read(&layout->standstill_steering, data) != 0U;
}

static void take_goal(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_goal_layout *layout = &cornu_msg_scene_goal;
    scene->goal =
        (cornu_pose){cornu_signal_decode(&layout->x, data), cornu_signal_decode(&layout->y, data),
                     cornu_wrap(cornu_signal_decode(&layout->heading, data))};
}

static void take_tolerance(cornu_scene_store *scene, const uint8_t data[8])
{
    const cornu_scene_tolerance_layout *layout = &cornu_msg_scene_tolerance;
    scene->tolerance = (cornu_offset){cornu_signal_decode(&layout->along, data),
                                      cornu_signal_decode(&layout->across, data),
                                      cornu_signal_decode(&layout->heading, data)};
}

static bool add_edge(cornu_scene_store *scene, cornu_point from, cornu_point to)
{
    if (scene->edge_count >= CORNU_MAX_SCENE_EDGES) {
        return false;
    }
    scene->edges[scene->edge_count] = (cornu_edge){from, to};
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
    } else {
        good = good && (index > 0U) && (link <= (uint32_t)CORNU_LINK_CLOSING) &&
               add_edge(scene, scene->last_point, point);
    }
    if (link == (uint32_t)CORNU_LINK_CLOSING) {
        good = good && add_edge(scene, point, scene->first_point);
    }
    scene->last_point = point;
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

cornu_upload_result cornu_scene_receive(cornu_scene_store *scene, uint32_t id,
                                        const uint8_t data[8])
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
    } else if (id == CORNU_ID_SCENE_TOLERANCE) {
        take_tolerance(scene, data);
    } else if (id == CORNU_ID_SCENE_POINT) {
        good = good && take_point(scene, data);
    } else {
        /* SceneBegin, taken above. */
    }
    scene->checksum = cornu_crc32(scene->checksum, data, 8U);
    scene->frames_taken++;
    scene->uploading = good;
    return good ? CORNU_UPLOAD_PENDING : CORNU_UPLOAD_REFUSED;
}
