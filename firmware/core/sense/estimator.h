/* Learns the car while it drives, corrects the dead reckoning, and knows how sure that is.
 *
 * Each wheel, the steering and the gyro tell of the same motion. Summed since the start, what each
 * tells beyond the reckoned motion is its residual. A Kalman filter explains the six residuals by
 * errors of the pose and of the calibration. Summing them is what makes pulses useful: a count is
 * never more than one pulse off, however long the way.
 *
 * A spare wheel, a gyro whose bias jumps and steering that loses its grip are the filter's
 * suspects. Each leaves its own pattern in the residuals, and one is accepted once it explains
 * them clearly better than any other. The pose is then corrected for all that it has cost.
 *
 * The work is spread over a cycle of steps, so that none of them is long.
 */
#ifndef CORNU_ESTIMATOR_H
#define CORNU_ESTIMATOR_H

#include "geometry/pose.h"
#include "sense/calibration.h"
#include "sense/kalman.h"

#define CORNU_SENSOR_STEERING 4U /* the wheels come first */
#define CORNU_SENSOR_GYRO 5U
#define CORNU_SENSOR_COUNT 6U
#define CORNU_MAX_COUPLINGS 17U

/* What one wheel's count says of the car's motion. Its way over the ground is
 * per_travel * travel + per_turn * turn. */
typedef struct {
    float rolled; /* m, by the vehicle file's tyre */
    float per_travel;
    float per_turn;
    float per_track; /* the track's part in `per_turn` */
} cornu_wheel_way;

/* One step, as it was reckoned and as the sensors told it. */
typedef struct {
    float seconds;
    float travel;
    float turn;
    cornu_point shift; /* of the rear axle's middle, in the pose's frame */
    cornu_point axis;  /* the way the car points */
    float speed;
    bool after_gap;   /* the sensors have been silent, so its motion is partly a guess */
    bool provisional; /* its direction may yet turn out to be the other */

    bool known[CORNU_SENSOR_COUNT];
    cornu_wheel_way wheels[CORNU_WHEEL_COUNT];
    cornu_steered steered;
    float yaw_rate; /* as read */
} cornu_motion_step;

/* The sums over the steps of one cycle. */
typedef struct {
    float seconds;
    float distance; /* unsigned */
    float swing;    /* rad turned, unsigned */
    float turn;
    cornu_point shift;
    bool moved_off;
    bool missed[CORNU_SENSOR_COUNT];
    float ground[CORNU_WHEEL_COUNT];
    float rolled[CORNU_WHEEL_COUNT];
    float by_track[CORNU_WHEEL_COUNT];
    float steered; /* rad, less the part that the calibration adds */
    float by_steering[CORNU_STEERING_TERMS];
    float yawed;
} cornu_stride;

typedef struct {
    cornu_calibration calibration;
    cornu_pose correction; /* that the pose is owed */
    bool anchored;         /* else only the last few metres count towards the pose's error */
    bool has_heard;        /* an echo of a known obstacle, since it was anchored */
    bool gyro_failed;

    cornu_kalman filter;
    float residuals[CORNU_SENSOR_COUNT];
    float variances[CORNU_SENSOR_COUNT]; /* of each residual's reading; zero if there is none */
    cornu_stride stride;
    cornu_coupling couplings[CORNU_MAX_COUPLINGS];
    cornu_stride finished; /* the one that is being worked in */
    uint32_t phase;
    uint32_t onsets; /* of jumps, that have been suspected */
    float since_onset;
} cornu_estimator;

/* Bounds that hold 95% of the time. */
typedef struct {
    float position; /* m, in any direction */
    cornu_offset offset;
} cornu_uncertainty;

void cornu_estimator_init(cornu_estimator *estimator, const cornu_config *config);

void cornu_estimator_step(cornu_estimator *estimator, const cornu_config *config,
                          const cornu_motion_step *step);

/* The pose is right by definition, to within the error with which a scene is measured. */
void cornu_estimator_anchor(cornu_estimator *estimator, const cornu_vehicle *vehicle);

/* Whether this step has time for a range. */
bool cornu_estimator_is_idle(const cornu_estimator *estimator);

/* A sensor at `arm` from the rear axle read `range` to a known obstacle, which the corrected pose
 * puts at `to_obstacle` from it. Both vectors are in the pose's frame. */
void cornu_estimator_take_range(cornu_estimator *estimator, const cornu_vehicle *vehicle,
                                cornu_point arm, cornu_point to_obstacle, float range);

/* For a car that points along `axis`, after a further `way` of dead reckoning. */
cornu_uncertainty cornu_estimator_uncertainty(const cornu_estimator *estimator, cornu_point axis,
                                              cornu_point way);

/* rad/s by which the gyro's bias may be off. */
float cornu_estimator_bias_error(const cornu_estimator *estimator);

#endif
