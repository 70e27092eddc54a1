/* The hand-over between the control step and the background planner.
 *
 * The step writes a job and posts it; the planner runs it and marks it done. While `posted` is
 * set, the job and all it points to belong to the planner. Neither side ever waits.
 */
#ifndef CORNU_MAILBOX_H
#define CORNU_MAILBOX_H

#include "supervisor/refinement.h"
#include "supervisor/review.h"
#include "supervisor/slot_detection.h"

#define CORNU_ANSWER_TIMEOUT 10.0F /* s */

typedef enum {
    CORNU_JOB_REVIEW,
    CORNU_JOB_DETECTION,
    CORNU_JOB_REFINEMENT
} cornu_job;

typedef struct {
    volatile uint32_t posted;
    cornu_job job;
    cornu_review review;
    cornu_slot_detection detection;
    cornu_refinement refinement;
} cornu_mailbox;

bool cornu_mailbox_is_busy(const cornu_mailbox *mailbox);

void cornu_mailbox_post(cornu_mailbox *mailbox, cornu_job job);

/* For the background context. Returns false if there was nothing to answer. */
bool cornu_mailbox_answer(cornu_mailbox *mailbox, const cornu_plan_resources *resources);

#endif
