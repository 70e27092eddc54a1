/* The scene that the car parks in, and its upload over the bus (SceneBegin in cornu.dbc). */
#ifndef CORNU_SCENE_H
#define CORNU_SCENE_H

#include <stdbool.h>

#include "cornu/geometry.h"

#define CORNU_MAX_SCENE_EDGES 512U

typedef enum {
    CORNU_UPLOAD_PENDING,
    CORNU_UPLOAD_ACCEPTED,
    CORNU_UPLOAD_REFUSED
} cornu_upload_result;

/* All zero is no scene. */
typedef struct {
    bool valid;
    bool standstill_steering;
    float margin;
    cornu_pose goal;
    cornu_offset tolerance;
    uint32_t edge_count;
    cornu_edge edges[CORNU_MAX_SCENE_EDGES];
    uint32_t checksum;

    bool uploading;
    uint32_t frames_taken;
    uint32_t point_count;
    cornu_point first_point; /* of the obstacle being uploaded */
    cornu_point last_point;
} cornu_scene_store;

/* Take one upload frame, given by its id in cornu.dbc. The old scene ends with SceneBegin. */
cornu_upload_result cornu_scene_receive(cornu_scene_store *scene, uint32_t id,
                                        const uint8_t data[8]);

#endif
