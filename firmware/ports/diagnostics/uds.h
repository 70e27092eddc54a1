/* A UDS (ISO 14229) server. It answers for sessions, reset and identity itself, and leaves other
 * services to its owner. README.md here lists every request. */
#ifndef CORNU_UDS_H
#define CORNU_UDS_H

#include "diagnostics/isotp.h"

/* How a request ends: accepted, or a negative response code. */
typedef enum {
    CORNU_UDS_ACCEPTED = 0x00,
    CORNU_UDS_UNKNOWN_SERVICE = 0x11,
    CORNU_UDS_UNKNOWN_SUBFUNCTION = 0x12,
    CORNU_UDS_BAD_LENGTH = 0x13,
    CORNU_UDS_NOT_NOW = 0x22,
    CORNU_UDS_OUT_OF_SEQUENCE = 0x24,
    CORNU_UDS_OUT_OF_RANGE = 0x31,
    CORNU_UDS_DOWNLOAD_REFUSED = 0x70,
    CORNU_UDS_PROGRAMMING_FAILED = 0x72,
    CORNU_UDS_WRONG_BLOCK = 0x73,
    CORNU_UDS_PENDING = 0x78, /* tells the tester to wait; the call then comes again, `resumed` */
    CORNU_UDS_WRONG_SESSION = 0x7F
} cornu_uds_result;

typedef enum {
    CORNU_SESSION_DEFAULT = 1,
    CORNU_SESSION_PROGRAMMING = 2,
    CORNU_SESSION_EXTENDED = 3
} cornu_session;

typedef enum {
    CORNU_RESTART_NONE,
    CORNU_RESTART_PLAIN,
    CORNU_RESTART_INTO_BOOTLOADER
} cornu_restart;

typedef enum {
    CORNU_PROGRAM_BOOTLOADER,
    CORNU_PROGRAM_APPLICATION, /* started by the bootloader */
    CORNU_PROGRAM_PROCESS      /* started by an operating system: no reset, no programming */
} cornu_program;

typedef struct {
    const char *name;
    cornu_program program;
    uint32_t image_checksum; /* of the application in flash; 0 if there is none */
    uint32_t config_checksum;
    bool configured;
    uint8_t state; /* state and reason as in EcuStatus */
    uint8_t reason;
    uint32_t board; /* the code of the board, as in the image's header; 0 for a process */
} cornu_identity;

/* One request and its response, both without the service byte. */
typedef struct {
    uint8_t service;
    const uint8_t *request;
    size_t length;
    bool resumed;
    cornu_session session;
    uint8_t *response;
    size_t response_length;
} cornu_uds_call;

typedef cornu_uds_result (*cornu_uds_services)(void *context, cornu_uds_call *call);

/* The owner fills in the first five fields and keeps them current; the rest start as zero. */
typedef struct {
    cornu_uds_services services;
    void *context;
    cornu_identity identity;
    cornu_session session;
    bool busy; /* refuses reset and programming */

    cornu_isotp link;
    cornu_micros last_request;
    cornu_micros last_heard; /* of the tester, which keeps its session */
    bool is_broadcast;       /* the request in the link */
    bool pending;
    bool holds_next;
    cornu_frame next; /* a frame that came while the request before it was still unserved */
    cornu_restart restart;
} cornu_uds;

/* Takes a frame that arrived at `now`. False if it is not for diagnostics. */
bool cornu_uds_receive(cornu_uds *server, const cornu_frame *frame, cornu_micros now);

/* Call every 10 ms, after the new frames. True if `frame` is to go. */
bool cornu_uds_poll(cornu_uds *server, cornu_micros now, cornu_frame *frame);

/* What the tester asked for, once the answer has had time to leave. */
cornu_restart cornu_uds_restart_due(const cornu_uds *server, cornu_micros now);

/* The request for the programming session is answered after a reset, so that the tester's next
 * one is heard: one program sees it in a frame, and the bootloader grants it. */
bool cornu_uds_asks_for_programming(const cornu_frame *frame);
void cornu_uds_grant_programming(cornu_uds *server);

/* Big-endian numbers of up to 4 bytes, from a request and into a response. */
uint32_t cornu_uds_get(const cornu_uds_call *call, size_t offset, size_t bytes);
void cornu_uds_put(cornu_uds_call *call, uint32_t value, size_t bytes);

#endif
