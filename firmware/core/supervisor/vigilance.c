#include "supervisor/vigilance.h"

#include <string.h>

#define SEARCH_HORIZON 2.0F  /* m: beyond it one bumper sensor cannot check another */
#define PARKING_HORIZON 1.9F /* s at full speed: a late driver and a slow brake, and half again */
#define ALL_CLEAR 1.0F       /* s */
#define LEAST_SHARE 0.2F     /* of full speed: plans pass nearer than the sensors' least range */

void cornu_vigilance_forget(cornu_vigilance *vigilance)
{
    (void)memset(vigilance, 0, sizeof *vigilance);
}

void cornu_vigilance_step(cornu_vigilance *vigilance, const cornu_situation *now, cornu_way way,
                          const cornu_known_things *known)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float horizon =
        (way.course == NULL) ? SEARCH_HORIZON : (PARKING_HORIZON * vehicle->max_speed);
    cornu_way ahead = way;

    ahead.travel = cornu_clamp(way.travel, -horizon, horizon);
    cornu_strangers_update(&vigilance->strangers, now->config, now->ranges, now->odometry->at_rest,
                           known);
    vigilance->alarm = cornu_way_is_blocked(&ahead, vehicle, &vigilance->strangers)
                           ? ALL_CLEAR
                           : cornu_max(vigilance->alarm - now->seconds, 0.0F);
}

float cornu_vigilance_speed(const cornu_situation *now, float direction)
{
    const float share = cornu_caution_share(now->config, now->ranges, direction);
    return now->config->vehicle.max_speed * cornu_max(share, LEAST_SHARE);
}
