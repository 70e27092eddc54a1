#include "supervisor/prediction.h"

#include "geometry/clothoid.h"
#include "geometry/maths.h"
#include "plan/problem.h"
#include "safety/monitor.h"

#define STRIDE 0.02F     /* m */
#define OVERRUN 0.5F     /* m beyond a move's length, after which the tracker has lost its way */
#define CORNER_RATE 2.5F /* no corner of a car moves faster than this times its axle */

static void predict_move(const cornu_vehicle *vehicle, const cornu_scene *scene,
                         cornu_tracking *tracking, cornu_prediction *result)
{
    const cornu_course *course = &tracking->course;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    float steer = cornu_atan(vehicle->wheelbase * tracking->curvature);
    float allowance = course->length + OVERRUN;
    float unchecked = 0.0F; /* m that cannot bring the body nearer than it has already been */

    while ((cornu_course_remaining(course) > 1e-3F) && (allowance > 0.0F)) {
        const float stride = cornu_min(cornu_course_remaining(course), STRIDE);
        const float seconds = stride / course->path->segments[course->cursor.index].speed_limit;
        const float swing = CORNU_RATE_HEADROOM * vehicle->max_steer_rate * seconds;
        const float wanted = cornu_atan(vehicle->wheelbase * tracking->curvature);

        steer = cornu_clamp(cornu_clamp(wanted, steer - swing, steer + swing), -lock, lock);
        const cornu_segment arc = {.direction = (int32_t)course->direction,
                                   .length = stride,
                                   .curvature = cornu_tan(steer) / vehicle->wheelbase};
        result->end = cornu_segment_pose(result->end, &arc, stride);
        cornu_tracking_update(tracking, result->end, course->direction * stride, 0.5F * STRIDE);

        allowance -= stride;
        unchecked -= stride;
        if (unchecked <= 0.0F) {
            const float gap = cornu_car_clearance(scene, result->end, arc.curvature);
            result->clearance = cornu_min(result->clearance, gap);
            /* Steering moves the tyres however little the car moves. */
            unchecked = (scene->low_count > 0U) ? 0.0F : ((gap - result->clearance) / CORNER_RATE);
        }
    }
}

static cornu_prediction predict(const cornu_problem *problem, const cornu_tracking *tracking,
                                bool to_goal)
{
    cornu_tracking simulated = *tracking;
    cornu_scene scene;
    cornu_problem_scene(problem, &scene);
    const float now = cornu_car_clearance(&scene, problem->start, problem->start_curvature);
    cornu_prediction result = {now, now, problem->start};

    predict_move(&problem->vehicle, &scene, &simulated, &result);
    while (to_goal && !cornu_course_is_last_move(&simulated.course)) {
        cornu_tracking_next_move(&simulated, result.end);
        predict_move(&problem->vehicle, &scene, &simulated, &result);
    }
    return result;
}

cornu_prediction cornu_predict(const cornu_problem *problem, const cornu_tracking *tracking)
{
    return predict(problem, tracking, true);
}

cornu_prediction cornu_predict_move(const cornu_problem *problem, const cornu_tracking *tracking)
{
    return predict(problem, tracking, false);
}
