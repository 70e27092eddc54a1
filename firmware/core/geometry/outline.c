#include "geometry/outline.h"

#include <stddef.h>

#define FARTHEST_POINT 100.0F /* m; no car reaches farther */
#define STRAIGHT_ON 1.0e-5F   /* sine of a bend that is only rounding */

static float bend_at(cornu_point before, cornu_point at, cornu_point after)
{
    const cornu_point in = cornu_between(before, at);
    const cornu_point out = cornu_between(at, after);
    return cornu_cross(in, out) + (STRAIGHT_ON * cornu_abs(cornu_dot(in, out)));
}

static float doubled_area(const cornu_shape *shape)
{
    float area = 0.0F;
    for (uint32_t i = 0U; i < shape->outline_count; i++) {
        area += cornu_cross(shape->outline[i], shape->outline[(i + 1U) % shape->outline_count]);
    }
    return area;
}

static cornu_point anticlockwise(const cornu_shape *shape, bool reversed, uint32_t index)
{
    const uint32_t place = index % shape->outline_count;
    return shape->outline[reversed ? ((shape->outline_count - 1U) - place) : place];
}

/* Whether a convex run stays convex, and inside the body, when it takes in the point `last`. */
static bool may_extend(const cornu_point *points, uint32_t count, uint32_t first, uint32_t last)
{
    const cornu_point a = points[first];
    const cornu_point b = points[last - 1U];
    const cornu_point c = points[last];
    bool convex = (bend_at(points[last - 2U], b, c) >= 0.0F) && (bend_at(b, c, a) >= 0.0F) &&
                  (bend_at(c, a, points[first + 1U]) >= 0.0F);
    for (uint32_t i = last + 1U; convex && (i < (first + count)); i++) {
        const cornu_point other = points[i % count];
        convex = (cornu_cross(cornu_between(a, b), cornu_between(a, other)) < 0.0F) ||
                 (cornu_cross(cornu_between(b, c), cornu_between(b, other)) < 0.0F) ||
                 (cornu_cross(cornu_between(c, a), cornu_between(c, other)) <= 0.0F);
    }
    return convex;
}

bool cornu_outline_is_valid(const cornu_shape *shape)
{
    const uint32_t count = shape->outline_count;
    bool valid = (count == 0U) ||
                 ((shape->outline != NULL) && (count >= 3U) && (count <= CORNU_MAX_OUTLINE_POINTS));
    for (uint32_t i = 0U; valid && (i < count); i++) {
        const cornu_point point = shape->outline[i];
        const cornu_point side = cornu_between(point, shape->outline[(i + 1U) % count]);
        valid = (cornu_abs(point.x) <= FARTHEST_POINT) && (cornu_abs(point.y) <= FARTHEST_POINT) &&
                (cornu_dot(side, side) > 0.0F);
    }
    return valid;
}

void cornu_outline_build(cornu_outline *outline, const cornu_shape *shape)
{
    const uint32_t count = shape->outline_count;
    outline->part_count = 0U;
    if (count == 0U) {
        return;
    }
    const bool reversed = doubled_area(shape) < 0.0F;
    uint32_t hollow = 0U; /* a concave corner, counted from 1; no part can run through one */
    for (uint32_t i = 1U; i <= count; i++) {
        const float bend =
            bend_at(anticlockwise(shape, reversed, i - 1U), anticlockwise(shape, reversed, i),
                    anticlockwise(shape, reversed, i + 1U));
        hollow = (bend < 0.0F) ? i : hollow;
    }
    for (uint32_t i = 0U; i <= count; i++) {
        outline->points[i] = anticlockwise(shape, reversed, hollow + i);
    }
    outline->breaks[0] = 0U;
    for (uint32_t i = 2U; (hollow > 0U) && (i <= count); i++) {
        const uint32_t first = outline->breaks[outline->part_count];
        if (((i - first) == count) || !may_extend(outline->points, count, first, i)) {
            outline->part_count++;
            outline->breaks[outline->part_count] = (uint8_t)(i - 1U);
        }
    }
    outline->part_count++;
    outline->breaks[outline->part_count] = (uint8_t)((hollow > 0U) ? count : (count - 1U));
}

cornu_body cornu_bounding_body(const cornu_vehicle *vehicle, const cornu_shape *shape)
{
    cornu_body body = {0.0F, 0.0F, 0.0F};
    for (uint32_t i = 0U; i < shape->outline_count; i++) {
        const cornu_point point = shape->outline[i];
        body = (cornu_body){cornu_min(body.rear, point.x), cornu_max(body.front, point.x),
                            cornu_max(body.half_width, cornu_abs(point.y))};
    }
    return (shape->outline_count > 0U) ? body : cornu_body_of(vehicle);
}

/* The vector to a point from the nearest part of the polygon; zero from inside. */
static cornu_point to_point(const cornu_point *corners, uint32_t count, cornu_point point)
{
    cornu_point nearest = {0.0F, 0.0F};
    float least = FLT_MAX;
    cornu_point from = corners[count - 1U];
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_point side = cornu_between(from, corners[i]);
        const cornu_point offset = cornu_between(from, point);
        const float square = cornu_dot(side, side);
        if ((cornu_cross(side, offset) <= (STRAIGHT_ON * square)) && (square > 0.0F)) {
            const float share = cornu_clamp(cornu_dot(side, offset) / square, 0.0F, 1.0F);
            const cornu_point gap = {offset.x - (share * side.x), offset.y - (share * side.y)};
            if (cornu_dot(gap, gap) < least) {
                least = cornu_dot(gap, gap);
                nearest = gap;
            }
        }
        from = corners[i];
    }
    return nearest;
}

static cornu_gap gap_to_end(cornu_point end, cornu_point vector)
{
    const float distance = cornu_hypot(vector.x, vector.y);
    if (distance <= 0.0F) {
        return (cornu_gap){0.0F, {1.0F, 0.0F}, 0.0F, false};
    }
    const cornu_point normal = {vector.x / distance, vector.y / distance};
    return (cornu_gap){distance, normal, cornu_dot(normal, end) - distance, false};
}

/* Along the edge's line the distance is convex. It is least opposite the nearest corner, or where
 * the line crosses the polygon; an edge that stops short of that place is nearest at an end. */
cornu_gap cornu_convex_gap(const cornu_point *corners, uint32_t count, cornu_edge edge)
{
    const cornu_point along = cornu_between(edge.a, edge.b);
    const float side = cornu_sign(cornu_cross(along, cornu_between(corners[0], edge.a)));
    const cornu_point outward = {-side * along.y, side * along.x};
    uint32_t nearest = 0U;
    float farthest = cornu_dot(outward, corners[0]);
    for (uint32_t i = 1U; i < count; i++) {
        const float extent = cornu_dot(outward, corners[i]);
        nearest = (extent > farthest) ? i : nearest;
        farthest = cornu_max(extent, farthest);
    }
    const cornu_point from_corner = cornu_between(corners[nearest], edge.a);
    const float beyond = cornu_dot(outward, from_corner);
    if (beyond > 0.0F) {
        const float foot = -cornu_dot(along, from_corner);
        if ((foot > 0.0F) && (foot < cornu_dot(outward, outward))) {
            return cornu_corner_gap(corners[nearest], outward, beyond);
        }
        const cornu_point end = (foot > 0.0F) ? edge.b : edge.a;
        return gap_to_end(end, to_point(corners, count, end));
    }
    const cornu_point to_a = to_point(corners, count, edge.a);
    if (cornu_dot(to_a, along) >= 0.0F) {
        return gap_to_end(edge.a, to_a);
    }
    const cornu_point to_b = to_point(corners, count, edge.b);
    return gap_to_end(edge.b, (cornu_dot(to_b, along) <= 0.0F) ? to_b : (cornu_point){0.0F, 0.0F});
}

/* The parts of a concave body need not cover its middle. */
static bool encloses(const cornu_outline *outline, cornu_point point)
{
    bool inside = false;
    for (uint32_t i = 0U; i < outline->breaks[outline->part_count]; i++) {
        const cornu_point a = cornu_between(point, outline->points[i]);
        const cornu_point b = cornu_between(point, outline->points[i + 1U]);
        if (((a.y > 0.0F) != (b.y > 0.0F)) && ((cornu_cross(a, b) > 0.0F) == (b.y > 0.0F))) {
            inside = !inside;
        }
    }
    return inside;
}

float cornu_outline_distance(const cornu_outline *outline, cornu_edge edge)
{
    float least = ((outline->part_count > 1U) && encloses(outline, edge.a)) ? 0.0F : FLT_MAX;
    for (uint32_t i = 0U; i < outline->part_count; i++) {
        const cornu_gap gap = cornu_convex_gap(&outline->points[outline->breaks[i]],
                                               cornu_part_corners(outline, i), edge);
        least = cornu_min(least, gap.distance);
    }
    return least;
}
