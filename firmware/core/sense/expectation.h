/* Whether the map explains an echo. */
#ifndef CORNU_EXPECTATION_H
#define CORNU_EXPECTATION_H

#include "geometry/pose.h"

/* What the sensors are expected to hear. */
typedef struct {
    const cornu_edge *edges;
    uint32_t count;
    bool measured; /* they are a few outlines, behind which there is more to be heard */
    /* In a search the edges are the sides of the street. The splayed sensors ahead of this x pass
     * what is not mapped yet, and count only within `close_range`. That is zero in other scenes. */
    float unmapped_from;
    float close_range;
} cornu_expected_echoes;

/* The places that an echo may have come from. */
typedef struct {
    cornu_axes sensor;
    float half_angle;
    float range;
    float nearer;  /* m by which its source may be nearer than that, or than the map has it */
    float farther; /* or farther, or to one side */
} cornu_echo;

typedef enum {
    CORNU_ECHO_UNMAPPED,
    /* Its arc crosses an edge at a slant, or lies behind an outline. A smooth face is silent there,
     * so this is a wheel or the like, or else something that stands in the open. */
    CORNU_ECHO_POSSIBLE,
    CORNU_ECHO_EXPECTED /* an edge is that near */
} cornu_explanation;

/* Among more than 128 edges within its reach, an echo may count as unmapped. */
cornu_explanation cornu_explain_echo(const cornu_echo *echo, const cornu_expected_echoes *expected);

#endif
