#include "sense/least_squares.h"

void cornu_least_squares_add(cornu_least_squares *system, const cornu_term *terms, uint32_t count,
                             float value, float weight)
{
    for (uint32_t i = 0U; i < count; i++) {
        const float share = weight * terms[i].weight;

        system->vector[terms[i].state] += share * value;
        for (uint32_t j = 0U; j < count; j++) {
            system->matrix[terms[i].state][terms[j].state] += share * terms[j].weight;
        }
    }
}

/* Gauss-Jordan in place. The matrix is positive definite, so it needs no pivoting. */
void cornu_least_squares_solve(cornu_least_squares *system)
{
    for (uint32_t pivot = 0U; pivot < CORNU_UNKNOWNS; pivot++) {
        const float scale = 1.0F / system->matrix[pivot][pivot];

        system->matrix[pivot][pivot] = 1.0F;
        system->vector[pivot] *= scale;
        for (uint32_t j = 0U; j < CORNU_UNKNOWNS; j++) {
            system->matrix[pivot][j] *= scale;
        }
        for (uint32_t row = 0U; row < CORNU_UNKNOWNS; row++) {
            if (row != pivot) {
                const float share = system->matrix[row][pivot];

                system->matrix[row][pivot] = 0.0F;
                system->vector[row] -= share * system->vector[pivot];
                for (uint32_t j = 0U; j < CORNU_UNKNOWNS; j++) {
                    system->matrix[row][j] -= share * system->matrix[pivot][j];
                }
            }
        }
    }
}
