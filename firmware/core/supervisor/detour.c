#include "supervisor/detour.h"

#define WIDE_CLEARANCE 0.5F /* m from the body, of which the scene's margin is a part */
#define DEPTH 0.4F          /* m of a person, behind the surface that answered */
#define LEEWAY 0.02F        /* m between the fence's margin and a car that stands near */
#define CHAMFER 0.58F       /* 2 - sqrt(2): so an octagon touches the circle round each corner */
#define OCTAGON_SHARE 0.92F /* cos(pi / 8): and its own corners stand out by this */
#define FENCE_EDGES 8U

/* A rectangle in the frame of the arc's sensor. */
typedef struct {
    cornu_point low;
    cornu_point high;
} extent;

static extent extent_of(const cornu_echo_arc *arc)
{
    extent box = {{FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX}};
    cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};

    cornu_arc_points(arc, points);
    for (uint32_t i = 0U; i < arc->count; i++) {
        const cornu_point point = cornu_to_local(arc->place, points[i]);
        box.low = (cornu_point){cornu_min(box.low.x, point.x), cornu_min(box.low.y, point.y)};
        box.high =
            (cornu_point){cornu_max(box.high.x, point.x + DEPTH), cornu_max(box.high.y, point.y)};
    }
    return box;
}

static float gap_to(extent box, cornu_axes sensor, const cornu_body *body, cornu_axes car)
{
    const cornu_point corners[] = {
        box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    float gap = FLT_MAX;

    for (uint32_t i = 0U; i < 4U; i++) {
        const cornu_edge edge = {cornu_to_world(sensor, corners[i]),
                                 cornu_to_world(sensor, corners[(i + 1U) % 4U])};
        gap = cornu_min(gap, cornu_body_gap(body, cornu_edge_to_local(car, edge)).distance);
    }
    return gap;
}

static void write_fence(extent box, cornu_axes sensor, float width, cornu_edge *edges)
{
    const float cut = (1.0F - CHAMFER) * width;
    const cornu_point corners[FENCE_EDGES] = {
        {box.low.x - width, box.low.y - cut},   {box.low.x - cut, box.low.y - width},
        {box.high.x + cut, box.low.y - width},  {box.high.x + width, box.low.y - cut},
        {box.high.x + width, box.high.y + cut}, {box.high.x + cut, box.high.y + width},
        {box.low.x - cut, box.high.y + width},  {box.low.x - width, box.high.y + cut}};

    for (uint32_t i = 0U; i < FENCE_EDGES; i++) {
        edges[i].a = cornu_to_world(sensor, corners[i]);
        edges[(i + (FENCE_EDGES - 1U)) % FENCE_EDGES].b = edges[i].a;
    }
}

bool cornu_fence_obstacles(cornu_scene_store *scene, const cornu_obstacle_memory *memory,
                           const cornu_body *body, cornu_pose car)
{
    const cornu_axes axes = cornu_axes_of(car);

    scene->edge_count -= scene->detour_edges;
    scene->detour_edges = 0U;
    for (uint32_t i = 0U; i < CORNU_MEMORY_ARCS; i++) {
        const cornu_echo_arc *arc = &memory->arcs[i];
        if (arc->count == 0U) {
            continue;
        }
        const extent box = extent_of(arc);
        const float gap = gap_to(box, arc->place, body, axes);

        if ((gap <= 0.0F) || ((scene->edge_count + FENCE_EDGES) > cornu_scene_room(scene))) {
            return false;
        }
        /* Where the car is nearer already, the fence stands where it lets the car move away. */
        const float width = cornu_min(WIDE_CLEARANCE - scene->margin,
                                      OCTAGON_SHARE * (gap - scene->margin - LEEWAY));
        write_fence(box, arc->place, cornu_max(width, LEEWAY), &scene->edges[scene->edge_count]);
        scene->edge_count += FENCE_EDGES;
        scene->detour_edges += FENCE_EDGES;
    }
    return true;
}
