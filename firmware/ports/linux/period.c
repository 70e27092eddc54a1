#include "linux/period.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#define MICROS_PER_SECOND 1000000U
#define NANOS_PER_MICRO 1000U
#define PRIORITY 49 /* just below the kernel's interrupt threads, which bring the frames */

uint64_t cornu_clock_micros(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return ((uint64_t)now.tv_sec * MICROS_PER_SECOND) + ((uint64_t)now.tv_nsec / NANOS_PER_MICRO);
}

static struct timespec timespec_of(uint64_t micros)
{
    return (struct timespec){.tv_sec = (time_t)(micros / MICROS_PER_SECOND),
                             .tv_nsec = (long)((micros % MICROS_PER_SECOND) * NANOS_PER_MICRO)};
}

void cornu_request_real_time(void)
{
    if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = PRIORITY}) != 0) {
        fprintf(stderr, "warning: no SCHED_FIFO (%s), so steps may be late; grant CAP_SYS_NICE\n",
                strerror(errno));
    }
    if (mlockall(MCL_CURRENT) != 0) {
        fprintf(stderr, "warning: memory is not locked (%s); grant CAP_IPC_LOCK\n",
                strerror(errno));
    }
}

bool cornu_period_start(cornu_period *period)
{
    period->descriptor = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    period->first_deadline = cornu_clock_micros() + CORNU_STEP_MICROS;
    const struct itimerspec beat = {.it_value = timespec_of(period->first_deadline),
                                    .it_interval = timespec_of(CORNU_STEP_MICROS)};
    return timerfd_settime(period->descriptor, TFD_TIMER_ABSTIME, &beat, NULL) == 0;
}

bool cornu_period_is_due(cornu_period *period)
{
    uint64_t elapsed;
    if (read(period->descriptor, &elapsed, sizeof elapsed) != (ssize_t)sizeof elapsed) {
        return false;
    }
    const uint64_t deadline = period->first_deadline + (period->count * CORNU_STEP_MICROS);
    const uint64_t lateness = cornu_clock_micros() - deadline;
    period->count += elapsed;
    period->missed += elapsed - 1U;
    period->wakings[(lateness < CORNU_STEP_MICROS) ? lateness : (CORNU_STEP_MICROS - 1U)]++;
    if (lateness > period->worst_lateness) {
        period->worst_lateness = lateness;
    }
    return true;
}

static uint32_t lateness_at_p99(const cornu_period *period)
{
    const uint64_t beyond = (period->count - period->missed) / 100U;
    uint32_t lateness = CORNU_STEP_MICROS - 1U;
    for (uint64_t later = period->wakings[lateness]; (later <= beyond) && (lateness > 0U);) {
        lateness--;
        later += period->wakings[lateness];
    }
    return lateness;
}

void cornu_period_report(const cornu_period *period)
{
    fprintf(stderr,
            "%" PRIu64 " periods, %" PRIu64 " missed; woke %" PRIu32 " us late at p99, %" PRIu64
            " us at worst\n",
            period->count, period->missed, lateness_at_p99(period), period->worst_lateness);
}
