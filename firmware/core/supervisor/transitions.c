#include "supervisor/transitions.h"

#define ALWAYS 0x0U

typedef struct {
    cornu_state from;
    cornu_event event;
    uint32_t condition;
    cornu_state to;
} transition;

cornu_state cornu_next_state(cornu_state state, cornu_event event, uint32_t conditions)
{
    /* The first row that applies is taken. */
    /* clang-format off */
    static const transition table[] = {
        {CORNU_STATE_PASSIVE,   CORNU_EVENT_START,        ALWAYS,             CORNU_STATE_PLANNING},
        {CORNU_STATE_PARKED,    CORNU_EVENT_START,        ALWAYS,             CORNU_STATE_PLANNING},
        {CORNU_STATE_ABORTED,   CORNU_EVENT_START,        ALWAYS,             CORNU_STATE_PLANNING},

        {CORNU_STATE_PLANNING,  CORNU_EVENT_SEARCH_BEGUN, CORNU_IF_LISTENING, CORNU_STATE_SEARCHING},
        {CORNU_STATE_PLANNING,  CORNU_EVENT_SEARCH_BEGUN, ALWAYS,             CORNU_STATE_ENGAGING},
        {CORNU_STATE_PLANNING,  CORNU_EVENT_PLANNED,      CORNU_IF_ENGAGED,   CORNU_STATE_SHIFTING},
        {CORNU_STATE_PLANNING,  CORNU_EVENT_PLANNED,      ALWAYS,             CORNU_STATE_ENGAGING},
        {CORNU_STATE_PLANNING,  CORNU_EVENT_AT_GOAL,      CORNU_IF_ENGAGED,   CORNU_STATE_RELEASING},
        {CORNU_STATE_PLANNING,  CORNU_EVENT_AT_GOAL,      ALWAYS,             CORNU_STATE_PARKED},

        {CORNU_STATE_ENGAGING,  CORNU_EVENT_ENGAGED,      CORNU_IF_SEARCHING, CORNU_STATE_SEARCHING},
        {CORNU_STATE_ENGAGING,  CORNU_EVENT_ENGAGED,      ALWAYS,             CORNU_STATE_SHIFTING},

        {CORNU_STATE_SEARCHING, CORNU_EVENT_SLOT_FOUND,   ALWAYS,             CORNU_STATE_OFFERING},
        {CORNU_STATE_OFFERING,  CORNU_EVENT_SEARCH_BEGUN, ALWAYS,             CORNU_STATE_SEARCHING},
        {CORNU_STATE_OFFERING,  CORNU_EVENT_START,        ALWAYS,             CORNU_STATE_PLANNING},

        {CORNU_STATE_SHIFTING,  CORNU_EVENT_READY,        ALWAYS,             CORNU_STATE_DRIVING},
        {CORNU_STATE_SHIFTING,  CORNU_EVENT_STOP,         CORNU_IF_PAUSED,    CORNU_STATE_PAUSED},
        {CORNU_STATE_SHIFTING,  CORNU_EVENT_STOP,         ALWAYS,             CORNU_STATE_WAITING},
        {CORNU_STATE_DRIVING,   CORNU_EVENT_STOP,         ALWAYS,             CORNU_STATE_HALTING},
        {CORNU_STATE_HALTING,   CORNU_EVENT_AT_REST,      CORNU_IF_PAUSED,    CORNU_STATE_PAUSED},
        {CORNU_STATE_HALTING,   CORNU_EVENT_AT_REST,      ALWAYS,             CORNU_STATE_PLANNING},

        {CORNU_STATE_PAUSED,    CORNU_EVENT_START,        ALWAYS,             CORNU_STATE_PLANNING},
        {CORNU_STATE_WAITING,   CORNU_EVENT_STOP,         ALWAYS,             CORNU_STATE_PAUSED},
        {CORNU_STATE_WAITING,   CORNU_EVENT_PATH_CLEAR,   ALWAYS,             CORNU_STATE_PLANNING},
        {CORNU_STATE_WAITING,   CORNU_EVENT_DETOUR,       ALWAYS,             CORNU_STATE_PLANNING},

        {CORNU_STATE_RELEASING, CORNU_EVENT_RELEASED,     CORNU_IF_FAILED,    CORNU_STATE_ABORTED},
        {CORNU_STATE_RELEASING, CORNU_EVENT_RELEASED,     ALWAYS,             CORNU_STATE_PARKED},
    };
    /* clang-format on */

    if (event == CORNU_EVENT_ABORT) { /* from any state */
        return ((conditions & CORNU_IF_ENGAGED) != 0U) ? CORNU_STATE_RELEASING
                                                       : CORNU_STATE_ABORTED;
    }
    for (uint32_t i = 0U; i < (sizeof(table) / sizeof(table[0])); i++) {
        const transition *row = &table[i];
        if ((row->from == state) && (row->event == event) &&
            ((conditions & row->condition) == row->condition)) {
            return row->to;
        }
    }
    return state;
}
