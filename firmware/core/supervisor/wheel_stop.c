#include "supervisor/wheel_stop.h"

#include "geometry/pose.h"
#include "sense/scale.h"

#define REACH 0.7F          /* m from the goal */
#define CONTACT_SLACK 0.02F /* m */

void cornu_wheel_stop_note(cornu_wheel_stop *stop, const cornu_config *config,
                           const cornu_problem *problem, float direction)
{
    const cornu_vehicle *vehicle = &config->vehicle;
    const cornu_pose off = cornu_pose_relative(problem->goal, problem->start);
    const cornu_point axis = cornu_unit(off.heading);
    const float axle = (direction > 0.0F) ? vehicle->wheelbase : 0.0F;
    const float bumper = ((direction > 0.0F) ? vehicle->length : 0.0F) - vehicle->rear_overhang;
    const float askew = 0.5F * direction * cornu_abs(axis.y);
    const float held_at = off.x + (axle * (axis.x - 1.0F)) + (askew * config->track);

    if ((cornu_abs(held_at) < cornu_scaled(vehicle, REACH)) &&
        (cornu_abs(off.y) < vehicle->width)) {
        const float corner = off.x + (bumper * axis.x) + (askew * vehicle->width);
        *stop = (cornu_wheel_stop){
            direction, held_at,
            direction * cornu_max(direction * corner, direction * (held_at + bumper))};
    }
}

void cornu_wheel_stop_apply(const cornu_wheel_stop *stop, cornu_problem *problem, cornu_edge *spare)
{
    if (stop->direction == 0.0F) {
        return;
    }
    if (spare != NULL) {
        const cornu_axes goal = cornu_axes_of(problem->goal);
        const float wall =
            stop->reached +
            (stop->direction * (problem->margin + cornu_scaled(&problem->vehicle, CONTACT_SLACK)));
        const float half = 0.5F * problem->vehicle.width;

        *spare = (cornu_edge){cornu_to_world(goal, (cornu_point){wall, -half}),
                              cornu_to_world(goal, (cornu_point){wall, half})};
        problem->edge_count++;
    }
    const float shift = stop->direction * cornu_min(stop->direction * stop->held_at, 0.0F);
    problem->goal = cornu_pose_compose(problem->goal, (cornu_pose){shift, 0.0F, 0.0F});
}
