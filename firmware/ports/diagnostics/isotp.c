#include "diagnostics/isotp.h"

#include <string.h>

#define SINGLE_FRAME 0x00U
#define FIRST_FRAME 0x10U
#define CONSECUTIVE_FRAME 0x20U
#define FLOW_CONTROL 0x30U
#define FLOW_CONTINUE 0x30U
#define FLOW_WAIT 0x31U
#define FLOW_OVERFLOW 0x32U
#define KIND_BITS 0xF0U
#define COUNT_BITS 0x0FU

#define FRAME_BYTES 8U
#define FIRST_PAYLOAD 6U
#define PAYLOAD 7U
#define PADDING 0xCCU /* needs no stuff bits */

#define FUNCTIONAL_ID(target) (0x18DB00F1U | ((target) << 8U))

#define PATIENCE_MICROS 1000000U /* N_Bs and N_Cr */
#define MAX_SEPARATION_MILLIS 0x7FU

static size_t next_piece(const cornu_isotp *link)
{
    const size_t left = link->length - link->position;
    return (left < PAYLOAD) ? left : PAYLOAD;
}

static void advance(cornu_isotp *link, size_t bytes)
{
    link->position += bytes;
    link->sequence = (uint8_t)((link->sequence + 1U) & COUNT_BITS);
}

static void receive_single(cornu_isotp *link, const cornu_frame *frame)
{
    const size_t length = frame->data[0] & COUNT_BITS;
    if ((length > 0U) && (length < frame->length)) {
        memcpy(link->request, &frame->data[1], length);
        link->length = length;
        link->flow_due = 0U;
        link->state = CORNU_ISOTP_REQUESTED;
    }
}

static void receive_first(cornu_isotp *link, const cornu_frame *frame)
{
    if (frame->length != FRAME_BYTES) {
        return;
    }
    const size_t length = ((size_t)(frame->data[0] & COUNT_BITS) << 8U) | frame->data[1];
    if ((length == 0U) || (length > CORNU_ISOTP_MAX_REQUEST)) { /* 0 announces over 4095 */
        link->flow_due = FLOW_OVERFLOW;
        link->state = CORNU_ISOTP_IDLE;
    } else if (length > PAYLOAD) {
        memcpy(link->request, &frame->data[2], FIRST_PAYLOAD);
        link->length = length;
        link->position = FIRST_PAYLOAD;
        link->sequence = 1U;
        link->flow_due = FLOW_CONTINUE;
        link->state = CORNU_ISOTP_RECEIVING;
    }
}

static void receive_consecutive(cornu_isotp *link, const cornu_frame *frame)
{
    const size_t piece = next_piece(link);
    if (((frame->data[0] & COUNT_BITS) != link->sequence) || (frame->length <= piece)) {
        link->state = CORNU_ISOTP_IDLE;
        return;
    }
    memcpy(&link->request[link->position], &frame->data[1], piece);
    advance(link, piece);
    if (link->position == link->length) {
        link->state = CORNU_ISOTP_REQUESTED;
    }
}

static cornu_micros separation_of(uint8_t code)
{
    if ((code >= 0xF1U) && (code <= 0xF9U)) {
        return 100U * (code & COUNT_BITS);
    }
    return 1000U * ((code < MAX_SEPARATION_MILLIS) ? code : MAX_SEPARATION_MILLIS);
}

static void receive_flow(cornu_isotp *link, const cornu_frame *frame)
{
    if ((frame->length < 3U) || (frame->data[0] == FLOW_WAIT)) {
        return;
    }
    link->block_left = frame->data[1];
    link->separation = separation_of(frame->data[2]);
    link->state = (frame->data[0] == FLOW_CONTINUE) ? CORNU_ISOTP_SENDING : CORNU_ISOTP_IDLE;
}

bool cornu_isotp_is_request(const cornu_frame *frame)
{
    return frame->extended && (frame->id == CORNU_ISOTP_REQUEST_ID) && (frame->bus == 0U);
}

bool cornu_isotp_is_broadcast(const cornu_frame *frame)
{
    const bool is_functional = (frame->id == FUNCTIONAL_ID(0xC0U)) ||
                               (frame->id == FUNCTIONAL_ID(0x33U)) ||
                               (frame->id == FUNCTIONAL_ID(0xFFU));
    return frame->extended && is_functional && (frame->bus == 0U) && (frame->length > 0U) &&
           ((frame->data[0] & KIND_BITS) == SINGLE_FRAME);
}

void cornu_isotp_receive(cornu_isotp *link, const cornu_frame *frame, cornu_micros now)
{
    if ((frame->length == 0U) || (frame->length > FRAME_BYTES) ||
        (link->state == CORNU_ISOTP_REQUESTED)) {
        return;
    }
    const uint8_t kind = frame->data[0] & KIND_BITS;
    if (kind == SINGLE_FRAME) {
        receive_single(link, frame);
    } else if (kind == FIRST_FRAME) {
        receive_first(link, frame);
    } else if ((kind == CONSECUTIVE_FRAME) && (link->state == CORNU_ISOTP_RECEIVING)) {
        receive_consecutive(link, frame);
    } else if ((kind == FLOW_CONTROL) && (link->state == CORNU_ISOTP_AWAITING_FLOW)) {
        receive_flow(link, frame);
    } else {
        return;
    }
    link->last_frame = now;
}

void cornu_isotp_respond(cornu_isotp *link, size_t length)
{
    link->length = length;
    link->position = 0U;
    link->sequence = 0U;
    link->separation = 0U;
    link->state = (length > 0U) ? CORNU_ISOTP_SENDING : CORNU_ISOTP_IDLE;
}

static void begin_frame(cornu_frame *frame, size_t first_byte)
{
    *frame = (cornu_frame){.id = CORNU_ISOTP_RESPONSE_ID, .extended = true, .length = FRAME_BYTES};
    memset(frame->data, PADDING, FRAME_BYTES);
    frame->data[0] = (uint8_t)first_byte;
}

void cornu_isotp_single_frame(const uint8_t *message, size_t length, cornu_frame *frame)
{
    begin_frame(frame, SINGLE_FRAME | length);
    memcpy(&frame->data[1], message, length);
}

static void send_first(cornu_isotp *link, cornu_frame *frame)
{
    begin_frame(frame, FIRST_FRAME | (link->length >> 8U));
    frame->data[1] = (uint8_t)link->length;
    memcpy(&frame->data[2], link->response, FIRST_PAYLOAD);
    advance(link, FIRST_PAYLOAD);
    link->state = CORNU_ISOTP_AWAITING_FLOW;
}

static void send_consecutive(cornu_isotp *link, cornu_frame *frame)
{
    const size_t piece = next_piece(link);
    begin_frame(frame, CONSECUTIVE_FRAME | link->sequence);
    memcpy(&frame->data[1], &link->response[link->position], piece);
    advance(link, piece);
    if (link->position == link->length) {
        link->state = CORNU_ISOTP_IDLE;
    } else if (link->block_left == 1U) {
        link->state = CORNU_ISOTP_AWAITING_FLOW;
    } else if (link->block_left > 1U) {
        link->block_left--;
    }
}

bool cornu_isotp_poll(cornu_isotp *link, cornu_micros now, cornu_frame *frame)
{
    const cornu_micros quiet = now - link->last_frame;
    if (link->flow_due != 0U) {
        begin_frame(frame, link->flow_due);
        frame->data[1] = 0U; /* the whole message at once, */
        frame->data[2] = 0U; /* as fast as the bus goes */
        link->flow_due = 0U;
    } else if ((link->state != CORNU_ISOTP_SENDING) || (quiet < link->separation)) {
        if ((link->state != CORNU_ISOTP_REQUESTED) && (quiet > PATIENCE_MICROS)) {
            link->state = CORNU_ISOTP_IDLE;
        }
        return false;
    } else if (link->length <= PAYLOAD) {
        cornu_isotp_single_frame(link->response, link->length, frame);
        link->state = CORNU_ISOTP_IDLE;
    } else if (link->position == 0U) {
        send_first(link, frame);
    } else {
        send_consecutive(link, frame);
    }
    link->last_frame = now;
    return true;
}
