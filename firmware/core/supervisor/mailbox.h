/* The hand-over between the control step and the background planner.
 *
 * The step writes a question and posts it; the planner answers and marks it. While `posted` is
 * set, the question and all it points to belong to the planner. Neither side ever waits.
 */
#ifndef CORNU_MAILBOX_H
#define CORNU_MAILBOX_H

#include "supervisor/review.h"
#include "supervisor/survey.h"

#define CORNU_ANSWER_TIMEOUT 10.0F /* s */

typedef enum {
    CORNU_ERRAND_REVIEW,
    CORNU_ERRAND_SURVEY
} cornu_errand;

typedef struct {
    volatile uint32_t posted;
    cornu_errand errand;
    cornu_review review;
    cornu_survey survey;
} cornu_mailbox;

bool cornu_mailbox_is_busy(const cornu_mailbox *mailbox);

void cornu_mailbox_post(cornu_mailbox *mailbox, cornu_errand errand);

/* For the background context. Returns false if there was nothing to answer. */
bool cornu_mailbox_answer(cornu_mailbox *mailbox, const cornu_plan_resources *resources);

#endif
