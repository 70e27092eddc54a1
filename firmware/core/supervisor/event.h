/* What a part of the supervisor reports after its step. No part changes the state itself:
 * transitions.c says where each event leads. */
#ifndef CORNU_EVENT_H
#define CORNU_EVENT_H

#include "bus/messages.h"

#define CORNU_SHIFT_TIMEOUT 3.0F  /* s for the gearbox to obey */
#define CORNU_PAUSE_TIMEOUT 60.0F /* s that the ECU holds the steering for a driver who waits */

typedef enum {
    CORNU_EVENT_NONE,
    CORNU_EVENT_START,        /* the driver has asked for a manoeuvre, or for it to go on */
    CORNU_EVENT_SEARCH_BEGUN, /* there is no slot to plan for yet */
    CORNU_EVENT_SLOT_FOUND,
    CORNU_EVENT_PLANNED, /* there is a move to drive */
    CORNU_EVENT_AT_GOAL,
    CORNU_EVENT_ENGAGED,
    CORNU_EVENT_READY, /* gear and wheels are set for the move */
    CORNU_EVENT_STOP,  /* the move is over, or may not go on */
    CORNU_EVENT_AT_REST,
    CORNU_EVENT_PATH_CLEAR,
    CORNU_EVENT_DETOUR, /* the driver consents to a way round an obstacle */
    CORNU_EVENT_RELEASED,
    CORNU_EVENT_ABORT
} cornu_event;

typedef struct {
    cornu_event event;
    cornu_reason reason; /* of an abort */
    cornu_action prompt; /* for the driver */
} cornu_outcome;

static inline cornu_outcome cornu_report(cornu_event event, cornu_action prompt)
{
    return (cornu_outcome){event, CORNU_REASON_NONE, prompt};
}

/* Nothing has happened, and the state goes on. */
static inline cornu_outcome cornu_stay(cornu_action prompt)
{
    return cornu_report(CORNU_EVENT_NONE, prompt);
}

static inline cornu_outcome cornu_fail(cornu_reason reason)
{
    return (cornu_outcome){CORNU_EVENT_ABORT, reason, CORNU_ACTION_TAKE_OVER};
}

/* Stay, unless the wait is `overdue`. */
static inline cornu_outcome cornu_stay_or_fail(cornu_action prompt, bool overdue,
                                               cornu_reason reason)
{
    return overdue ? cornu_fail(reason) : cornu_stay(prompt);
}

#endif
