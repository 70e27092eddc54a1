/* A straight line through points, by least squares. */
#ifndef CORNU_LINE_FIT_H
#define CORNU_LINE_FIT_H

/* Sums for the line y = level + slope * x. All zero is no points. */
typedef struct {
    float count;
    float x;
    float y;
    float xx;
    float xy;
    float yy;
} cornu_line_fit;

void cornu_line_fit_add(cornu_line_fit *fit, float x, float y);

/* The sum of squares of x about its mean: how well the slope is known. */
float cornu_line_fit_spread(const cornu_line_fit *fit);

/* Zero unless the spread is more than `least_spread`. */
float cornu_line_fit_slope(const cornu_line_fit *fit, float least_spread);

/* The y at x = 0 of the line with this slope through the middle of the points. */
float cornu_line_fit_level(const cornu_line_fit *fit, float slope);

/* The sum of squares of the points' distances in y from the best line. */
float cornu_line_fit_misfit(const cornu_line_fit *fit);

#endif
