/* The scene that the car parks in, and its upload over the bus (SceneBegin in cornu.dbc). */
#ifndef CORNU_SCENE_H
#define CORNU_SCENE_H

#include <stdbool.h>

#include "bus/config.h"
#include "cornu/plan.h"
#include "sense/slot.h"

#define CORNU_MAX_SCENE_EDGES 512U

typedef enum {
    CORNU_UPLOAD_PENDING,
    CORNU_UPLOAD_ACCEPTED,
    CORNU_UPLOAD_REFUSED
} cornu_upload_result;

/* SceneSearch: the goal and the edges are still to be found. */
typedef struct {
    bool pending;
    cornu_slot_kind kind;
    float side; /* +1 left, -1 right */
    float speed;
    bool leaves;  /* the car is to leave such a slot, and not to find one */
    bool listens; /* the driver steers past the row */
} cornu_search_order;

/* All zero is no scene. */
typedef struct {
    bool valid;
    bool standstill_steering;
    bool forward_only;
    float margin;
    float tyre_margin;
    cornu_search_order order;
    cornu_pose goal;
    cornu_offset tolerance;
    uint32_t edge_count;
    uint32_t low_edges;    /* the first of them, which the body passes over */
    uint32_t detour_edges; /* the last of them, around things that would not go away */
    uint32_t lent_edges;   /* at the end of the array, whose memory holds the pings of a search */
    cornu_edge edges[CORNU_MAX_SCENE_EDGES];
    uint32_t checksum;
    float driven_by_hand; /* m driven by hand since the upload or the last manoeuvre */

    bool uploading;
    uint32_t frames_taken; /* without any SceneHeight */
    bool next_is_low;      /* the obstacle that is about to begin */
    bool is_low;           /* and the one under way */
    uint32_t point_count;
    cornu_point first_point; /* of the obstacle being uploaded */
    cornu_point last_point;
} cornu_scene_store;

/* Take one upload frame, given by its id in cornu.dbc. The old scene ends with SceneBegin. */
cornu_upload_result cornu_scene_receive(cornu_scene_store *scene, const cornu_config *config,
                                        uint32_t id, const uint8_t data[8]);

/* Take an order that has come from the car itself, in place of an upload. */
void cornu_scene_take_order(cornu_scene_store *scene, cornu_search_order order);

/* A slot that is found has few edges, so the rest of their memory serves as the log of pings: there
 * are CORNU_LOG_BYTES, until the next scene begins. The scene is emptied. */
void *cornu_scene_lend(cornu_scene_store *scene);

/* How many edges there may be. */
static inline uint32_t cornu_scene_room(const cornu_scene_store *scene)
{
    return CORNU_MAX_SCENE_EDGES - scene->lent_edges;
}

/* Make a measured slot the scene. Once the car is `under_way` the goal's tolerance widens, so that
 * corrections as small as the errors of measuring do not send the car out again. */
void cornu_scene_take_slot(cornu_scene_store *scene, const cornu_slot *slot,
                           const cornu_vehicle *vehicle, const cornu_slot_spec *spec,
                           bool under_way);

/* To park from `start` with straight wheels. The edges are not copied. */
cornu_problem cornu_scene_problem(const cornu_scene_store *scene, const cornu_config *config,
                                  cornu_pose start);

#endif
