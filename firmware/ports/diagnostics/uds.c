#include "diagnostics/uds.h"

#include "cornu/ecu.h"

#define SESSION_CONTROL 0x10U
#define ECU_RESET 0x11U
#define READ_FAULTS 0x19U
#define READ_DATA 0x22U
#define ROUTINE_CONTROL 0x31U
#define TESTER_PRESENT 0x3EU
#define POSITIVE 0x40U
#define NEGATIVE 0x7FU
#define NO_RESPONSE_WANTED 0x80U
#define HARD_RESET 0x01U
#define OBD_BROADCAST_ID 0x7DFU /* of 11 bits; heeded only where it keeps a session */

#define DATA_SESSION 0xF186U
#define DATA_NAME 0xF197U
#define DATA_IDENTITY 0xFD00U
#define DATA_BOARD 0xFD01U

#define P2_MILLIS 50U
#define P2_STAR_CENTISECONDS 1000U /* erasing the application takes up to 4.1 s */
#define SESSION_MICROS 5000000U    /* S3: a silent tester loses its session */
#define FLUSH_MICROS 20000U        /* for a frame to leave before the processor stalls or resets */

uint32_t cornu_uds_get(const cornu_uds_call *call, size_t offset, size_t bytes)
{
    uint32_t value = 0U;
    for (size_t i = 0U; i < bytes; i++) {
        value = (value << 8U) | call->request[offset + i];
    }
    return value;
}

void cornu_uds_put(cornu_uds_call *call, uint32_t value, size_t bytes)
{
    for (size_t i = bytes; i > 0U; i--) {
        if ((call->response_length + 1U) < CORNU_ISOTP_MAX_RESPONSE) {
            call->response[call->response_length] = (uint8_t)(value >> (8U * (i - 1U)));
            call->response_length++;
        }
    }
}

static cornu_uds_result restart(cornu_uds *server, cornu_restart kind)
{
    if (server->identity.program == CORNU_PROGRAM_PROCESS) {
        return CORNU_UDS_UNKNOWN_SUBFUNCTION;
    }
    if (server->busy) {
        return CORNU_UDS_NOT_NOW;
    }
    server->restart = kind;
    return (kind == CORNU_RESTART_PLAIN) ? CORNU_UDS_ACCEPTED : CORNU_UDS_PENDING;
}

static cornu_uds_result change_session(cornu_uds *server, cornu_uds_call *call, uint8_t session)
{
    if ((session < CORNU_SESSION_DEFAULT) || (session > CORNU_SESSION_EXTENDED)) {
        return CORNU_UDS_UNKNOWN_SUBFUNCTION;
    }
    cornu_uds_put(call, P2_MILLIS, 2U);
    cornu_uds_put(call, P2_STAR_CENTISECONDS, 2U);
    if ((session == CORNU_SESSION_PROGRAMMING) &&
        (server->identity.program != CORNU_PROGRAM_BOOTLOADER)) {
        return restart(server, CORNU_RESTART_INTO_BOOTLOADER);
    }
    server->session = (cornu_session)session;
    return CORNU_UDS_ACCEPTED;
}

/* The three services whose request is one sub-function byte. */
static cornu_uds_result command(cornu_uds *server, cornu_uds_call *call)
{
    if (call->length != 1U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const uint8_t subfunction = call->request[0];
    cornu_uds_put(call, subfunction, 1U);
    if (call->service == SESSION_CONTROL) {
        return change_session(server, call, subfunction);
    }
    if ((call->service == ECU_RESET) && (subfunction == HARD_RESET)) {
        return restart(server, CORNU_RESTART_PLAIN);
    }
    const bool is_present = (call->service == TESTER_PRESENT) && (subfunction == 0U);
    return is_present ? CORNU_UDS_ACCEPTED : CORNU_UDS_UNKNOWN_SUBFUNCTION;
}

static void put_identity(cornu_uds_call *call, const cornu_identity *identity)
{
    cornu_uds_put(call, (uint32_t)identity->program, 1U);
    cornu_uds_put(call, CORNU_VERSION_MAJOR, 1U);
    cornu_uds_put(call, CORNU_VERSION_MINOR, 1U);
    cornu_uds_put(call, CORNU_VERSION_PATCH, 1U);
    cornu_uds_put(call, identity->image_checksum, 4U);
    cornu_uds_put(call, identity->configured ? 1U : 0U, 1U);
    cornu_uds_put(call, identity->config_checksum, 4U);
    cornu_uds_put(call, identity->state, 1U);
    cornu_uds_put(call, identity->reason, 1U);
}

static cornu_uds_result read_data(const cornu_uds *server, cornu_uds_call *call)
{
    if (call->length != 2U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const uint32_t identifier = cornu_uds_get(call, 0U, 2U);
    cornu_uds_put(call, identifier, 2U);
    switch (identifier) {
    case DATA_SESSION:
        cornu_uds_put(call, (uint32_t)server->session, 1U);
        return CORNU_UDS_ACCEPTED;
    case DATA_NAME:
        for (const char *letter = server->identity.name; *letter != '\0'; letter++) {
            cornu_uds_put(call, (uint8_t)*letter, 1U);
        }
        return CORNU_UDS_ACCEPTED;
    case DATA_IDENTITY:
        put_identity(call, &server->identity);
        return CORNU_UDS_ACCEPTED;
    case DATA_BOARD:
        cornu_uds_put(call, server->identity.board, 4U);
        return (server->identity.board != 0U) ? CORNU_UDS_ACCEPTED : CORNU_UDS_OUT_OF_RANGE;
    default:
        return CORNU_UDS_OUT_OF_RANGE;
    }
}

static bool is_command(uint8_t service)
{
    return (service == SESSION_CONTROL) || (service == ECU_RESET) || (service == TESTER_PRESENT);
}

/* Takes the suppress bit out of a request's sub-function, and tells whether it was set. */
static bool take_suppress_bit(cornu_isotp *link)
{
    const uint8_t service = link->request[0];
    if ((link->length < 2U) ||
        !(is_command(service) || (service == READ_FAULTS) || (service == ROUTINE_CONTROL))) {
        return false;
    }
    const bool was_set = (link->request[1] & NO_RESPONSE_WANTED) != 0U;
    link->request[1] &= (uint8_t)~NO_RESPONSE_WANTED;
    return was_set;
}

/* A broadcast that this node has no use for was meant for others, and gets no answer. */
static bool is_unknown(cornu_uds_result result)
{
    return (result == CORNU_UDS_UNKNOWN_SERVICE) || (result == CORNU_UDS_UNKNOWN_SUBFUNCTION) ||
           (result == CORNU_UDS_OUT_OF_RANGE) || (result == CORNU_UDS_WRONG_SESSION);
}

/* Serves the waiting request. True if `frame` holds a negative response. */
static bool serve(cornu_uds *server, cornu_frame *frame)
{
    cornu_isotp *link = &server->link;
    cornu_uds_call call = {.service = link->request[0],
                           .request = &link->request[1],
                           .length = link->length - 1U,
                           .resumed = server->pending,
                           .session = server->session,
                           .response = &link->response[1]};
    /* A resumed request has lost its bit, and rightly: who was told to wait is owed an answer. */
    const bool silent = take_suppress_bit(link);
    cornu_uds_result result;
    if (is_command(call.service)) {
        result = command(server, &call);
    } else if (call.service == READ_DATA) {
        result = read_data(server, &call);
    } else {
        result = server->services(server->context, &call);
    }

    server->pending = result == CORNU_UDS_PENDING;
    link->response[0] = call.service | POSITIVE;
    if (result == CORNU_UDS_ACCEPTED) {
        cornu_isotp_respond(link, silent ? 0U : (call.response_length + 1U));
        return false;
    }
    if (server->is_broadcast && is_unknown(result)) {
        cornu_isotp_respond(link, 0U);
        return false;
    }
    const uint8_t refusal[] = {NEGATIVE, call.service, (uint8_t)result};
    cornu_isotp_single_frame(refusal, sizeof refusal, frame);
    if (!server->pending) {
        cornu_isotp_respond(link, 0U);
    }
    return true;
}

static bool holds(const cornu_frame *frame, uint8_t service, uint8_t subfunction)
{
    return (frame->length >= 3U) && (frame->data[0] == 2U) && (frame->data[1] == service) &&
           (frame->data[2] == subfunction);
}

bool cornu_uds_asks_for_programming(const cornu_frame *frame)
{
    return (cornu_isotp_is_request(frame) || cornu_isotp_is_broadcast(frame)) &&
           holds(frame, SESSION_CONTROL, CORNU_SESSION_PROGRAMMING);
}

void cornu_uds_grant_programming(cornu_uds *server)
{
    const cornu_frame request = {.length = 3U,
                                 .data = {2U, SESSION_CONTROL, CORNU_SESSION_PROGRAMMING}};
    cornu_isotp_receive(&server->link, &request, 0U);
}

bool cornu_uds_receive(cornu_uds *server, const cornu_frame *frame, cornu_micros now)
{
    const bool is_broadcast = cornu_isotp_is_broadcast(frame);
    const bool is_ours = is_broadcast || cornu_isotp_is_request(frame);
    const bool is_obd = !frame->extended && (frame->id == OBD_BROADCAST_ID) && (frame->bus == 0U);
    if (!is_ours && !is_obd) {
        return false;
    }
    if (holds(frame, TESTER_PRESENT, NO_RESPONSE_WANTED)) {
        server->last_heard = now; /* it may come amid a long message, which goes on */
    } else if (!is_ours) {
        /* A scan tool, asking the car's own ECUs. */
    } else if (server->link.state == CORNU_ISOTP_REQUESTED) {
        server->next = *frame;
        server->holds_next = !server->pending;
    } else if (!is_broadcast || (server->link.state == CORNU_ISOTP_IDLE)) {
        server->last_heard = now;
        server->is_broadcast = is_broadcast;
        server->holds_next = false;
        cornu_isotp_receive(&server->link, frame, now);
    }
    return is_ours;
}

bool cornu_uds_poll(cornu_uds *server, cornu_micros now, cornu_frame *frame)
{
    const cornu_micros quiet = now - server->last_request;
    if ((server->restart != CORNU_RESTART_NONE) || (server->pending && (quiet < FLUSH_MICROS))) {
        return false;
    }
    if (server->holds_next && (server->link.state == CORNU_ISOTP_IDLE)) {
        (void)cornu_uds_receive(server, &server->next, now);
    }
    if (server->link.state == CORNU_ISOTP_REQUESTED) {
        server->last_request = now;
        server->last_heard = now;
        if (serve(server, frame)) {
            return true;
        }
    } else if ((int32_t)(now - server->last_heard) > (int32_t)SESSION_MICROS) {
        server->session = CORNU_SESSION_DEFAULT;
    }
    return cornu_isotp_poll(&server->link, now, frame);
}

cornu_restart cornu_uds_restart_due(const cornu_uds *server, cornu_micros now)
{
    return ((now - server->last_request) >= FLUSH_MICROS) ? server->restart : CORNU_RESTART_NONE;
}
