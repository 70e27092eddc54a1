/* The driver's buttons: each press counts once, however often its frame is repeated. */
#ifndef CORNU_BUTTONS_H
#define CORNU_BUTTONS_H

#include "bus/messages.h"

#define CORNU_PRESS_NUMBERS 16U

/* The choices are as they came off the bus, and may name things that do not exist. */
typedef struct {
    cornu_button button;
    uint32_t mode;
    uint32_t tracker;
    uint32_t planner;
    bool heartbeat; /* the host that sent it asks to be watched */
} cornu_press;

/* All zero is the initial state. */
typedef struct {
    cornu_press waiting;
    float repeat_windows[CORNU_PRESS_NUMBERS]; /* s left in which a number is the same press */
} cornu_buttons;

void cornu_buttons_receive(cornu_buttons *buttons, const uint8_t data[8]);

/* The press of this step, if any. Of several, abort beats pause and pause beats start. */
cornu_press cornu_buttons_take(cornu_buttons *buttons, float seconds);

#endif
