#include "plan/leg.h"

#include "geometry/clothoid.h"

#define NO_LENGTH 1.0e-5F     /* m */
#define NO_TURN 1.0e-6F       /* rad */
#define CONTACT_GUARD 0.001F  /* m driven less than possible, so that the next leg begins free */
#define EASY_MOVE 0.6F        /* m; a driver needs about this to move off and stop on the mark */
#define SHORT_MOVE_COST 12.0F /* s/m */
#define TINY_MOVE_COST 20.0F  /* s; dearer than a move more, but not than two */
#define EASY_REVERSE 3.0F     /* car lengths; enough for any slot */
#define REVERSE_SHARE 1.0F /* of a metre's cost, on top, for each metre in reverse beyond those */

void cornu_leg_segments(float curvature, const cornu_leg *leg, cornu_segment segments[2])
{
    const float swing = leg->target - curvature;
    const float ramp = cornu_min(cornu_abs(swing) * leg->ease, leg->length);
    const float sharpness = (ramp > 0.0F) ? (cornu_sign(swing) / leg->ease) : 0.0F;
    segments[0] = (cornu_segment){leg->direction, ramp, curvature, sharpness, 0.0F};
    segments[1] = (cornu_segment){leg->direction, leg->length - ramp, leg->target, 0.0F, 0.0F};
}

cornu_leg cornu_leg_towards(const cornu_task *task, const cornu_waypoint *from, int32_t direction,
                            float target, float length)
{
    const bool steers_first =
        task->standstill && (direction != from->direction) && (target != from->curvature);
    return (cornu_leg){direction, target, steers_first ? 0.0F : task->sharp_ease, length};
}

float cornu_leg_reach(cornu_task *task, const cornu_waypoint *from, const cornu_leg *leg)
{
    cornu_segment segments[2];
    cornu_leg_segments(from->curvature, leg, segments);
    cornu_pose pose = from->pose;
    float driven = 0.0F;
    if ((leg->ease == 0.0F) &&
        !cornu_tyres_can_turn(&task->scene, pose, from->curvature, leg->target)) {
        return -1.0F;
    }
    for (uint32_t i = 0U; i < 2U; i++) {
        const cornu_segment *segment = &segments[i];
        if (segment->length >= NO_LENGTH) {
            if (driven > 0.0F) {
                pose = cornu_segment_pose(pose, &segments[0], driven);
            }
            const float reach = cornu_sweep(&task->scene, pose, segment);
            if (reach < segment->length) {
                return cornu_max((driven + reach) - (CONTACT_GUARD * task->scale), 0.0F);
            }
            driven += segment->length;
        }
    }
    return leg->length;
}

float cornu_move_surcharge(const cornu_task *task, float travel)
{
    const float length = cornu_abs(travel);
    if (length <= 0.0F) {
        return 0.0F;
    }
    if ((length < task->drive_limit) || (task->forward_only && (travel < 0.0F))) {
        return CORNU_FORBIDDEN;
    }
    const float far_back = cornu_max(-travel - (EASY_REVERSE * task->vehicle->length), 0.0F);
    return ((length < task->shortest_move) ? TINY_MOVE_COST : 0.0F) +
           (SHORT_MOVE_COST * cornu_max(EASY_MOVE - (length / task->scale), 0.0F)) +
           (REVERSE_SHARE * task->metre_cost * far_back);
}

static inline void tally(const cornu_task *task, cornu_waypoint *at, const cornu_leg *leg,
                         const cornu_segment segments[2])
{
    const float curvature = cornu_leg_end_curvature(leg, segments);
    at->cost += (task->metre_cost * leg->length) +
                (task->swing_cost * cornu_abs(curvature - at->curvature));
    at->curvature = curvature;
    if (leg->length >= NO_LENGTH) {
        if (leg->direction != at->direction) {
            at->cost += cornu_run_surcharge(task, at, 0.0F);
            at->run = 0.0F;
            at->direction = (int8_t)leg->direction;
            at->moves++;
        }
        at->run += leg->length;
    }
}

void cornu_leg_tally(const cornu_task *task, cornu_waypoint *waypoint, const cornu_leg *leg)
{
    cornu_segment segments[2];
    cornu_leg_segments(waypoint->curvature, leg, segments);
    tally(task, waypoint, leg, segments);
}

cornu_waypoint cornu_leg_end(const cornu_task *task, const cornu_waypoint *from,
                             const cornu_leg *leg)
{
    cornu_segment segments[2];
    cornu_leg_segments(from->curvature, leg, segments);
    cornu_waypoint end = *from;
    for (uint32_t i = 0U; i < 2U; i++) {
        if (segments[i].length >= NO_LENGTH) {
            end.pose = cornu_segment_pose(end.pose, &segments[i], segments[i].length);
        }
    }
    tally(task, &end, leg, segments);
    return end;
}

void cornu_legs_follow(const cornu_task *task, cornu_waypoint *waypoint, const cornu_leg *legs,
                       uint32_t count)
{
    for (uint32_t i = 0U; i < count; i++) {
        if ((legs[i].length > 0.0F) || (legs[i].ease == 0.0F)) {
            *waypoint = cornu_leg_end(task, waypoint, &legs[i]);
        }
    }
}

cornu_point cornu_legs_place(cornu_axes start, float curvature, const cornu_leg *legs,
                             uint32_t count)
{
    cornu_axes axes = start;
    float wheels = curvature;
    for (uint32_t i = 0U; i < count; i++) {
        cornu_segment segments[2];
        cornu_leg_segments(wheels, &legs[i], segments);
        for (uint32_t k = 0U; k < 2U; k++) {
            if (segments[k].length >= NO_LENGTH) {
                axes = cornu_segment_axes(axes, &segments[k], segments[k].length);
            }
        }
        wheels = cornu_leg_end_curvature(&legs[i], segments);
    }
    return axes.origin;
}

bool cornu_legs_are_clear(cornu_task *task, const cornu_waypoint *from, const cornu_leg *legs,
                          uint32_t count)
{
    cornu_waypoint waypoint = *from;
    for (uint32_t i = 0U; i < count; i++) {
        if (i > 0U) {
            cornu_legs_follow(task, &waypoint, &legs[i - 1U], 1U);
        }
        if (!cornu_task_knows_ground(task, waypoint.pose) ||
            (cornu_leg_reach(task, &waypoint, &legs[i]) < legs[i].length)) {
            return false;
        }
    }
    return true;
}

/* The angle is the area under the curvature. Merely straightening the wheels turns the car
 * somewhat, and what is wanted beyond that decides the side. Below, that side is positive. */
void cornu_turn_legs(float curvature, const cornu_turn *turn, cornu_leg legs[2])
{
    const float ease_in = turn->steers_before ? 0.0F : turn->ease;
    const float ease_out = turn->steers_after ? 0.0F : turn->ease;
    const float wanted =
        (cornu_abs(turn->angle) < NO_TURN) ? 0.0F : ((float)turn->direction * turn->angle);
    const float side = cornu_sign(wanted - (0.5F * ease_in * curvature * cornu_abs(curvature)));
    const float area = side * wanted;
    const float first = side * curvature;

    const float ramps = ease_in + ease_out;
    const float doubled = cornu_max((2.0F * area) + (ease_in * first * first), 0.0F);
    const float peak =
        (doubled < (ramps * turn->peak * turn->peak)) ? sqrtf(doubled / ramps) : turn->peak;
    const float ramp_in = ease_in * cornu_abs(peak - first);
    const float ramp_out = ease_out * peak;
    const float held = area - (0.5F * ((ramp_in * (peak + first)) + (ramp_out * peak)));
    const float hold = (peak == turn->peak) ? cornu_max(held / peak, 0.0F) : 0.0F;
    legs[0] = (cornu_leg){turn->direction, side * peak, ease_in, ramp_in + hold};
    legs[1] = (cornu_leg){turn->direction, 0.0F, ease_out, ramp_out};
}
