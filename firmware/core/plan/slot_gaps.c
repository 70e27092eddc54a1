#include "plan/slot_gaps.h"

#define HORIZON 3.0F   /* car lengths */
#define OPEN_END 1.0F  /* car lengths free, ahead and behind together, that make a slot no slot */
#define OPEN_SIDE 0.7F /* car widths free that make a side a way out */

/* Narrow the range [*from, *to] of an edge to where one of its coordinates is in [low, high]. */
static void clip(float first, float last, float low, float high, float *from, float *to)
{
    if (first == last) {
        *to = ((first < low) || (first > high)) ? -1.0F : *to;
        return;
    }
    const float at_low = (low - first) / (last - first);
    const float at_high = (high - first) / (last - first);
    *from = cornu_max(*from, cornu_min(at_low, at_high));
    *to = cornu_min(*to, cornu_max(at_low, at_high));
}

static cornu_point point_on(cornu_edge edge, float share)
{
    return (cornu_point){edge.a.x + (share * (edge.b.x - edge.a.x)),
                         edge.a.y + (share * (edge.b.y - edge.a.y))};
}

static cornu_box with_part_inside(cornu_box found, cornu_box window, cornu_edge edge)
{
    float from = 0.0F;
    float to = 1.0F;
    clip(edge.a.x, edge.b.x, window.low.x, window.high.x, &from, &to);
    clip(edge.a.y, edge.b.y, window.low.y, window.high.y, &from, &to);
    return (from <= to)
               ? cornu_box_with(cornu_box_with(found, point_on(edge, from)), point_on(edge, to))
               : found;
}

/* Look through several windows in one pass over the edges. */
static void look(cornu_pose pose, const cornu_box *windows, cornu_box *found, uint32_t window_count,
                 const cornu_edge *edges, uint32_t count)
{
    const cornu_axes axes = cornu_axes_of(pose);
    const cornu_box empty = {{FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX}};
    cornu_box all = empty;
    for (uint32_t k = 0U; k < window_count; k++) {
        found[k] = empty;
        all = cornu_box_with(cornu_box_with(all, windows[k].low), windows[k].high);
    }
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_edge edge = cornu_edge_to_local(axes, edges[i]);
        const cornu_box box = cornu_box_of_edge(edge);
        for (uint32_t k = 0U; (k < window_count) && cornu_boxes_meet(all, box); k++) {
            if (cornu_boxes_meet(windows[k], box)) {
                found[k] = with_part_inside(found[k], windows[k], edge);
            }
        }
    }
}

cornu_box cornu_edges_within(cornu_pose pose, cornu_box window, const cornu_edge *edges,
                             uint32_t count)
{
    cornu_box found;
    look(pose, &window, &found, 1U, edges, count);
    return found;
}

/* +1 or -1: the preferred way if it is open, else the roomier. */
static float way_out(float positive, float negative, float open, float preferred)
{
    return (cornu_min(positive, negative) >= open) ? cornu_sign(preferred)
                                                   : cornu_sign(positive - negative);
}

/* Narrow the gaps to those round a rectangle. */
static void narrow(cornu_slot_gaps *gaps, cornu_body body, cornu_pose pose, const cornu_edge *edges,
                   uint32_t count)
{
    const float half = body.half_width;
    const cornu_box ahead = {{body.front, -half}, {body.front + gaps->ahead, half}};
    const cornu_box behind = {{body.rear - gaps->behind, -half}, {body.rear, half}};
    const cornu_box left = {{body.rear, half}, {body.front, half + gaps->left}};
    const cornu_box right = {{body.rear, -half - gaps->right}, {body.front, -half}};
    const cornu_box windows[4] = {ahead, behind, left, right};
    cornu_box found[4];
    look(pose, windows, found, 4U, edges, count);
    gaps->ahead = cornu_min(found[0].low.x - body.front, gaps->ahead);
    gaps->behind = cornu_min(body.rear - found[1].high.x, gaps->behind);
    gaps->left = cornu_min(found[2].low.y - half, gaps->left);
    gaps->right = cornu_min(-half - found[3].high.y, gaps->right);
}

cornu_slot_gaps cornu_slot_gaps_at(const cornu_scene *scene, cornu_pose pose, cornu_pose outside)
{
    const float length = scene->body.front - scene->body.rear;
    const float far = HORIZON * length;
    const uint32_t low = scene->low_count;
    cornu_slot_gaps gaps = {.ahead = far, .behind = far, .left = far, .right = far};
    narrow(&gaps, scene->body, pose, &scene->edges[low], scene->edge_count - low);
    if (low > 0U) {
        const cornu_tyres *tyres = &scene->tyres;
        const cornu_body wheels = {tyres->tyre.rear, tyres->wheelbase + tyres->tyre.front,
                                   tyres->half_track + tyres->tyre.half_width};
        narrow(&gaps, wheels, pose, scene->edges, low);
    }
    const cornu_pose towards = cornu_pose_relative(pose, outside);
    const float open_side = OPEN_SIDE * 2.0F * scene->body.half_width;
    const float open_end = OPEN_END * length;
    if (cornu_max(gaps.left, gaps.right) < open_side) {
        gaps.kind = CORNU_LAYOUT_BAY;
        gaps.side = way_out(gaps.ahead, gaps.behind, open_end, towards.x);
    } else {
        gaps.kind =
            ((gaps.ahead + gaps.behind) < open_end) ? CORNU_LAYOUT_PARALLEL : CORNU_LAYOUT_OPEN;
        gaps.side = way_out(gaps.left, gaps.right, open_side, towards.y);
    }
    return gaps;
}
