#include "control/caution.h"

#include "geometry/body.h"
#include "geometry/clothoid.h"

#define STRIDES 8U
#define CLEARANCE 0.12F /* m that the body keeps from an obstacle: an arc's points are sparse */
#define TAPER_FROM 1.0F /* m ahead */
#define LEAST_CLEARANCE 0.1F /* of it */
#define RELEVANCE 1.0F       /* m: r_max of eq. 2 */
#define FACING 0.5F          /* the cosine of a sensor's heading that counts as looking ahead */

/* To the outline where that could matter, and else to the rectangle round it. */
static float squared_gap(const cornu_body *body, const cornu_outline *outline, cornu_axes car,
                         cornu_point point)
{
    const cornu_point local = cornu_to_local(car, point);
    const cornu_point gap = cornu_body_to_point(body, local);
    if ((outline->part_count == 0U) || (cornu_dot(gap, gap) > (2.0F * CLEARANCE * CLEARANCE))) {
        return cornu_dot(gap, gap);
    }
    const float distance = cornu_outline_distance(outline, (cornu_edge){local, local});
    return distance * distance;
}

/* A point that is near already is in the path only if the body comes nearer still. Far ahead the
 * clearance tapers off, because there an arc from the row beside the road strays close to the path.
 */
static bool meets(const cornu_axes places[STRIDES + 1U], float stride, const cornu_body *body,
                  const cornu_outline *outline, cornu_point point)
{
    const float gap_now = squared_gap(body, outline, places[0], point);

    for (uint32_t i = 1U; i <= STRIDES; i++) {
        const float ahead = stride * (float)i;
        const float clearance =
            CLEARANCE * cornu_clamp(2.0F - (ahead / TAPER_FROM), LEAST_CLEARANCE, 1.0F);

        if (squared_gap(body, outline, places[i], point) <
            cornu_min(clearance * clearance, 0.5F * gap_now)) {
            return true;
        }
    }
    return false;
}

static void roll_out(const cornu_stretch *stretch, float stride, cornu_axes places[STRIDES + 1U])
{
    places[0] = cornu_axes_of(stretch->start);
    for (uint32_t i = 0U; i < STRIDES; i++) {
        const float middle = stride * ((float)i + 0.5F);
        const float curvature =
            (stretch->course == NULL)
                ? stretch->curvature
                : cornu_course_curvature(stretch->course, stretch->course->distance + middle);
        const cornu_axes step =
            cornu_piece_end(cornu_sign(stretch->travel), curvature, 0.0F, stride);

        places[i + 1U] = (cornu_axes){cornu_to_world(places[i], step.origin),
                                      cornu_rotate(places[i].axis, step.axis)};
    }
}

bool cornu_stretch_is_blocked(const cornu_stretch *stretch, const cornu_config *config,
                              const cornu_obstacle_memory *memory)
{
    const cornu_shape shape = cornu_config_shape(config);
    const cornu_body body = cornu_bounding_body(&config->vehicle, &shape);
    const float stride = cornu_abs(stretch->travel) / (float)STRIDES;
    cornu_axes places[STRIDES + 1U];
    bool rolled_out = false;

    for (uint32_t sensor = 0U; sensor < CORNU_MAX_SONARS; sensor++) {
        const cornu_echo_arc *arc = &memory->arcs[sensor];
        for (uint32_t i = 0U; i < arc->count; i++) {
            if (!rolled_out) {
                roll_out(stretch, stride, places);
                rolled_out = true;
            }
            if (meets(places, stride, &body, &config->outline, arc->points[i])) {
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
