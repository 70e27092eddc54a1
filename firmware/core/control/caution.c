#include "control/caution.h"

#include "geometry/body.h"
#include "geometry/clothoid.h"

#define STRIDES 8U
#define BERTH 0.12F      /* m that the body keeps from a stranger: an arc's points are sparse */
#define FULL_BERTH 1.0F  /* m ahead */
#define LEAST_BERTH 0.1F /* of it */
#define RELEVANCE 1.0F   /* m: r_max of eq. 2 */
#define FACING 0.5F      /* the cosine of a sensor's heading that counts as looking ahead */

static float squared_gap(const cornu_body *body, cornu_axes car, cornu_point point)
{
    const cornu_point gap = cornu_body_to_point(body, cornu_to_local(car, point));
    return cornu_dot(gap, gap);
}

/* A point that is near already is in the way only if the body comes nearer still. Far ahead the
 * berth tapers off, because there an arc from the row beside the road strays close to the way. */
static bool meets(const cornu_axes places[STRIDES + 1U], float stride, const cornu_body *body,
                  cornu_point point)
{
    const float gap_now = squared_gap(body, places[0], point);

    for (uint32_t i = 1U; i <= STRIDES; i++) {
        const float ahead = stride * (float)i;
        const float berth = BERTH * cornu_clamp(2.0F - (ahead / FULL_BERTH), LEAST_BERTH, 1.0F);

        if (squared_gap(body, places[i], point) < cornu_min(berth * berth, 0.5F * gap_now)) {
            return true;
        }
    }
    return false;
}

static void roll_out(const cornu_way *way, float stride, cornu_axes places[STRIDES + 1U])
{
    places[0] = cornu_axes_of(way->start);
    for (uint32_t i = 0U; i < STRIDES; i++) {
        const float middle = stride * ((float)i + 0.5F);
        const float curvature =
            (way->course == NULL)
                ? way->curvature
                : cornu_course_curvature(way->course, way->course->distance + middle);
        const cornu_axes step = cornu_piece_end(cornu_sign(way->travel), curvature, 0.0F, stride);

        places[i + 1U] = (cornu_axes){cornu_to_world(places[i], step.origin),
                                      cornu_rotate(places[i].axis, step.axis)};
    }
}

bool cornu_way_is_blocked(const cornu_way *way, const cornu_vehicle *vehicle,
                          const cornu_strangers *strangers)
{
    const cornu_body body = cornu_body_of(vehicle);
    const float stride = cornu_abs(way->travel) / (float)STRIDES;
    cornu_axes places[STRIDES + 1U];
    bool rolled_out = false;

    for (uint32_t sensor = 0U; sensor < CORNU_MAX_SONARS; sensor++) {
        const cornu_echo_arc *arc = &strangers->arcs[sensor];
        for (uint32_t i = 0U; i < arc->count; i++) {
            if (!rolled_out) {
                roll_out(way, stride, places);
                rolled_out = true;
            }
            if (meets(places, stride, &body, arc->points[i])) {
                return true;
            }
        }
    }
    return false;
}

float cornu_caution_share(const cornu_config *config, const cornu_ranges *ranges, float direction)
{
    float share = 1.0F;

    for (uint32_t i = 0U; ranges->present && (i < config->sonar_count); i++) {
        const cornu_sonar *sonar = &config->sonars[i];
        const float range = ranges->sensors[i].echo;

        if ((range < RELEVANCE) && ((direction * cornu_cos(sonar->mount.heading)) > FACING)) {
            share = cornu_min(share, (range > sonar->min_range) ? (range / RELEVANCE) : 0.0F);
        }
    }
    return share;
}
