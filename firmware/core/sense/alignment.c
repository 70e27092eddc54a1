#include "sense/alignment.h"

#include "sense/line_fit.h"

#define LEAST_SPREAD 0.3F /* m^2: with 2 cm of noise, a slope is then good to 2 degrees */

#define KERB_GAP 0.22F      /* m from the body to the kerb, at least */
#define KERB_LEEWAY 0.1F    /* m more than the margin, at least, to swing in */
#define KERB_WIDTHS 1.65F   /* behind the row's line; what is deeper is no kerb to park along */
#define KERB_POINTS 6.0F    /* at least */
#define KERB_ROUNDS 4U      /* of fitting, with the gate halved each time */
#define KERB_GATE 0.4F      /* m in the first round */
#define KERB_CLUTTER 0.3F   /* m before the back, where its echoes and the neighbours' blend */
#define FLANK_GATE 0.16F    /* m behind a neighbour's outermost point: noise, and a slant */
#define FLANK_LENGTHS 0.85F /* of a neighbour, that surely are not the next car */

#define BAY_DEPTH_LENGTHS 0.7F /* behind the row's line; what is deeper may be the back wall */
#define LEAN_STEP 0.0175F      /* rad */
#define SQUARE_LEANS 15U       /* steps either way, for a perpendicular slot */
#define ANGLED_LEANS 75U       /* the same for an angled one */
#define SIDE_GATE 0.1F         /* m either side of a neighbour's face */
#define LEAST_WIDTHS 0.8F      /* of a strip that might be the bay */
#define WIDTH_WORTH 10.0F      /* points on its sides, for each metre of a strip's width */
#define END_WIDTHS 1.15F       /* a shorter side is the end of a car, and not its flank */
#define END_LEAN 0.35F         /* rad from square to the row, within which a side is a flank */

static float slope_of(const cornu_line_fit *fit)
{
    return cornu_line_fit_slope(fit, LEAST_SPREAD);
}

static float level_of(const cornu_line_fit *fit)
{
    return cornu_line_fit_level(fit, slope_of(fit));
}

static void turn(cornu_cloud *cloud, float angle)
{
    cornu_cloud_move(cloud, (cornu_pose){0.0F, 0.0F, angle});
}

/* Fit a line to the points in a patch that lie within `gate` of the last fit. */
static cornu_line_fit refit(const cornu_cloud *cloud, cornu_patch patch, const cornu_line_fit *last,
                            float gate)
{
    const float level = level_of(last);
    const float slope = slope_of(last);
    cornu_line_fit fit = {0};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        if (cornu_patch_holds(patch, point) &&
            (cornu_abs(point.y - level - (slope * point.x)) < gate)) {
            cornu_line_fit_add(&fit, point.x, point.y);
        }
    }
    return fit;
}

static cornu_line_fit fit_back(const cornu_cloud *cloud, cornu_patch floor)
{
    cornu_line_fit fit = {0};
    float gate = KERB_GATE;

    fit = refit(cloud, floor, &fit, FLT_MAX);
    for (uint32_t round = 0U; round < KERB_ROUNDS; round++) {
        fit = refit(cloud, floor, &fit, gate);
        gate *= 0.5F;
    }
    return fit;
}

static void add_flank(const cornu_cloud *cloud, float rear, float front, cornu_line_fit *fit)
{
    cornu_patch flank = {rear, front, -FLT_MAX, FLT_MAX};

    flank.inner = cornu_cloud_bounds(cloud, flank).outer + FLANK_GATE;
    for (uint32_t i = 0U; i < cloud->count; i++) {
        if (cornu_patch_holds(flank, cloud->points[i])) {
            cornu_line_fit_add(fit, cloud->points[i].x, cloud->points[i].y);
        }
    }
}

static cornu_line_fit fit_flanks(const cornu_cloud *cloud, cornu_row_gap gap,
                                 const cornu_vehicle *vehicle)
{
    const float corner = CORNU_CORNER_WIDTHS * vehicle->width;
    const float length = FLANK_LENGTHS * vehicle->length;
    cornu_line_fit fit = {0};

    if (gap.has_rear) {
        add_flank(cloud, gap.rear - length, gap.rear - corner, &fit);
    }
    if (gap.has_front) {
        add_flank(cloud, gap.front + corner, gap.front + length, &fit);
    }
    return fit;
}

float cornu_align_parallel(cornu_slot *slot, cornu_cloud *cloud, cornu_row_gap gap,
                           const cornu_vehicle *vehicle, float margin)
{
    const cornu_patch floor = {gap.rear, gap.front, cornu_row_depth(vehicle), FLT_MAX};
    const cornu_line_fit back = fit_back(cloud, floor);
    const float half_width = 0.5F * vehicle->width;

    slot->has_back = back.count >= KERB_POINTS;
    slot->back = slot->has_back ? level_of(&back) : FLT_MAX;
    slot->back_ends = cornu_cloud_bounds(cloud, floor).front;
    cornu_cloud_set_aside(cloud, slot->back - KERB_CLUTTER);
    if (slot->back < (KERB_WIDTHS * vehicle->width)) {
        turn(cloud, cornu_atan(slope_of(&back)));
        return slot->back - cornu_max(KERB_GAP, margin + KERB_LEEWAY) - half_width;
    }
    cornu_cloud_set_aside(cloud, KERB_WIDTHS * vehicle->width);
    const cornu_line_fit flanks = fit_flanks(cloud, gap, vehicle);
    turn(cloud, cornu_atan(slope_of(&flanks)));
    return level_of(&flanks) + half_width;
}

/* How much the widest empty strip through the origin, square to `across`, looks like a bay. */
static float strip_score(const cornu_cloud *cloud, cornu_point across, cornu_row_gap gap,
                         const cornu_vehicle *vehicle)
{
    const float rear =
        -cornu_cloud_reach(cloud, (cornu_point){-across.x, -across.y}, CORNU_DEEPEST_RANK);
    const float front = cornu_cloud_reach(cloud, across, CORNU_DEEPEST_RANK);

    if ((front - rear) < (LEAST_WIDTHS * vehicle->width)) {
        return 0.0F;
    }
    float score = (gap.has_rear && gap.has_front)
                      ? (WIDTH_WORTH * cornu_min(front - rear, gap.front - gap.rear))
                      : 0.0F;
    for (uint32_t i = 0U; i < cloud->count; i++) {
        const float x = cornu_dot(cloud->points[i], across);
        score += cornu_max(
            1.0F - (cornu_min(cornu_abs(rear - x), cornu_abs(x - front)) / SIDE_GATE), 0.0F);
    }
    return score;
}

static float likeliest_turn(const cornu_cloud *cloud, cornu_row_gap gap,
                            const cornu_vehicle *vehicle, uint32_t steps)
{
    float best = 0.0F;
    float best_score = 0.0F;

    for (uint32_t step = 0U; step <= (2U * steps); step++) {
        const float angle = LEAN_STEP * ((float)step - (float)steps);
        const float score = strip_score(cloud, cornu_unit(angle), gap, vehicle);
        if (score > best_score) {
            best_score = score;
            best = angle;
        }
    }
    return best;
}

/* Fit x against y along the side of the strip at -x or +x, short of its ends. Returns its length.
 */
static float fit_side(const cornu_cloud *cloud, float outward, float corner, cornu_line_fit *fit)
{
    const float face =
        outward * cornu_cloud_reach(cloud, (cornu_point){outward, 0.0F}, CORNU_DEEPEST_RANK);
    cornu_patch side = {face - SIDE_GATE, face + SIDE_GATE, -FLT_MAX, FLT_MAX};
    const cornu_patch bounds = cornu_cloud_bounds(cloud, side);

    if (cornu_patch_is_empty(bounds)) {
        return 0.0F;
    }
    side.outer = bounds.outer + corner;
    side.inner = bounds.inner - (0.5F * corner);
    for (uint32_t i = 0U; i < cloud->count; i++) {
        if (cornu_patch_holds(side, cloud->points[i])) {
            cornu_line_fit_add(fit, cloud->points[i].y, cloud->points[i].x);
        }
    }
    return bounds.inner - bounds.outer;
}

/* Turn to the mean direction of both sides, each weighed by how well it is known. Returns the
 * length of the longer. */
static float square_up(cornu_cloud *cloud, const cornu_vehicle *vehicle)
{
    float slope = 0.0F;
    float weight = FLT_EPSILON;
    float longest = 0.0F;

    for (uint32_t side = 0U; side < 2U; side++) {
        cornu_line_fit fit = {0};
        const float corner = 0.5F * CORNU_CORNER_WIDTHS * vehicle->width;

        longest = cornu_max(longest, fit_side(cloud, (side == 0U) ? -1.0F : 1.0F, corner, &fit));
        slope += cornu_line_fit_spread(&fit) * slope_of(&fit);
        weight += cornu_line_fit_spread(&fit);
    }
    turn(cloud, -cornu_atan(slope / weight));
    return longest;
}

void cornu_align_bay(cornu_cloud *cloud, cornu_row_gap gap, const cornu_vehicle *vehicle,
                     cornu_slot_kind kind)
{
    const bool angled = kind == CORNU_SLOT_KIND_ANGLED;

    cornu_cloud_set_aside(cloud, (BAY_DEPTH_LENGTHS * vehicle->length) - cornu_row_depth(vehicle));
    const float angle = likeliest_turn(cloud, gap, vehicle, angled ? ANGLED_LEANS : SQUARE_LEANS);
    turn(cloud, angle);
    (void)square_up(cloud, vehicle);
    const float side_length = square_up(cloud, vehicle);

    /* A lone neighbour that leans over the slot hides its flank, and shows its end instead. */
    if (!(gap.has_rear && gap.has_front) && (cornu_abs(angle) > END_LEAN) &&
        (side_length < (END_WIDTHS * vehicle->width))) {
        turn(cloud, -cornu_sign(angle) * CORNU_HALF_PI);
    }
}
