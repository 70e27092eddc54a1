#include "control/slope.h"

#include "control/stopping.h"
#include "geometry/maths.h"
#include "sense/scale.h"

#define TRIAL_SPEED 0.1F  /* m/s */
#define SPEED_NOISE 0.03F /* m/s */
#define LEAST_ROLL 0.04F  /* m: less may be the drive's slack */
#define TURNED_ROUND                                                                               \
    1.3F /* s after moving off, by which a roll back is over and has been noticed */
#define ROLLING_BACK 0.6F /* s */
#define STEEPER 0.4F      /* m/s^2 */
#define STEEPEST 1.8F     /* m/s^2 */
#define ROLLING_DRAG 0.1F /* m/s^2 */

static void believe(cornu_slope *slope, const cornu_odometry *odometry, float pull, float downhill)
{
    const float known = cornu_abs(cornu_slope_gravity(slope, odometry));

    slope->gravity = -downhill * cornu_min(cornu_max(pull, known), STEEPEST);
    slope->heading = odometry->pose.heading;
}

static bool is_trying(const cornu_slope *slope, const cornu_odometry *odometry)
{
    return !slope->tried && !odometry->knows_slope && (slope->moving < CORNU_FREE_ROLL);
}

void cornu_slope_prepare(cornu_slope *slope)
{
    slope->tried = slope->tried || (slope->moving >= CORNU_FREE_ROLL);
    slope->moving = 0.0F;
    slope->ahead = 0.0F;
    slope->before = cornu_abs(slope->gravity);
}

bool cornu_slope_feel(cornu_slope *slope, const cornu_config *config,
                      const cornu_odometry *odometry, float direction, bool automatic,
                      float seconds)
{
    const float speed = odometry->rolling.brisk;
    const float least_roll = cornu_scaled(&config->vehicle, LEAST_ROLL) +
                             (odometry->rolling.by_axle ? config->metres_per_pulse : 0.0F);

    if (odometry->knows_slope || (slope->moving > TURNED_ROUND) ||
        (odometry->at_rest && (slope->moving == 0.0F))) {
        return false;
    }
    slope->ahead += direction * odometry->travel;
    /* One that is noticed late is taken back twice over, in one step. */
    const float rolled_back = -cornu_min(slope->ahead, 0.5F * direction * odometry->travel);

    if (rolled_back > least_roll) {
        believe(slope, odometry, rolled_back / CORNU_ROLLBACK_PER_PULL, -direction);
    } else if (automatic && is_trying(slope, odometry) &&
               (speed > (config->drive.creep_speed + SPEED_NOISE))) {
        believe(slope, odometry, (speed / CORNU_FREE_ROLL) + ROLLING_DRAG, direction);
    } else {
        /* This start tells nothing, or not yet. */
    }
    slope->moving += seconds;
    return (slope->moving > TURNED_ROUND) &&
           (cornu_abs(slope->gravity) > (slope->before + STEEPER));
}

float cornu_slope_pace(const cornu_slope *slope, const cornu_odometry *odometry)
{
    return is_trying(slope, odometry) ? TRIAL_SPEED : FLT_MAX;
}

bool cornu_slope_is_deceiving(const cornu_slope *slope, const cornu_odometry *odometry,
                              float direction)
{
    return !odometry->knows_slope && odometry->rolling.provisional && (slope->ahead > 0.0F) &&
           (slope->moving < ROLLING_BACK) &&
           ((direction * cornu_slope_gravity(slope, odometry)) > (2.0F * STEEPER)) &&
           (slope->before > 0.0F);
}

float cornu_slope_gravity(const cornu_slope *slope, const cornu_odometry *odometry)
{
    return odometry->knows_slope
               ? odometry->gravity
               : (slope->gravity * cornu_cos(odometry->pose.heading - slope->heading));
}
