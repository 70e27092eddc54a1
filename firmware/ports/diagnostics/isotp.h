/* ISO-TP (ISO 15765-2) for a server on classic CAN: one request in, then one response out. */
#ifndef CORNU_ISOTP_H
#define CORNU_ISOTP_H

#include <stddef.h>

#include "cornu/frame.h"

/* Normal fixed addressing between node 0xC0 and tester 0xF1. These need no configuration, so a
 * blank ECU is found where a working one is. */
#define CORNU_ISOTP_REQUEST_ID 0x18DAC0F1U
#define CORNU_ISOTP_RESPONSE_ID 0x18DAF1C0U

#define CORNU_ISOTP_MAX_REQUEST 258U /* a download block of 256 bytes and its header */
#define CORNU_ISOTP_MAX_RESPONSE 80U

typedef enum {
    CORNU_ISOTP_IDLE,
    CORNU_ISOTP_RECEIVING,
    CORNU_ISOTP_REQUESTED, /* `request` is whole, and stays so until cornu_isotp_respond */
    CORNU_ISOTP_AWAITING_FLOW,
    CORNU_ISOTP_SENDING
} cornu_isotp_state;

/* All zero is the initial state. */
typedef struct {
    cornu_isotp_state state;
    size_t length;      /* of the message under way */
    size_t position;    /* bytes of it that have crossed */
    uint8_t sequence;   /* of the next consecutive frame */
    uint8_t flow_due;   /* first byte of a flow control frame that is owed, or 0 */
    uint8_t block_left; /* frames until the tester's next flow control; 0 for no limit */
    cornu_micros separation;
    cornu_micros last_frame;
    uint8_t request[CORNU_ISOTP_MAX_REQUEST];
    uint8_t response[CORNU_ISOTP_MAX_RESPONSE];
} cornu_isotp;

/* Whether a frame is for this node alone. */
bool cornu_isotp_is_request(const cornu_frame *frame);

/* Whether it is a single frame with a functional address: this node's, OBD's 0x33, or 0xFF. */
bool cornu_isotp_is_broadcast(const cornu_frame *frame);

void cornu_isotp_receive(cornu_isotp *link, const cornu_frame *frame, cornu_micros now);

/* Starts to send the first `length` bytes of `response`. A length of 0 sends nothing. */
void cornu_isotp_respond(cornu_isotp *link, size_t length);

/* Gives the next frame to send, if one is due. */
bool cornu_isotp_poll(cornu_isotp *link, cornu_micros now, cornu_frame *frame);

/* Gives a message of up to 7 bytes as one frame, leaving any link as it is. */
void cornu_isotp_single_frame(const uint8_t *message, size_t length, cornu_frame *frame);

#endif
