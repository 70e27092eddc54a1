#include "sense/localisation.h"

#include "sense/cone.h"

#define FRESH_PLACE 0.02F /* wheelbases: from the same place, an echo repeats its error */
#define RIM_SLACK 0.06F   /* rad inside the beam's rim */
#define NEAR_SLACK 0.05F  /* m beyond a sensor's least range, below which readings are clipped */
#define APART 0.06F       /* wheelbases by which the obstacle must be nearer than any other */
#define LOOKOUT 0.15F     /* wheelbases beyond the echo, within which obstacles are tried */
#define MOST_NEAR 24U     /* edges: among more, no echo can be told from the rest */

/* Where the echo should come from, in the sensor's frame. False if that is not clear. */
static bool find_source(cornu_axes sensor, const cornu_sonar *sonar, float reach, float apart,
                        const cornu_edge *edges, uint32_t edge_count, cornu_point *source)
{
    const cornu_point rim = cornu_unit(cornu_min(sonar->half_angle + RIM_SLACK, 1.55F));
    cornu_point points[MOST_NEAR];
    float ranges[MOST_NEAR];
    uint32_t count = 0U;
    uint32_t best = 0U;

    for (uint32_t i = 0U; i < edge_count; i++) {
        const cornu_edge *edge = &edges[i];
        if (!cornu_is_out_of_reach(edge, sensor.origin, reach)) {
            if (count == MOST_NEAR) {
                return false;
            }
            const cornu_cone_cut cut = cornu_cone_cut_edge(rim, cornu_edge_to_local(sensor, *edge));
            ranges[count] = cut.nearest;
            points[count] = cut.foot;
            best = (ranges[count] < ranges[best]) ? count : best;
            count++;
        }
    }
    if ((count == 0U) || (ranges[best] > reach)) {
        return false;
    }
    *source = points[best];
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_point gap = cornu_between(*source, points[i]);
        if ((ranges[i] < (ranges[best] + apart)) && (cornu_hypot(gap.x, gap.y) > apart)) {
            return false;
        }
    }
    return source->x >
           (cornu_hypot(source->x, source->y) * cornu_cos(sonar->half_angle - RIM_SLACK));
}

static void use_echo(cornu_odometry *odometry, const cornu_config *config, const cornu_sonar *sonar,
                     const cornu_sonar_reading *reading, const cornu_edge *edges,
                     uint32_t edge_count)
{
    const cornu_pose owed = odometry->estimator.correction;
    const float wheelbase = config->vehicle.wheelbase;
    const cornu_point arm =
        cornu_between((cornu_point){odometry->pose.x, odometry->pose.y}, reading->place.origin);
    const cornu_axes sensor = {{(reading->place.origin.x + owed.x) - (owed.heading * arm.y),
                                (reading->place.origin.y + owed.y) + (owed.heading * arm.x)},
                               cornu_rotate(reading->place.axis, cornu_unit(owed.heading))};
    cornu_point source;

    if (find_source(sensor, sonar, reading->echo + (LOOKOUT * wheelbase), APART * wheelbase, edges,
                    edge_count, &source) &&
        (source.x > (sonar->min_range + NEAR_SLACK))) {
        cornu_estimator_take_range(&odometry->estimator, &config->vehicle, arm,
                                   cornu_rotate(source, sensor.axis), reading->echo);
    }
}

void cornu_localise(cornu_localisation *localisation, cornu_odometry *odometry,
                    const cornu_config *config, const cornu_ranges *ranges, const cornu_edge *edges,
                    uint32_t edge_count)
{
    if (!cornu_estimator_is_idle(&odometry->estimator) || odometry->at_rest ||
        odometry->rolling.provisional) {
        return;
    }
    for (uint32_t tried = 0U; tried < config->sonar_count; tried++) {
        const uint32_t i = (localisation->next + tried) % config->sonar_count;
        const cornu_sonar_reading *reading = &ranges->sensors[i];
        const cornu_point moved = cornu_between(localisation->used_at[i], reading->place.origin);

        if (reading->confirmed && (reading->echo > config->sonars[i].min_range) &&
            (cornu_hypot(moved.x, moved.y) > (FRESH_PLACE * config->vehicle.wheelbase))) {
            localisation->used_at[i] = reading->place.origin;
            localisation->next = i + 1U;
            use_echo(odometry, config, &config->sonars[i], reading, edges, edge_count);
            return;
        }
    }
}
