#include "geometry/collision.h"

#include <stddef.h>

#include "geometry/clothoid.h"
#include "geometry/path.h"
#include "geometry/safe_step.h"

#define LEAST_MARGIN 1.0e-4F     /* m; so that a margin of zero still forbids contact */
#define LEAST_STEP 2.0e-4F       /* m; a sweep that cannot prove this much has arrived at contact */
#define SLIDING_GAP 1.0e-4F      /* m; lets a body that begins at the margin slide along it */
#define NEAR_MISS_ERROR 0.0036F  /* body lengths by which a near miss may be underrated */
#define OUTLINE_RANGE 0.004F     /* body lengths of room within which the outline is looked at */
#define STEEPEST_ATAN_BEND 0.65F /* the most that the arctangent's second derivative comes to */

/* A stretch of a segment that turns little, in the frame of its own start. */
typedef struct {
    float direction;
    float curvature;
    float sharpness;
    float length;       /* shrinks to the first contact */
    float tightest;     /* the largest |curvature| */
    float speed;        /* no point of the body moves faster, per metre driven */
    float acceleration; /* nor accelerates more */
    float bulge;        /* nor strays farther from its chord */
    cornu_axes end;     /* of the piece at its full length */
} piece;

/* The convex shapes that are swept one at a time. */
typedef enum {
    SWEPT_RECTANGLE,
    SWEPT_PART, /* of the outline */
    SWEPT_TYRE
} swept_kind;

/* An edge as one of those shapes sees it. */
typedef struct {
    cornu_edge edge;
    cornu_gap gap;
    cornu_axes hub;  /* of a tyre */
    bool to_outline; /* else the gap is a rectangle's */
} sighting;

void cornu_scene_init(cornu_scene *scene, const cornu_vehicle *vehicle, const cornu_shape *shape,
                      const cornu_edge *edges, uint32_t count, uint32_t low_count)
{
    const cornu_body body = cornu_bounding_body(vehicle, shape);
    const cornu_tyres tyres = cornu_tyres_of(vehicle, shape);
    const cornu_body both = {cornu_min(body.rear, tyres.bounds.rear),
                             cornu_max(body.front, tyres.bounds.front),
                             cornu_max(body.half_width, tyres.bounds.half_width)};
    *scene = (cornu_scene){.body = body,
                           .bounds = (low_count > 0U) ? both : body,
                           .tyres = tyres,
                           .edges = edges,
                           .edge_count = count,
                           .low_count = low_count};
    cornu_scene_set_margins(scene, 0.0F, 0.0F);
    cornu_outline_build(&scene->outline, shape);
}

void cornu_scene_set_margins(cornu_scene *scene, float margin, float tyre_margin)
{
    const float body = cornu_max(margin, LEAST_MARGIN);
    const float tyre = (scene->low_count > 0U) ? cornu_max(tyre_margin, LEAST_MARGIN) : body;
    scene->margin = (cornu_margin){body, body};
    scene->tyre_margin = (cornu_margin){tyre, tyre};
}

static cornu_box box_of(const cornu_body *body)
{
    return (cornu_box){{body->rear, -body->half_width}, {body->front, body->half_width}};
}

float cornu_body_clearance(const cornu_scene *scene, cornu_pose pose)
{
    const cornu_axes axes = cornu_axes_of(pose);
    float least = FLT_MAX;
    for (uint32_t i = scene->low_count; i < scene->edge_count; i++) {
        const cornu_edge edge = cornu_edge_to_local(axes, scene->edges[i]);
        if (cornu_boxes_meet(cornu_box_grown(box_of(&scene->body), least),
                             cornu_box_of_edge(edge))) {
            const float gap = cornu_body_gap(&scene->body, edge).distance;
            const bool exact = (gap >= least) || (scene->outline.part_count == 0U);
            least = cornu_min(least, exact ? gap : cornu_outline_distance(&scene->outline, edge));
        }
    }
    return least;
}

float cornu_tyre_clearance(const cornu_scene *scene, cornu_pose pose, float curvature)
{
    const cornu_axes axes = cornu_axes_of(pose);
    float least = FLT_MAX;
    for (uint32_t i = 0U; i < scene->low_count; i++) {
        const cornu_edge edge = cornu_edge_to_local(axes, scene->edges[i]);
        const bool near = cornu_body_gap(&scene->tyres.bounds, edge).distance < least;
        for (uint32_t k = 0U; near && (k < CORNU_TYRES); k++) {
            const cornu_edge seen =
                cornu_edge_to_local(cornu_tyre_axes(&scene->tyres, k, curvature), edge);
            least = cornu_min(least, cornu_body_gap(&scene->tyres.tyre, seen).distance);
        }
    }
    return least;
}

float cornu_car_clearance(const cornu_scene *scene, cornu_pose pose, float curvature)
{
    const float body = cornu_body_clearance(scene, pose);
    if (scene->low_count == 0U) {
        return body;
    }
    const float scale = cornu_max(scene->margin.wanted / scene->tyre_margin.wanted, 1.0F);
    return cornu_min(body, scale * cornu_tyre_clearance(scene, pose, curvature));
}

static inline CORNU_HOT cornu_rigid_motion body_motion(const piece *stretch, float curvature)
{
    return (cornu_rigid_motion){{stretch->direction, 0.0F},
                                stretch->direction * curvature,
                                stretch->speed,
                                stretch->acceleration,
                                stretch->tightest,
                                cornu_abs(stretch->sharpness) +
                                    (stretch->tightest * stretch->tightest)};
}

/* A tyre is carried along by the body, and a front one also turns about its hub. */
static cornu_rigid_motion tyre_motion(const cornu_tyres *tyres, const piece *stretch,
                                      float curvature, cornu_axes hub)
{
    const float slope_rate = hub.origin.x * stretch->sharpness;
    const float spin = stretch->direction * curvature;
    const cornu_point velocity = {stretch->direction - (spin * hub.origin.y), spin * hub.origin.x};
    const float fastest_spin = stretch->tightest + cornu_abs(slope_rate);
    const float per_metre = cornu_abs(stretch->sharpness) + (fastest_spin * fastest_spin) +
                            (STEEPEST_ATAN_BEND * slope_rate * slope_rate);
    return (cornu_rigid_motion){{cornu_dot(hub.axis, velocity), cornu_cross(hub.axis, velocity)},
                                spin + (slope_rate * hub.axis.x * hub.axis.x),
                                stretch->speed + (fastest_spin * tyres->radius),
                                stretch->acceleration + (per_metre * tyres->radius),
                                stretch->acceleration + (2.0F * fastest_spin * stretch->speed),
                                per_metre};
}

/* The edge is in the body's frame. Beyond `exact_within`, the rectangle stands in for a part of the
 * outline: its gap is never wider, and much quicker to find. */
static inline CORNU_HOT sighting sight(const cornu_scene *scene, swept_kind kind, uint32_t index,
                                       cornu_edge edge, float curvature, float exact_within)
{
    sighting seen = {.edge = edge};
    if (kind == SWEPT_TYRE) {
        seen.hub = cornu_tyre_axes(&scene->tyres, index, curvature);
        seen.edge = cornu_edge_to_local(seen.hub, edge);
    }
    seen.gap = cornu_body_gap((kind == SWEPT_TYRE) ? &scene->tyres.tyre : &scene->body, seen.edge);
    if ((kind == SWEPT_PART) && (seen.gap.distance < exact_within)) {
        const cornu_outline *outline = &scene->outline;
        seen.gap = cornu_convex_gap(&outline->points[outline->breaks[index]],
                                    cornu_part_corners(outline, index), edge);
        seen.to_outline = true;
    }
    return seen;
}

static inline CORNU_HOT float step_from(const cornu_scene *scene, swept_kind kind, uint32_t index,
                                        const piece *stretch, float curvature, const sighting *seen,
                                        float room, float limit)
{
    const cornu_outline *outline = &scene->outline;
    const cornu_rigid_motion motion =
        (kind == SWEPT_TYRE) ? tyre_motion(&scene->tyres, stretch, curvature, seen->hub)
                             : body_motion(stretch, curvature);
    if (room >= (limit * motion.speed)) {
        return limit;
    }
    if (seen->to_outline) {
        return cornu_safe_step(&outline->points[outline->breaks[index]],
                               cornu_part_corners(outline, index), &motion, seen->edge, seen->gap,
                               room, limit);
    }
    return cornu_body_safe_step((kind == SWEPT_TYRE) ? &scene->tyres.tyre : &scene->body, &motion,
                                seen->edge, seen->gap, room, limit);
}

/* Shorten the piece to one shape's contact with one edge. Watching for gaps below `range`, which
 * may be 0, it returns the least that it saw. */
static inline CORNU_HOT float advance_shape(cornu_scene *scene, swept_kind kind, uint32_t index,
                                            piece *stretch, cornu_edge edge, float range)
{
    const cornu_margin margin = (kind == SWEPT_TYRE) ? scene->tyre_margin : scene->margin;
    const float size = scene->body.front - scene->body.rear;
    const float exact_within = margin.wanted + (OUTLINE_RANGE * size);
    float curvature = stretch->curvature;
    float least = range;
    if (range > 0.0F) {
        /* The gap is often least at the end; knowing that saves creeping up to it. */
        const cornu_edge at_end = cornu_edge_to_local(stretch->end, edge);
        const float last = curvature + (stretch->sharpness * stretch->length);
        least = cornu_min(least, sight(scene, kind, index, at_end, last, least).gap.distance);
    }
    sighting seen = sight(scene, kind, index, edge, curvature, cornu_max(exact_within, least));
    const float kept = cornu_clamp(seen.gap.distance - SLIDING_GAP, margin.least, margin.wanted);
    float driven = 0.0F;
    for (;;) {
        scene->work++;
        least = cornu_min(least, seen.gap.distance);
        const float room = seen.gap.distance - cornu_max(kept, least - (NEAR_MISS_ERROR * size));
        const float left = stretch->length - driven;
        const float step =
            (room > 0.0F) ? step_from(scene, kind, index, stretch, curvature, &seen, room, left)
                          : 0.0F;
        if (step >= left) {
            return least;
        }
        if (!(step >= LEAST_STEP)) {
            stretch->length = driven;
            return least;
        }
        driven += step;
        curvature = stretch->curvature + (stretch->sharpness * driven);
        const cornu_axes car =
            cornu_piece_end(stretch->direction, stretch->curvature, stretch->sharpness, driven);
        seen = sight(scene, kind, index, cornu_edge_to_local(car, edge), curvature,
                     cornu_max(exact_within, least));
    }
}

/* Whether one step proves that a rectangle keeps a gap throughout the piece. */
static bool stays_clear(cornu_scene *scene, const cornu_body *body, const piece *stretch,
                        cornu_edge edge, float kept)
{
    const cornu_gap gap = cornu_body_gap(body, edge);
    const cornu_rigid_motion motion = body_motion(stretch, stretch->curvature);
    scene->work++;
    return (gap.distance > kept) &&
           (cornu_body_safe_step(body, &motion, edge, gap, gap.distance - kept, stretch->length) >=
            stretch->length);
}

/* Whether a hub stays on one side of the edge's line, and farther from it than `distance`. */
static inline CORNU_HOT bool keeps_off_line(const piece *stretch, cornu_point hub, cornu_edge edge,
                                            float distance)
{
    const cornu_point along = cornu_between(edge.a, edge.b);
    const float first = cornu_cross(along, cornu_between(edge.a, hub));
    const float last = cornu_cross(along, cornu_between(edge.a, cornu_to_world(stretch->end, hub)));
    const float nearer = cornu_min(cornu_abs(first), cornu_abs(last));
    return ((first * last) > 0.0F) &&
           ((nearer * nearer) > (distance * distance * cornu_dot(along, along)));
}

static float advance_tyres(cornu_scene *scene, piece *stretch, cornu_edge edge, float range)
{
    const float allowance = scene->margin.wanted - scene->tyre_margin.wanted;
    const float length = stretch->length;
    const float watched = (range > 0.0F) ? (range - allowance) : 0.0F;
    const float far =
        cornu_max(watched, scene->tyre_margin.wanted) + scene->tyres.radius + stretch->bulge;
    float least = watched;
    for (uint32_t i = 0U; i < CORNU_TYRES; i++) {
        if (!keeps_off_line(stretch, cornu_tyre_hub(&scene->tyres, i), edge, far)) {
            least = advance_shape(scene, SWEPT_TYRE, i, stretch, edge,
                                  (stretch->length < length) ? 0.0F : least);
        }
    }
    return (least < watched) ? (least + allowance) : range;
}

static float advance_outline(cornu_scene *scene, piece *stretch, cornu_edge edge, float range)
{
    const uint32_t parts = scene->outline.part_count;
    float least = range;
    if ((parts == 1U) ||
        !stays_clear(scene, &scene->body, stretch, edge, cornu_max(range, scene->margin.wanted))) {
        for (uint32_t i = 0U; i < parts; i++) {
            least = advance_shape(scene, SWEPT_PART, i, stretch, edge, least);
        }
    }
    return least;
}

/* advance_shape, for whatever of the car the edge at `index` can touch. */
static float advance(cornu_scene *scene, piece *stretch, cornu_edge edge, uint32_t index,
                     float range)
{
    if (index < scene->low_count) {
        return advance_tyres(scene, stretch, edge, range);
    }
    return (scene->outline.part_count > 0U)
               ? advance_outline(scene, stretch, edge, range)
               : advance_shape(scene, SWEPT_RECTANGLE, 0U, stretch, edge, range);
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
    const float least = advance(scene, stretch, edge, index, before);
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

static cornu_box swept_box(const cornu_body *body, const piece *stretch, float margin)
{
    const cornu_box outline = box_of(body);
    const cornu_box at_end = upright(stretch->end, outline);
    return cornu_box_grown(cornu_box_with(cornu_box_with(outline, at_end.low), at_end.high),
                           margin + stretch->bulge);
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
        (void)advance(scene, stretch, edge, index, 0.0F);
    }
    if (stretch->length < before) {
        scene->blockers[(stretch->direction > 0.0F) ? 0U : 1U] = index;
    }
}

/* What stopped the last sweep is likely to stop this one, and then spares work on all the rest. */
static void sweep_piece(cornu_scene *scene, cornu_axes axes, piece *stretch,
                        cornu_near_misses *misses)
{
    const float watched = (misses != NULL) ? misses->range : scene->margin.wanted;
    const float for_tyres = cornu_max(scene->tyre_margin.wanted - scene->margin.wanted, 0.0F);
    const surroundings around = {axes, swept_box(&scene->bounds, stretch, watched + for_tyres)};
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
    const cornu_body *body = &scene->bounds;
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
        stretch.bulge = 0.125F * stretch.acceleration * length * length;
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

/* One tyre turns on the spot, so a step here is in radians. The edge is in the hub's frame. */
static bool can_turn_tyre(cornu_scene *scene, cornu_edge edge, float from, float to)
{
    const cornu_tyres *tyres = &scene->tyres;
    const cornu_rigid_motion motion = {
        {0.0F, 0.0F}, cornu_sign(to - from), tyres->radius, tyres->radius, 0.0F, 1.0F};
    float left = cornu_abs(to - from);
    float kept = -1.0F;
    while (left > 0.0F) {
        const cornu_axes tyre = {{0.0F, 0.0F}, cornu_unit(to - (motion.spin * left))};
        const cornu_edge seen = cornu_edge_to_local(tyre, edge);
        const cornu_gap gap = cornu_body_gap(&tyres->tyre, seen);
        if (kept < 0.0F) {
            kept = cornu_clamp(gap.distance - SLIDING_GAP, scene->tyre_margin.least,
                               scene->tyre_margin.wanted);
        }
        const float room = gap.distance - kept;
        const float step = (room > 0.0F)
                               ? cornu_body_safe_step(&tyres->tyre, &motion, seen, gap, room, left)
                               : 0.0F;
        scene->work++;
        if (!(step >= cornu_min(LEAST_STEP, left))) {
            return false;
        }
        left -= step;
    }
    return true;
}

bool cornu_tyres_can_turn(cornu_scene *scene, cornu_pose pose, float from_curvature,
                          float to_curvature)
{
    if ((scene->low_count == 0U) ||
        (cornu_abs(to_curvature - from_curvature) <= CORNU_CURVATURE_JUMP)) {
        return true;
    }
    const cornu_tyres *tyres = &scene->tyres;
    const cornu_axes axes = cornu_axes_of(pose);
    const cornu_body axle = {tyres->wheelbase, tyres->wheelbase, tyres->half_track};
    bool clear = true;
    for (uint32_t i = 0U; clear && (i < scene->low_count); i++) {
        const cornu_edge edge = cornu_edge_to_local(axes, scene->edges[i]);
        if (cornu_body_gap(&axle, edge).distance <= (tyres->radius + scene->tyre_margin.wanted)) {
            for (uint32_t k = CORNU_FIRST_FRONT_TYRE; clear && (k < CORNU_TYRES); k++) {
                clear =
                    can_turn_tyre(scene, cornu_edge_to_local(cornu_tyre_axes(tyres, k, 0.0F), edge),
                                  cornu_atan(tyres->wheelbase * from_curvature),
                                  cornu_atan(tyres->wheelbase * to_curvature));
            }
        }
    }
    scene->work += 1U + (scene->low_count / 2U);
    return clear;
}

bool cornu_segments_are_clear(cornu_scene *scene, cornu_pose start, const cornu_segment *segments,
                              uint32_t count)
{
    cornu_pose pose = start;
    for (uint32_t i = 0U; i < count; i++) {
        const float before =
            (i > 0U) ? cornu_segment_end_curvature(&segments[i - 1U]) : segments[i].curvature;
        if (!cornu_tyres_can_turn(scene, pose, before, segments[i].curvature) ||
            (cornu_sweep(scene, pose, &segments[i]) < segments[i].length)) {
            return false;
        }
        pose = cornu_segment_pose(pose, &segments[i], segments[i].length);
    }
    return true;
}

bool cornu_path_is_clear(cornu_scene *scene, const cornu_path *path, float start_curvature)
{
    if (path->count == 0U) {
        return true;
    }
    const float last = cornu_segment_end_curvature(&path->segments[path->count - 1U]);
    return cornu_tyres_can_turn(scene, path->start, start_curvature, path->segments[0].curvature) &&
           cornu_segments_are_clear(scene, path->start, path->segments, path->count) &&
           ((scene->low_count == 0U) ||
            cornu_tyres_can_turn(scene, cornu_path_end(path), last, 0.0F));
}
