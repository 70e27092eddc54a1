#include "supervisor/leaving.h"

#include "geometry/body.h"

#define SEARCH_SPEED 1.8F    /* m/s, as in a scenario file */
#define STRAIGHT 0.95F       /* the cosine within which a sensor looks the way that is asked */
#define END_GAP_LENGTHS 0.5F /* within which something ahead or behind bounds a slot */
#define SIDE_GAP_WIDTHS 0.7F /* the same beside the car, for a bay */
#define LANE_WIDTHS 1.4F     /* of free road beside the car, that it takes to pull out */
#define RANGE_ERROR 0.04F    /* m: twice the noise */
#define KERB_GAP 0.22F       /* m: a kerb this near is not heard, and it is where Cornu parks */
#define WIDER_WIDTHS 0.15F   /* by which the car ahead may stand out, where no sensor hears it */
#define PASSING_GAP 0.5F     /* m from that car, at the end */
#define BAY_LENGTHS 0.8F     /* straight out of a bay: the doors then clear the neighbours */
#define ROW_LENGTHS 5.0F     /* for which the row and the road are taken to go on */

/* The free metres on each side of the body. Where nothing is heard, as far as the sensors reach. */
typedef struct {
    float ahead;
    float behind;
    float left;
    float right;
} free_space;

/* Zero if no sensor looks that way. An echo is taken to be straight ahead, which is the nearest. */
static float free_towards(const cornu_situation *now, cornu_point direction)
{
    const cornu_config *config = now->config;
    const cornu_body body = cornu_body_of(&config->vehicle);
    const float edge = cornu_dot(cornu_body_corner(&body, direction), direction);
    float least = FLT_MAX;

    for (uint32_t i = 0U; i < config->sonar_count; i++) {
        const cornu_sonar *sonar = &config->sonars[i];

        if (cornu_dot(cornu_unit(sonar->mount.heading), direction) > STRAIGHT) {
            const float range = cornu_min(now->ranges->sensors[i].echo, sonar->max_range);
            const float reach = cornu_dot((cornu_point){sonar->mount.x, sonar->mount.y}, direction);
            least = cornu_min(least, (reach + range) - edge - RANGE_ERROR);
        }
    }
    return (least < FLT_MAX) ? cornu_max(least, 0.0F) : 0.0F;
}

static free_space measure(const cornu_situation *now)
{
    return (free_space){free_towards(now, (cornu_point){1.0F, 0.0F}),
                        free_towards(now, (cornu_point){-1.0F, 0.0F}),
                        free_towards(now, (cornu_point){0.0F, 1.0F}),
                        free_towards(now, (cornu_point){0.0F, -1.0F})};
}

cornu_search_order cornu_order_by_ranges(const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const cornu_supervision *choices = &now->config->supervision;
    const free_space room = measure(now);
    const float usual_side =
        (choices->button_slot_side == (uint8_t)CORNU_SLOT_SIDE_LEFT) ? 1.0F : -1.0F;
    const float lane = LANE_WIDTHS * vehicle->width;
    cornu_search_order order = {
        true, (cornu_slot_kind)choices->button_slot_kind, usual_side, SEARCH_SPEED, true, false};

    if (cornu_max(room.left, room.right) < (SIDE_GAP_WIDTHS * vehicle->width)) {
        order.kind = CORNU_SLOT_KIND_PERPENDICULAR;
    } else if (cornu_min(room.ahead, room.behind) >= (END_GAP_LENGTHS * vehicle->length)) {
        order.leaves = false;
    } else if (order.kind == CORNU_SLOT_KIND_PARALLEL) {
        const float road = (usual_side > 0.0F) ? room.right : room.left;
        order.side = (road < lane) ? -usual_side : usual_side;
    } else {
        /* A bay with one neighbour or none. */
    }
    return order;
}

static void add_edge(cornu_scene_store *scene, cornu_axes car, cornu_point from, cornu_point to)
{
    scene->edges[scene->edge_count] =
        (cornu_edge){cornu_to_world(car, from), cornu_to_world(car, to)};
    scene->edge_count++;
}

/* The neighbours are boxes as wide as the car and a little more. The goal is in the lane. */
static cornu_pose out_of_parallel(cornu_scene_store *scene, cornu_axes car,
                                  const cornu_vehicle *vehicle, free_space room)
{
    const cornu_body body = cornu_body_of(vehicle);
    const float out = -scene->order.side; /* +1 if the road is on the left */
    const float road = (out > 0.0F) ? room.left : room.right;
    const float kerb_gap = cornu_min((out > 0.0F) ? room.right : room.left, KERB_GAP);
    const float kerb = -out * (body.half_width + kerb_gap);
    const float flank = out * (body.half_width + (WIDER_WIDTHS * vehicle->width));
    const float far_side = out * (body.half_width + road);
    const float reach = ROW_LENGTHS * vehicle->length;
    const float front = body.front + room.ahead;
    const float rear = body.rear - room.behind;
    const cornu_point outline[] = {{-reach, flank}, {rear, flank},  {rear, kerb},
                                   {front, kerb},   {front, flank}, {reach, flank}};
    const float spare = cornu_abs(far_side - flank) - vehicle->width;

    for (uint32_t i = 0U; i < 5U; i++) {
        add_edge(scene, car, outline[i], outline[i + 1U]);
    }
    add_edge(scene, car, (cornu_point){-reach, far_side}, (cornu_point){reach, far_side});
    scene->tolerance = (cornu_offset){0.5F * vehicle->length, 0.1F, 0.03F};
    return (cornu_pose){front + (0.75F * vehicle->length),
                        flank + (out * (body.half_width + cornu_min(0.5F * spare, PASSING_GAP))),
                        0.0F};
}

/* Straight out through the more open end, between the neighbours' sides. */
static cornu_pose out_of_bay(cornu_scene_store *scene, cornu_axes car, const cornu_vehicle *vehicle,
                             free_space room)
{
    const cornu_body body = cornu_body_of(vehicle);
    const float left = body.half_width + room.left;
    const float right = -body.half_width - room.right;
    const bool forwards = room.ahead >= room.behind;
    const float back = forwards ? (body.rear - room.behind) : (body.front + room.ahead);
    const float mouth = forwards ? body.front : body.rear;

    add_edge(scene, car, (cornu_point){back, left}, (cornu_point){mouth, left});
    add_edge(scene, car, (cornu_point){back, right}, (cornu_point){mouth, right});
    add_edge(scene, car, (cornu_point){back, left}, (cornu_point){back, right});
    scene->tolerance = (cornu_offset){0.1F, 0.1F, 0.03F};
    return (cornu_pose){(forwards ? BAY_LENGTHS : -BAY_LENGTHS) * vehicle->length, 0.0F, 0.0F};
}

cornu_reason cornu_leaving_begin(cornu_scene_store *scene, const cornu_situation *now)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const cornu_axes car = cornu_axes_of(now->odometry->pose);
    const free_space room = measure(now);

    if (!now->ranges->present) {
        return CORNU_REASON_SONAR_TIMEOUT;
    }
    if (cornu_min(room.left, room.right) <= 0.0F) {
        return CORNU_REASON_UNSUPPORTED;
    }
    scene->edge_count = 0U;
    scene->detour_edges = 0U;
    const cornu_pose goal = (scene->order.kind == CORNU_SLOT_KIND_PARALLEL)
                                ? out_of_parallel(scene, car, vehicle, room)
                                : out_of_bay(scene, car, vehicle, room);
    scene->goal = cornu_pose_compose(now->odometry->pose, goal);
    scene->goal.heading = cornu_wrap(scene->goal.heading);
    scene->order.pending = false;
    return CORNU_REASON_NONE;
}
