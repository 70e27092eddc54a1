#include "plan/published/piece.h"

#include "geometry/clothoid.h"
#include "plan/steering.h"

#define SPEED_TUNING 5.0F  /* K of (46), section VI */
#define SAME_POINT 1.0e-4F /* m */

cornu_piece_ends cornu_piece_ends_of(const cornu_task *task, cornu_pose from, cornu_pose to,
                                     bool standstill)
{
    const cornu_steering arcs = cornu_steering_of(CORNU_STEERING_REEDS_SHEPP, task->lock, 1.0F);
    return (cornu_piece_ends){from, to, 0.0F, standstill, cornu_steering_length(&arcs, from, to)};
}

void cornu_piece_turn(const cornu_task *task, cornu_pose from, int32_t direction, float angle,
                      bool standstill, cornu_path *path)
{
    const cornu_turn turn = {direction,        angle,      task->lock,
                             task->sharp_ease, standstill, standstill};
    cornu_leg legs[2];
    cornu_turn_legs(0.0F, &turn, legs);
    path->start = from;
    path->count = 0U;
    for (uint32_t i = 0U; i < 2U; i++) {
        cornu_segment segments[2];
        cornu_leg_segments((i == 0U) ? 0.0F : legs[0].target, &legs[i], segments);
        (void)cornu_path_append(path, segments[0]);
        (void)cornu_path_append(path, segments[1]);
    }
}

static bool steer_one_turn(const cornu_task *task, const cornu_piece_ends *ends, cornu_path *path)
{
    const cornu_offset gap = cornu_pose_offset(ends->from, ends->to);
    cornu_piece_turn(task, ends->from, (gap.along < 0.0F) ? -1 : 1, gap.heading, ends->standstill,
                     path);
    const cornu_pose end = cornu_path_end(path);
    return (ends->curvature == 0.0F) &&
           (cornu_hypot(end.x - ends->to.x, end.y - ends->to.y) < SAME_POINT);
}

/* Turned wheels are straightened in the direction in which the path would begin without them. */
static bool steer_to(const cornu_steering *steering, const cornu_piece_ends *ends, cornu_pose to,
                     cornu_path *path)
{
    const float turned = ends->curvature;
    const bool fits = cornu_steer(steering, ends->from, to, path);
    if ((turned == 0.0F) || (path->count == 0U)) {
        return fits;
    }
    path->segments[0] =
        (cornu_segment){path->segments[0].direction, cornu_abs(turned) / steering->sharpness,
                        turned, -cornu_sign(turned) * steering->sharpness, 0.0F};
    path->count = 1U;
    return cornu_steer(steering, cornu_path_end(path), to, path);
}

/* Reversing into a parallel slot: aim one clothoid beyond the end, and leave that clothoid out. */
static bool steer_to_lock(const cornu_task *task, const cornu_steering *steering,
                          const cornu_piece_ends *ends, cornu_path *path)
{
    const cornu_slot_gaps *gaps = &task->slots[CORNU_TAIL];
    const cornu_segment ramp = {-1, steering->ramp, gaps->side * steering->lock,
                                -gaps->side * steering->sharpness, 0.0F};
    if (!ends->standstill || (gaps->kind != CORNU_LAYOUT_PARALLEL) ||
        !steer_to(steering, ends, cornu_segment_pose(ends->to, &ramp, ramp.length), path) ||
        (path->count == 0U)) {
        return false;
    }
    path->count--;
    const cornu_segment *left_out = &path->segments[path->count];
    return (left_out->direction == ramp.direction) &&
           (cornu_abs(left_out->curvature - ramp.curvature) < CORNU_CURVATURE_JUMP) &&
           (cornu_abs(left_out->length - ramp.length) < SAME_POINT);
}

bool cornu_piece_steer(const cornu_task *task, const cornu_piece_ends *ends, cornu_piece_kind kind,
                       cornu_path *path)
{
    const cornu_vehicle *vehicle = task->vehicle;
    const float rate = vehicle->max_steer_rate / vehicle->wheelbase; /* sigma_max, (5) */
    const float lowest = rate * task->sharp_ease;
    const float adapted = rate * ends->distance / (2.0F * SPEED_TUNING * task->lock); /* (49) */
    const float speed = cornu_clamp(adapted, lowest, vehicle->max_speed);
    const cornu_steering steering = cornu_steering_of(
        (kind == CORNU_PIECE_ARCS) ? CORNU_STEERING_REEDS_SHEPP : CORNU_STEERING_CONTINUOUS,
        task->lock, rate / ((kind == CORNU_PIECE_ADAPTED) ? speed : lowest));
    bool exists;
    path->start = ends->from;
    path->count = 0U;
    switch (kind) {
    case CORNU_PIECE_ADAPTED:
        exists = (speed > lowest) && steer_to(&steering, ends, ends->to, path);
        break;
    case CORNU_PIECE_ARCS:
        exists = ends->standstill && (adapted <= lowest) &&
                 cornu_steer(&steering, ends->from, ends->to, path);
        break;
    case CORNU_PIECE_END_AT_LOCK:
        exists = steer_to_lock(task, &steering, ends, path);
        break;
    case CORNU_PIECE_ONE_TURN:
        exists = steer_one_turn(task, ends, path);
        break;
    default:
        exists = steer_to(&steering, ends, ends->to, path);
        break;
    }
    for (uint32_t i = 0U; i < path->count; i++) {
        cornu_segment *segment = &path->segments[i];
        segment->speed_limit = cornu_min(speed, cornu_speed_limit(vehicle, segment));
    }
    return exists && (path->count > 0U);
}
