#include "supervisor/mailbox.h"

/* C99 has no atomics. Without GCC's built-ins the flag is merely volatile, which serves on a
 * single core as long as these functions are not inlined into their callers. */
#if defined(__GNUC__)
#define LOAD(flag) __atomic_load_n(&(flag), __ATOMIC_ACQUIRE)
#define STORE(flag, value) __atomic_store_n(&(flag), (value), __ATOMIC_RELEASE)
#else
#define LOAD(flag) (flag)
#define STORE(flag, value) ((flag) = (value))
#endif

bool cornu_mailbox_is_busy(const cornu_mailbox *mailbox)
{
    return LOAD(mailbox->posted) != 0U;
}

void cornu_mailbox_post(cornu_mailbox *mailbox, cornu_job job)
{
    mailbox->job = job;
    STORE(mailbox->posted, 1U);
}

bool cornu_mailbox_answer(cornu_mailbox *mailbox, const cornu_plan_resources *resources)
{
    if (!cornu_mailbox_is_busy(mailbox)) {
        return false;
    }
    if (mailbox->job == CORNU_JOB_DETECTION) {
        cornu_slot_detection_run(&mailbox->detection);
    } else if (mailbox->job == CORNU_JOB_REFINEMENT) {
        cornu_refinement_run(&mailbox->refinement);
    } else {
        cornu_review_run(&mailbox->review, resources);
    }
    STORE(mailbox->posted, 0U);
    return true;
}
