#include "plan/route.h"

#include "geometry/clothoid.h"

void cornu_route_begin(cornu_route *route, float along, cornu_rank rank)
{
    route->along = along;
    route->count[CORNU_HEAD] = 0U;
    route->count[CORNU_TAIL] = 0U;
    route->has_final_move = false;
    route->rank = rank;
    route->found = true;
}

void cornu_route_prepend(cornu_route *route, uint32_t end, cornu_leg leg)
{
    const uint32_t total = route->count[CORNU_HEAD] + route->count[CORNU_TAIL];
    const uint32_t place = (end == CORNU_HEAD) ? 0U : route->count[CORNU_HEAD];
    if (total >= CORNU_MAX_LEGS) {
        route->found = false;
        return;
    }
    for (uint32_t i = total; i > place; i--) {
        route->legs[i] = route->legs[i - 1U];
    }
    route->legs[place] = leg;
    route->count[end]++;
}

/* Legs go outward from either end, so the tail's segments are stacked from the top of the path. */
typedef struct {
    cornu_path *path;
    uint32_t stacked_from;
    bool fits;
} tracer;

static void add_segment(tracer *trace, uint32_t end, cornu_segment segment)
{
    if (trace->path->count >= trace->stacked_from) {
        trace->fits = false;
    } else if (end == CORNU_HEAD) {
        trace->fits = cornu_path_append(trace->path, segment) && trace->fits;
    } else {
        trace->stacked_from--;
        trace->path->segments[trace->stacked_from] = cornu_segment_reversed(&segment);
    }
}

static void add_legs(tracer *trace, uint32_t end, float from_curvature, const cornu_leg *legs,
                     uint32_t count)
{
    float curvature = from_curvature;
    for (uint32_t i = 0U; i < count; i++) {
        cornu_segment segments[2];
        cornu_leg_segments(curvature, &legs[i], segments);
        for (uint32_t k = 0U; k < 2U; k++) {
            if (segments[k].length > 0.0F) {
                add_segment(trace, end, segments[k]);
            }
        }
        curvature = cornu_leg_end_curvature(&legs[i], segments);
    }
}

bool cornu_route_trace(cornu_task *task, cornu_route *route, cornu_path *path, cornu_pose *last)
{
    tracer trace = {path, CORNU_MAX_SEGMENTS, true};
    cornu_waypoint ends[2];
    path->start = task->start.pose;
    path->count = 0U;
    for (uint32_t end = 0U; end < 2U; end++) {
        ends[end] = cornu_task_root(task, end, route->along);
        const cornu_leg *legs = &route->legs[(end == CORNU_HEAD) ? 0U : route->count[CORNU_HEAD]];
        add_legs(&trace, end, ends[end].curvature, legs, route->count[end]);
        cornu_legs_follow(task, &ends[end], legs, route->count[end]);
    }
    cornu_closure closure;
    cornu_rank rank;
    if (!(route->has_final_move
              ? cornu_final_move_fit(task, &ends[CORNU_HEAD], &route->final_move, &closure, &rank)
              : cornu_connection_fit(task, ends, &route->connection, &closure, &rank))) {
        return false;
    }
    for (uint32_t end = 0U; end < 2U; end++) {
        add_legs(&trace, end, ends[end].curvature, closure.legs[end], closure.count[end]);
    }
    for (uint32_t i = trace.stacked_from; i < CORNU_MAX_SEGMENTS; i++) {
        trace.fits = cornu_path_append(path, path->segments[i]) && trace.fits;
    }
    if (route->has_final_move) {
        cornu_legs_follow(task, &ends[CORNU_HEAD], closure.legs[CORNU_HEAD],
                          closure.count[CORNU_HEAD]);
    }
    *last = route->has_final_move ? ends[CORNU_HEAD].pose : (cornu_pose){route->along, 0.0F, 0.0F};
    task->scene.work += path->count;
    return trace.fits;
}
