#include "sense/line_fit.h"

#include "geometry/maths.h"

void cornu_line_fit_add(cornu_line_fit *fit, float x, float y)
{
    fit->count += 1.0F;
    fit->x += x;
    fit->y += y;
    fit->xx += x * x;
    fit->xy += x * y;
    fit->yy += y * y;
}

float cornu_line_fit_spread(const cornu_line_fit *fit)
{
    return fit->xx - ((fit->x * fit->x) / cornu_max(fit->count, 1.0F));
}

float cornu_line_fit_slope(const cornu_line_fit *fit, float least_spread)
{
    const float spread = cornu_line_fit_spread(fit);
    return (spread > least_spread) ? ((fit->xy - ((fit->x * fit->y) / fit->count)) / spread) : 0.0F;
}

float cornu_line_fit_level(const cornu_line_fit *fit, float slope)
{
    return (fit->y - (slope * fit->x)) / cornu_max(fit->count, 1.0F);
}

float cornu_line_fit_misfit(const cornu_line_fit *fit)
{
    const float slope = cornu_line_fit_slope(fit, FLT_EPSILON);
    const float about_mean = fit->yy - ((fit->y * fit->y) / cornu_max(fit->count, 1.0F));

    return about_mean - (slope * slope * cornu_line_fit_spread(fit));
}
