#include "sense/kalman.h"

#include "geometry/maths.h"

#define STATES CORNU_KALMAN_STATES
#define COLUMNS CORNU_KALMAN_COLUMNS

void cornu_kalman_couple_rows(cornu_kalman *filter, const cornu_coupling *couplings, uint32_t count)
{
    for (uint32_t i = 0U; i < count; i++) {
        float *to = filter->matrix[couplings[i].to];
        const float *from = filter->matrix[couplings[i].from];
        const float weight = couplings[i].weight;

        for (uint32_t column = 0U; column < COLUMNS; column++) {
            to[column] += weight * from[column];
        }
    }
}

void cornu_kalman_couple_columns(cornu_kalman *filter, const cornu_coupling *couplings,
                                 uint32_t count)
{
    for (uint32_t i = 0U; i < count; i++) {
        const cornu_coupling coupling = couplings[i];

        for (uint32_t row = 0U; row < STATES; row++) {
            filter->matrix[row][coupling.to] +=
                coupling.weight * filter->matrix[row][coupling.from];
        }
    }
    for (uint32_t row = 1U; row < STATES; row++) { /* or rounding would part the two halves */
        for (uint32_t column = 0U; column < row; column++) {
            filter->matrix[row][column] = filter->matrix[column][row];
        }
    }
}

void cornu_kalman_disturb(cornu_kalman *filter, const cornu_term *terms, uint32_t count)
{
    for (uint32_t i = 0U; i < count; i++) {
        for (uint32_t j = 0U; j < count; j++) {
            filter->matrix[terms[i].state][terms[j].state] += terms[i].weight * terms[j].weight;
        }
    }
}

void cornu_kalman_fade(cornu_kalman *filter, uint32_t state, float kept)
{
    for (uint32_t column = 0U; column < COLUMNS; column++) {
        filter->matrix[state][column] *= kept;
    }
    for (uint32_t row = 0U; row < STATES; row++) {
        filter->matrix[row][state] *= kept;
    }
}

float cornu_kalman_variance(const cornu_kalman *filter, const cornu_term *terms, uint32_t count)
{
    float variance = 0.0F;

    for (uint32_t i = 0U; i < count; i++) {
        for (uint32_t j = 0U; j < count; j++) {
            variance +=
                terms[i].weight * terms[j].weight * filter->matrix[terms[i].state][terms[j].state];
        }
    }
    return cornu_max(variance, 0.0F);
}

void cornu_kalman_observe(cornu_kalman *filter, const cornu_term *terms, uint32_t count,
                          float innovation, float variance, float *corrections)
{
    const float precision = 1.0F / (cornu_kalman_variance(filter, terms, count) + variance);
    float seen[COLUMNS] = {0.0F}; /* how each column shows in this measurement */

    for (uint32_t i = 0U; i < count; i++) {
        for (uint32_t column = 0U; column < COLUMNS; column++) {
            seen[column] += terms[i].weight * filter->matrix[terms[i].state][column];
        }
    }
    for (uint32_t row = 0U; row < STATES; row++) {
        const float gain = seen[row] * precision;

        corrections[row] = gain * innovation;
        for (uint32_t column = 0U; column < COLUMNS; column++) {
            filter->matrix[row][column] -= gain * seen[column];
        }
    }
    for (uint32_t i = 0U; i < CORNU_KALMAN_SUSPECTS; i++) {
        const float weight = seen[STATES + i] * precision;

        filter->suspects[i].evidence += weight * innovation;
        filter->suspects[i].information += weight * seen[STATES + i];
    }
}

void cornu_kalman_suspect(cornu_kalman *filter, uint32_t suspect, uint32_t first, uint32_t count,
                          float size)
{
    for (uint32_t row = 0U; row < STATES; row++) {
        filter->matrix[row][STATES + suspect] =
            ((row >= first) && (row < (first + count))) ? size : 0.0F;
    }
    filter->suspects[suspect] = (cornu_suspect){0.0F, 1.0F};
}

float cornu_kalman_score(const cornu_kalman *filter, uint32_t suspect)
{
    const cornu_suspect *one = &filter->suspects[suspect];
    return (one->evidence * one->evidence) / one->information;
}

void cornu_kalman_accept(cornu_kalman *filter, uint32_t suspect, float *corrections)
{
    const float variance = 1.0F / filter->suspects[suspect].information;
    const float size = filter->suspects[suspect].evidence * variance;
    const uint32_t spread = STATES + suspect;

    for (uint32_t row = 0U; row < STATES; row++) {
        const float weight = variance * filter->matrix[row][spread];

        corrections[row] = size * filter->matrix[row][spread];
        for (uint32_t column = 0U; column < STATES; column++) {
            filter->matrix[row][column] += weight * filter->matrix[column][spread];
        }
    }
    for (uint32_t i = 0U; i < CORNU_KALMAN_SUSPECTS; i++) { /* the evidence is now explained */
        filter->suspects[i] = (cornu_suspect){0.0F, 1.0F};
    }
}
