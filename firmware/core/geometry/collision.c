#include "geometry/collision.h"

#include <stddef.h>

#include "geometry/clothoid.h"

#define LEAST_MARGIN 1.0e-4F   /* m; so that a margin of zero still forbids contact */
#define LEAST_STEP 2.0e-4F     /* m; a sweep that cannot prove this much has arrived at contact */
#define SLIDING_GAP 1.0e-4F    /* m; lets a body that begins at the margin slide along it */
#define NEAR_MISS_ERROR 0.015F /* m; how far a near miss may be underrated */

/* A stretch of a segment that turns little, in the frame of its own start. */
typedef struct {
    float direction;
    float curvature;
    float sharpness;
    float length;       /* shrinks to the first contact */
    float tightest;     /* the largest |curvature| */
    float speed;        /* no point of the body moves faster, per metre driven */
    float acceleration; /* nor accelerates more */
    cornu_axes end;
} piece;

float cornu_clearance(const cornu_vehicle *vehicle, cornu_pose pose, const cornu_edge *edges,
                      uint32_t count)
{
    const cornu_body body = cornu_body_of(vehicle);
    const cornu_axes axes = cornu_axes_of(pose);
    const cornu_box outline = {{body.rear, -body.half_width}, {body.front, body.half_width}};
    float least = FLT_MAX;
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_edge edge = cornu_edge_to_local(axes, edges[i]);
        if (cornu_boxes_meet(cornu_box_grown(outline, least), cornu_box_of_edge(edge))) {
            least = cornu_min(least, cornu_body_gap(&body, edge).distance);
        }
    }
    return least;
}

cornu_scene cornu_scene_of(const cornu_vehicle *vehicle, const cornu_edge *edges, uint32_t count,
                           float margin)
{
    const float kept = cornu_max(margin, LEAST_MARGIN);
    return (cornu_scene){cornu_body_of(vehicle), edges, count, NULL, kept, kept, 0U, {0U, 0U}};
}

/* How far, up to `limit`, room - closing s - acceleration s^2 / 2 stays positive. */
static inline CORNU_HOT float lasts(float room, float closing, float acceleration, float limit)
{
    if (room >= (limit * (closing + (0.5F * acceleration * limit)))) {
        return limit;
    }
    if (room <= 0.0F) {
        return 0.0F;
    }
    const float root = sqrtf((closing * closing) + (2.0F * acceleration * room));
    return (closing >= 0.0F) ? ((2.0F * room) / (root + closing))
                             : ((root - closing) / acceleration);
}

/* How far the car can go, up to `limit`, before the gap to an edge could shrink by `room`.
 *
 * A line square to the gap's normal parts the two convex shapes. Fix it to the edge and watch the
 * four corners, or fix it to the body and watch the two ends: whichever owns the nearest point. */
static inline CORNU_HOT float safe_step(const cornu_body *body, const piece *stretch,
                                        float curvature, cornu_edge edge, cornu_gap gap, float room,
                                        float limit)
{
    const cornu_point normal = gap.normal;
    const float reach = cornu_dot(normal, cornu_body_corner(body, normal));
    const float drift = stretch->direction * normal.x;
    const float spin = stretch->direction * curvature;
    float step = limit;
    if (gap.at_corner) {
        for (uint32_t i = 0U; i < 4U; i++) {
            const cornu_point corner = {(i < 2U) ? body->front : body->rear,
                                        ((i % 2U) == 0U) ? body->half_width : -body->half_width};
            step = lasts(room + (reach - cornu_dot(normal, corner)),
                         drift + (spin * cornu_cross(corner, normal)), stretch->acceleration, step);
        }
    } else {
        for (uint32_t i = 0U; i < 2U; i++) {
            const cornu_point end = (i == 0U) ? edge.a : edge.b;
            const float radius = cornu_abs(end.x) + cornu_abs(end.y) + limit;
            const float acceleration = (cornu_abs(stretch->sharpness) * radius) +
                                       (stretch->tightest * (1.0F + (stretch->tightest * radius)));
            step = lasts(room + ((cornu_dot(normal, end) - reach) - gap.distance),
                         drift + (spin * cornu_cross(end, normal)), acceleration, step);
        }
    }
    return cornu_max(step, room / stretch->speed);
}

/* Shorten the piece to its contact with one edge. Watching for gaps below `range`, which may be 0,
 * it returns the least that it saw. */
static float advance(cornu_scene *scene, piece *stretch, cornu_edge edge, float range)
{
    cornu_edge seen = edge;
    cornu_gap gap = cornu_body_gap(&scene->body, seen);
    const float kept = cornu_clamp(gap.distance - SLIDING_GAP, scene->least, scene->margin);
    float least = range;
    if (range >
        0.0F) { /* the gap is often least at the end; knowing that saves creeping up to it */
        const cornu_edge at_end = cornu_edge_to_local(stretch->end, edge);
        least = cornu_min(least, cornu_body_gap(&scene->body, at_end).distance);
    }
    float driven = 0.0F;
    for (;;) {
        scene->work++;
        least = cornu_min(least, gap.distance);
        const float room = gap.distance - cornu_max(kept, least - NEAR_MISS_ERROR);
        const float left = stretch->length - driven;
        if (room >= (left * stretch->speed)) {
            return least;
        }
        const float curvature = stretch->curvature + (stretch->sharpness * driven);
        const float step = (room > 0.0F)
                               ? safe_step(&scene->body, stretch, curvature, seen, gap, room, left)
                               : 0.0F;
        if (step >= left) {
            return least;
        }
        if (!(step >= LEAST_STEP)) {
            stretch->length = driven;
            return least;
        }
        driven += step;
        seen = cornu_edge_to_local(
            cornu_piece_end(stretch->direction, stretch->curvature, stretch->sharpness, driven),
            edge);
        gap = cornu_body_gap(&scene->body, seen);
    }
}

/* `advance`, keeping a record of the edge's least gap. */
static void advance_recording(cornu_scene *scene, piece *stretch, cornu_edge edge, uint32_t index,
                              cornu_near_misses *misses)
{
    uint32_t place = 0U;
    while ((place < misses->count) && (misses->edges[place] != index)) {
        place++;
    }
    const float before = (place < misses->count) ? misses->gaps[place] : misses->range;
    const float least = advance(scene, stretch, edge, before);
    if ((least < before) && (place < CORNU_MAX_NEAR_MISSES)) {
        misses->edges[place] = index;
        misses->gaps[place] = least;
        misses->count += (place == misses->count) ? 1U : 0U;
    }
}

/* The upright box round a box that is given in other axes. */
static inline cornu_box upright(cornu_axes axes, cornu_box box)
{
    const cornu_point half = {0.5F * (box.high.x - box.low.x), 0.5F * (box.high.y - box.low.y)};
    const cornu_point centre =
        cornu_to_world(axes, (cornu_point){box.low.x + half.x, box.low.y + half.y});
    const cornu_point lean = {cornu_abs(axes.axis.x), cornu_abs(axes.axis.y)};
    const cornu_point reach = {cornu_dot(half, lean), (half.x * lean.y) + (half.y * lean.x)};
    return (cornu_box){{centre.x - reach.x, centre.y - reach.y},
                       {centre.x + reach.x, centre.y + reach.y}};
}

/* No point of the body strays from its chord by more than acceleration * length^2 / 8. */
static cornu_box swept_box(const cornu_body *body, const piece *stretch, float margin)
{
    const cornu_box outline = {{body->rear, -body->half_width}, {body->front, body->half_width}};
    const cornu_box at_end = upright(stretch->end, outline);
    const float bulge = 0.125F * stretch->acceleration * stretch->length * stretch->length;
    return cornu_box_grown(cornu_box_with(cornu_box_with(outline, at_end.low), at_end.high),
                           margin + bulge);
}

/* Where the piece begins, and the box in its frame that holds all edges near enough to matter. */
typedef struct {
    cornu_axes axes;
    cornu_box box;
} surroundings;

static inline CORNU_HOT void sweep_edge(cornu_scene *scene, const surroundings *around,
                                        piece *stretch, uint32_t index, cornu_near_misses *misses)
{
    const cornu_edge edge = cornu_edge_to_local(around->axes, scene->edges[index]);
    if (!cornu_boxes_meet(around->box, cornu_box_of_edge(edge))) {
        return;
    }
    const float before = stretch->length;
    if (misses != NULL) {
        advance_recording(scene, stretch, edge, index, misses);
    } else {
        (void)advance(scene, stretch, edge, 0.0F);
    }
    if (stretch->length < before) {
        scene->blockers[(stretch->direction > 0.0F) ? 0U : 1U] = index;
    }
}

/* What stopped the last sweep is likely to stop this one, and then spares work on all the rest. */
static void sweep_piece(cornu_scene *scene, cornu_axes axes, piece *stretch,
                        cornu_near_misses *misses)
{
    const surroundings around = {
        axes, swept_box(&scene->body, stretch, (misses != NULL) ? misses->range : scene->margin)};
    const cornu_box world = upright(axes, around.box);
    const uint32_t last_blocker = scene->blockers[(stretch->direction > 0.0F) ? 0U : 1U];
    if (last_blocker < scene->edge_count) {
        sweep_edge(scene, &around, stretch, last_blocker, misses);
    }
    uint32_t at = 0U;
    do {
        uint32_t first = 0U;
        uint32_t count = scene->edge_count;
        if (scene->tree != NULL) {
            const cornu_edge_node *node = &scene->tree[at];
            const bool near = cornu_boxes_meet(node->box, world);
            const bool leaf = node->child == 0U;
            first = node->first;
            count = (near && leaf) ? node->count : 0U;
            at = (near && !leaf) ? node->child : node->next;
        }
        for (uint32_t i = first; i < (first + count); i++) {
            if (i != last_blocker) {
                sweep_edge(scene, &around, stretch, i, misses);
            }
        }
    } while (at != 0U);
    scene->work += 2U;
}

float cornu_sweep_recording(cornu_scene *scene, cornu_pose start, const cornu_segment *segment,
                            cornu_near_misses *misses)
{
    const cornu_body *body = &scene->body;
    const float overhang = cornu_max(body->front, -body->rear);
    const float radius = cornu_hypot(overhang, body->half_width);
    const uint32_t pieces = cornu_piece_count(segment, segment->length);
    const float length = segment->length / (float)pieces;
    cornu_axes axes = cornu_axes_of(start);
    for (uint32_t i = 0U; i < pieces; i++) {
        const float driven = length * (float)i;
        piece stretch;
        stretch.direction = (float)segment->direction;
        stretch.curvature = segment->curvature + (segment->sharpness * driven);
        stretch.sharpness = segment->sharpness;
        stretch.length = length;
        stretch.tightest = cornu_max(cornu_abs(stretch.curvature),
                                     cornu_abs(stretch.curvature + (stretch.sharpness * length)));
        stretch.speed =
            cornu_hypot(1.0F + (stretch.tightest * body->half_width), stretch.tightest * overhang);
        stretch.acceleration =
            (cornu_abs(stretch.sharpness) * radius) + (stretch.tightest * stretch.speed);
        stretch.end =
            cornu_piece_end(stretch.direction, stretch.curvature, stretch.sharpness, length);
        sweep_piece(scene, axes, &stretch, misses);
        if (stretch.length < length) {
            return cornu_min(driven + stretch.length, segment->length * (1.0F - FLT_EPSILON));
        }
        axes = (cornu_axes){cornu_to_world(axes, stretch.end.origin),
                            cornu_rotate(axes.axis, stretch.end.axis)};
    }
    return segment->length;
}

float cornu_sweep(cornu_scene *scene, cornu_pose start, const cornu_segment *segment)
{
    return cornu_sweep_recording(scene, start, segment, NULL);
}

bool cornu_segments_are_clear(cornu_scene *scene, cornu_pose start, const cornu_segment *segments,
                              uint32_t count)
{
    cornu_pose pose = start;
    for (uint32_t i = 0U; i < count; i++) {
        if (cornu_sweep(scene, pose, &segments[i]) < segments[i].length) {
            return false;
        }
        pose = cornu_segment_pose(pose, &segments[i], segments[i].length);
    }
    return true;
}
