#include "control/caution.h"

#include "geometry/body.h"
#include "geometry/clothoid.h"

#define CLEARANCE 0.35F      /* m from an arc's points: they are sparse, and a person is not thin */
#define TAPER_FROM 1.0F      /* m ahead */
#define LEAST_CLEARANCE 0.1F /* of it */
#define NEARER 0.03F         /* m */
#define CORNER_SPEED 2.0F    /* no corner of a car moves faster than this times its axle */
#define RELEVANCE 1.0F       /* m: r_max of eq. 2 */
#define FACING 0.5F          /* the cosine of a sensor's heading that counts as looking ahead */

void cornu_swept_body_along(cornu_swept_body *sweep, const cornu_stretch *stretch, cornu_body body)
{
    sweep->body = body;
    sweep->stride = cornu_abs(stretch->travel) / (float)CORNU_SWEEP_STRIDES;
    sweep->places[0] = cornu_axes_of(stretch->start);
    for (uint32_t i = 0U; i < CORNU_SWEEP_STRIDES; i++) {
        const float middle = sweep->stride * ((float)i + 0.5F);
        const float curvature =
            (stretch->course == NULL)
                ? stretch->curvature
                : cornu_course_curvature(stretch->course, stretch->course->distance + middle);
        const cornu_axes step =
            cornu_piece_end(cornu_sign(stretch->travel), curvature, 0.0F, sweep->stride);

        sweep->places[i + 1U] = (cornu_axes){cornu_to_world(sweep->places[i], step.origin),
                                             cornu_rotate(sweep->places[i].axis, step.axis)};
    }
}

static float gap_at(const cornu_swept_body *sweep, uint32_t place, cornu_point point)
{
    return cornu_body_signed_gap(&sweep->body, cornu_to_local(sweep->places[place], point));
}

/* Far ahead the clearance tapers off, because there an arc from the row beside the road strays
 * close to the path. */
bool cornu_swept_body_meets(const cornu_swept_body *sweep, const cornu_echo_arc *arc,
                            bool may_leave)
{
    cornu_point points[CORNU_ARC_POINTS] = {{0.0F, 0.0F}};

    cornu_arc_points(arc, points);
    for (uint32_t i = 0U; i < arc->count; i++) {
        const float gap_now = may_leave ? gap_at(sweep, 0U, points[i]) : FLT_MAX;

        for (uint32_t place = 1U; place <= CORNU_SWEEP_STRIDES; place++) {
            const float ahead = sweep->stride * (float)place;
            const float taper = cornu_clamp(2.0F - (ahead / TAPER_FROM), LEAST_CLEARANCE, 1.0F);
            const float least = cornu_min(CLEARANCE * taper, gap_now - NEARER);
            const float gap = gap_at(sweep, place, points[i]);

            if (gap < least) {
                return true;
            }
            if (gap > (CLEARANCE + (CORNER_SPEED * sweep->stride *
                                    ((float)CORNU_SWEEP_STRIDES - (float)place)))) {
                break;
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
