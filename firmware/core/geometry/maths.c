#include "geometry/maths.h"

#define LARGEST_ANGLE 1.0e5F /* rad; keeps the count of quarter turns exact in a float */
#define TAN_PI_OVER_8 0.41421356F

/* pi / 2 in two parts. The first has so few bits that its multiples are exact. */
#define QUARTER_TURN_HIGH 1.5703125F
#define QUARTER_TURN_LOW 4.83826795e-4F

static float within_range(float angle)
{
    return (cornu_abs(angle) <= LARGEST_ANGLE) ? angle : (angle * 0.0F);
}

static int32_t nearest_whole(float value)
{
    const float rounded = value + (0.5F * cornu_sign(value));
    return (cornu_abs(value) <= LARGEST_ANGLE) ? (int32_t)rounded : 0;
}

static float less_quarter_turns(float angle, int32_t quarters)
{
    return (angle - ((float)quarters * QUARTER_TURN_HIGH)) - ((float)quarters * QUARTER_TURN_LOW);
}

cornu_point cornu_unit(float angle)
{
    const float bounded = within_range(angle);
    const int32_t quarters = nearest_whole(bounded * (1.0F / CORNU_HALF_PI));
    const cornu_point rest = cornu_small_unit(less_quarter_turns(bounded, quarters));
    const bool odd = ((uint32_t)quarters & 1U) != 0U;
    const float half_turn = (((uint32_t)quarters & 2U) != 0U) ? -1.0F : 1.0F;
    return (cornu_point){half_turn * (odd ? -rest.y : rest.x), half_turn * (odd ? rest.x : rest.y)};
}

float cornu_sin(float angle)
{
    return cornu_unit(angle).y;
}

float cornu_cos(float angle)
{
    return cornu_unit(angle).x;
}

float cornu_tan(float angle)
{
    const cornu_point unit = cornu_unit(angle);
    return unit.y / unit.x;
}

/* Taylor's series, for slopes up to tan(pi / 8); the last term is shrunk to stand for the rest. */
static float small_atan(float slope)
{
    const float square = slope * slope;
    const float fourth = square * square;
    const float low = (-1.0F / 3.0F) + (square * (1.0F / 5.0F));
    const float middle = (-1.0F / 7.0F) + (square * (1.0F / 9.0F));
    const float high = (-1.0F / 11.0F) + (square * (1.0F / 13.0F)) - (fourth * (1.0F / 17.0F));
    return slope + (slope * square * (low + (fourth * (middle + (fourth * high)))));
}

float cornu_atan2(float y, float x)
{
    const bool steep = cornu_abs(y) > cornu_abs(x);
    const float rise = cornu_abs(steep ? x : y);
    const float run = cornu_abs(steep ? y : x);
    if ((run == 0.0F) && (rise == 0.0F)) {
        return 0.0F;
    }
    const bool diagonal = rise > (TAN_PI_OVER_8 * run);
    const float slope = (diagonal ? (rise - run) : rise) / (diagonal ? (rise + run) : run);
    const float in_octant = small_atan(slope) + (diagonal ? (0.25F * CORNU_PI) : 0.0F);
    const float in_quadrant = steep ? (CORNU_HALF_PI - in_octant) : in_octant;
    return cornu_sign(y) * ((x < 0.0F) ? (CORNU_PI - in_quadrant) : in_quadrant);
}

float cornu_atan(float slope)
{
    return cornu_atan2(slope, 1.0F);
}

float cornu_wrap(float angle)
{
    if (cornu_abs(angle) <= CORNU_PI) {
        return angle;
    }
    const float bounded = within_range(angle);
    const float rest =
        less_quarter_turns(bounded, 4 * nearest_whole(bounded * (1.0F / CORNU_TWO_PI)));
    return (cornu_abs(rest) > CORNU_PI) ? (rest - (cornu_sign(rest) * CORNU_TWO_PI)) : rest;
}
