#include "sense/row.h"

#define NEAR_WIDTHS 1.7F      /* from the car's middle: what is farther may be the kerb */
#define EXTENT_WIDTHS 1.4F    /* of row, that tell its direction */
#define TOOTHED_WIDTHS 2.8F   /* the same for an angled row, which must show two of its teeth */
#define STRAIGHT_LENGTHS 2.6F /* behind the car: a street may bend */
#define TOOTHED_LENGTHS 3.5F  /* the same for an angled row */
#define PITCH_WIDTHS 1.3F     /* from any part of its cars to an outermost corner, at most */
#define TIP_WIDTHS 0.2F       /* behind that, to which a point counts as one too */
#define TILT_STEP 0.004F      /* rad */
#define TILT_STEPS 12U        /* either way */
#define OUTLIER_DEPTH 0.4F    /* m: a point farther behind the line does not pull at it */
#define TILT_COST 60.0F       /* m/rad^2: keeps the direction where the points say little */

/* The y at x = 0 of the line with this slope that rests against the points, but for one
 * that may be false. */
static float support_level(const cornu_cloud *cloud, float slope, float near)
{
    float nearest = near;
    float second = near;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const float level = cloud->points[i].y - (slope * cloud->points[i].x);

        second = cornu_clamp(level, nearest, second);
        nearest = cornu_min(nearest, level);
    }
    return second;
}

static float fit_cost(const cornu_cloud *cloud, float slope, float near)
{
    const float level = support_level(cloud, slope, near);
    float sum = TILT_COST * slope * slope;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        sum += cornu_min(cornu_abs(point.y - (slope * point.x) - level), OUTLIER_DEPTH);
    }
    return sum;
}

static float best_slope(const cornu_cloud *cloud, float near)
{
    float best = 0.0F;
    float least = FLT_MAX;

    for (uint32_t step = 0U; step <= (2U * TILT_STEPS); step++) {
        const float slope = TILT_STEP * ((float)step - (float)TILT_STEPS);
        const float cost = fit_cost(cloud, slope, near);
        if (cost < least) {
            least = cost;
            best = slope;
        }
    }
    return best;
}

void cornu_row_fit(cornu_row *row, cornu_cloud *cloud, const cornu_vehicle *vehicle,
                   cornu_slot_kind kind)
{
    const float near = NEAR_WIDTHS * vehicle->width;
    const bool angled = kind == CORNU_SLOT_KIND_ANGLED;
    const float widths = angled ? TOOTHED_WIDTHS : EXTENT_WIDTHS;
    cornu_pose line = {0.0F, cornu_view_to_local(cloud->view, row->line).y, 0.0F};

    const float behind = vehicle->length * (angled ? TOOTHED_LENGTHS : STRAIGHT_LENGTHS);
    cornu_cloud_set_aside(cloud, (cornu_patch){-behind, FLT_MAX, -FLT_MAX, near});
    if (angled) {
        cornu_cloud_keep_tips(cloud, PITCH_WIDTHS * vehicle->width, TIP_WIDTHS * vehicle->width);
    }
    const cornu_patch bounds =
        cornu_cloud_bounds(cloud, (cornu_patch){-FLT_MAX, FLT_MAX, -FLT_MAX, FLT_MAX});

    if (cloud->count == 0U) {
        /* The old line still serves. */
    } else if ((bounds.front - bounds.rear) > (widths * vehicle->width)) {
        const float slope = best_slope(cloud, near);
        line = (cornu_pose){0.0F, support_level(cloud, slope, near), cornu_atan(slope)};
    } else {
        line.y = row->known ? cornu_min(line.y, bounds.outer) : bounds.outer;
    }
    row->known = row->known || (cloud->count > 0U);
    cloud->count = cloud->total;
    cornu_cloud_move(cloud, line);
    row->line = cloud->view.pose;
}

cornu_row_gap cornu_row_first_gap(const cornu_cloud *cloud, float depth, float from, float to,
                                  float least)
{
    cornu_row_gap gap = {.rear = from};

    for (;;) {
        const cornu_patch next = cornu_cloud_bounds(
            cloud, (cornu_patch){gap.rear + CORNU_SAME_POINT, gap.rear + least, -FLT_MAX, depth});
        if (cornu_patch_is_empty(next)) {
            break;
        }
        gap.rear = next.front;
        gap.has_rear = true;
    }
    const cornu_patch beyond = cornu_cloud_bounds(
        cloud, (cornu_patch){gap.rear + CORNU_SAME_POINT, FLT_MAX, -FLT_MAX, depth});
    gap.has_front = !cornu_patch_is_empty(beyond);
    gap.front = gap.has_front ? beyond.rear : to;
    return gap;
}
