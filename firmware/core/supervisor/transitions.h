/* The supervisor's transitions. */
#ifndef CORNU_TRANSITIONS_H
#define CORNU_TRANSITIONS_H

#include "supervisor/event.h"

/* What a transition may depend on, besides the state and the event. */
#define CORNU_IF_ENGAGED 0x1U    /* the ECU has the steering, or is asking for it */
#define CORNU_IF_SEARCHING 0x2U  /* no slot has been accepted yet */
#define CORNU_IF_PAUSED 0x4U     /* the driver has asked for a pause */
#define CORNU_IF_FAILED 0x8U     /* the manoeuvre has been aborted */
#define CORNU_IF_LISTENING 0x10U /* the driver steers during the search */

/* The state that an event leads to, given the `conditions` that hold. An event that means nothing
 * in a state leaves it as it is. */
cornu_state cornu_next_state(cornu_state state, cornu_event event, uint32_t conditions);

#endif
