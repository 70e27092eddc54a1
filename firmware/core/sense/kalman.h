/* The arithmetic of the estimator's Kalman filter, which knows nothing of cars.
 *
 * The filter estimates errors, and the caller takes each correction over at once. Beside the
 * covariance it carries suspects: sudden or outsize errors, too rare for a normal distribution.
 * For each it keeps how such an error would by now be spread over the states, and how well that
 * would explain what has been measured (Willsky and Jones, 1976).
 */
#ifndef CORNU_KALMAN_H
#define CORNU_KALMAN_H

#include <stdint.h>

#define CORNU_KALMAN_STATES 22U
#define CORNU_KALMAN_SUSPECTS 12U
#define CORNU_KALMAN_COLUMNS 34U /* the two together */

/* One element of a sparse vector. */
typedef struct {
    uint32_t state;
    float weight;
} cornu_term;

/* In each stride, the state `to` grows by `weight` times the state `from`. */
typedef struct {
    uint8_t to;
    uint8_t from;
    float weight;
} cornu_coupling;

typedef struct {
    float evidence;    /* its size is estimated as evidence / information */
    float information; /* the inverse of that size's variance */
} cornu_suspect;

typedef struct {
    /* The covariance, and then a column for each suspect. */
    float matrix[CORNU_KALMAN_STATES][CORNU_KALMAN_COLUMNS];
    cornu_suspect suspects[CORNU_KALMAN_SUSPECTS];
} cornu_kalman;

/* The two halves of a prediction. A state must not grow after another has grown by it. */
void cornu_kalman_couple_rows(cornu_kalman *filter, const cornu_coupling *couplings,
                              uint32_t count);
void cornu_kalman_couple_columns(cornu_kalman *filter, const cornu_coupling *couplings,
                                 uint32_t count);

/* Add one source of noise, given by how a standard deviation of it moves each state. */
void cornu_kalman_disturb(cornu_kalman *filter, const cornu_term *terms, uint32_t count);

/* Keep only a share of a state's error; with none, it is known exactly. */
void cornu_kalman_fade(cornu_kalman *filter, uint32_t state, float kept);

/* The variance of a weighted sum of states. */
float cornu_kalman_variance(const cornu_kalman *filter, const cornu_term *terms, uint32_t count);

/* Such a sum was measured as `innovation`. Writes each state's correction. */
void cornu_kalman_observe(cornu_kalman *filter, const cornu_term *terms, uint32_t count,
                          float innovation, float variance, float *corrections);

/* From now on, suspect a jump of about `size` in each of `count` states from `first` on. */
void cornu_kalman_suspect(cornu_kalman *filter, uint32_t suspect, uint32_t first, uint32_t count,
                          float size);

/* Twice the log likelihood that a suspect gains over no such error at all. */
float cornu_kalman_score(const cornu_kalman *filter, uint32_t suspect);

/* Take a suspect for real. Writes each state's correction. */
void cornu_kalman_accept(cornu_kalman *filter, uint32_t suspect, float *corrections);

#endif
