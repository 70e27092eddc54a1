#include "diagnostics/faults.h"

#include <string.h>

#define FORMAT 1U

#define CLEAR_FAULTS 0x14U
#define READ_FAULTS 0x19U
#define COUNT_BY_STATUS 0x01U
#define LIST_BY_STATUS 0x02U
#define EXTENDED_DATA 0x06U

#define ALL_GROUPS 0xFFFFFFU
#define CONFIRMED 0x08U /* the one status bit that is kept */
#define ISO_14229_CODES 0x01U
#define OCCURRENCES_RECORD 0x01U
#define ALL_RECORDS 0xFFU
#define CHASSIS_CODES 0x500000U /* C10rr-ss: reason rr, in state ss */

static uint32_t code_of(const cornu_fault *fault)
{
    return CHASSIS_CODES | ((uint32_t)fault->reason << 8U) | fault->state;
}

/* The index of a trouble code, or the count if it is not stored. */
static size_t find(const cornu_fault_memory *memory, uint32_t code)
{
    size_t index = 0U;
    while ((index < memory->count) && (code_of(&memory->faults[index]) != code)) {
        index++;
    }
    return index;
}

static void clear(cornu_fault_memory *memory)
{
    *memory = (cornu_fault_memory){.format = FORMAT};
}

bool cornu_faults_load(cornu_fault_memory *memory, const void *stored, size_t length)
{
    if (length == sizeof *memory) {
        memcpy(memory, stored, length);
        if ((memory->format == FORMAT) && (memory->count <= CORNU_MAX_FAULTS)) {
            return true;
        }
    }
    clear(memory);
    return false;
}

void cornu_faults_record(cornu_fault_memory *memory, uint8_t reason, uint8_t state)
{
    cornu_fault fault = {.reason = reason, .state = state, .occurrences = 1U};
    size_t leaving = find(memory, code_of(&fault));
    if (leaving < memory->count) {
        const uint8_t before = memory->faults[leaving].occurrences;
        fault.occurrences = (before < UINT8_MAX) ? (uint8_t)(before + 1U) : before;
    } else if (memory->count == CORNU_MAX_FAULTS) {
        leaving = 0U;
    } else {
        memory->count++;
    }
    for (size_t i = leaving + 1U; i < memory->count; i++) {
        memory->faults[i - 1U] = memory->faults[i];
    }
    memory->faults[memory->count - 1U] = fault;
}

static cornu_uds_result read_by_status(const cornu_fault_memory *memory, cornu_uds_call *call)
{
    if (call->length != 2U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const uint8_t matching = ((call->request[1] & CONFIRMED) != 0U) ? memory->count : 0U;
    cornu_uds_put(call, CONFIRMED, 1U);
    if (call->request[0] == COUNT_BY_STATUS) {
        cornu_uds_put(call, ISO_14229_CODES, 1U);
        cornu_uds_put(call, matching, 2U);
        return CORNU_UDS_ACCEPTED;
    }
    for (size_t i = 0U; i < matching; i++) {
        cornu_uds_put(call, code_of(&memory->faults[i]), 3U);
        cornu_uds_put(call, CONFIRMED, 1U);
    }
    return CORNU_UDS_ACCEPTED;
}

static cornu_uds_result read_occurrences(const cornu_fault_memory *memory, cornu_uds_call *call)
{
    if (call->length != 5U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const uint32_t code = cornu_uds_get(call, 1U, 3U);
    const uint8_t record = call->request[4];
    const size_t index = find(memory, code);
    if ((index == memory->count) || ((record != OCCURRENCES_RECORD) && (record != ALL_RECORDS))) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    cornu_uds_put(call, code, 3U);
    cornu_uds_put(call, CONFIRMED, 1U);
    cornu_uds_put(call, OCCURRENCES_RECORD, 1U);
    cornu_uds_put(call, memory->faults[index].occurrences, 1U);
    return CORNU_UDS_ACCEPTED;
}

static cornu_uds_result read_faults(const cornu_fault_memory *memory, cornu_uds_call *call)
{
    if (call->length == 0U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    cornu_uds_put(call, call->request[0], 1U);
    switch (call->request[0]) {
    case COUNT_BY_STATUS:
    case LIST_BY_STATUS:
        return read_by_status(memory, call);
    case EXTENDED_DATA:
        return read_occurrences(memory, call);
    default:
        return CORNU_UDS_UNKNOWN_SUBFUNCTION;
    }
}

static cornu_uds_result clear_faults(cornu_fault_memory *memory, const cornu_uds_call *call)
{
    if (call->length != 3U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    if (cornu_uds_get(call, 0U, 3U) != ALL_GROUPS) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    clear(memory);
    return CORNU_UDS_ACCEPTED;
}

cornu_uds_result cornu_faults_serve(void *context, cornu_uds_call *call)
{
    switch (call->service) {
    case READ_FAULTS:
        return read_faults(context, call);
    case CLEAR_FAULTS:
        return clear_faults(context, call);
    default:
        return CORNU_UDS_UNKNOWN_SERVICE;
    }
}
