/* All the ways in which the driver commands the car or takes it back: the host's buttons and
 * heartbeat, and the car's own pedals and switches. docs/safety.md has the table. */
#ifndef CORNU_DRIVER_H
#define CORNU_DRIVER_H

#include "safety/monitor.h"
#include "supervisor/buttons.h"

/* What the ECU is doing, as far as it gives the driver's inputs their meaning. */
typedef struct {
    bool active;
    bool automatic;
    bool awaits_start;
} cornu_control;

/* What the driver demands in one step. */
typedef struct {
    cornu_press press;
    bool from_car;      /* the press was of the car's own button */
    cornu_pause pause;  /* a cause that holds now */
    cornu_reason abort; /* the same; it also refuses a start */
} cornu_driver_demand;

/* All zero is the initial state. */
typedef struct {
    cornu_buttons buttons;
    bool button_is_up; /* the car's own has been seen released */
    uint32_t switch_updates;
    float switch_silence; /* s without word of the car's hold-to-run switch */

    bool host_watched;
    uint32_t host_counter;
    float host_silence; /* s */
    cornu_hold_to_run host_switch;
} cornu_driver;

void cornu_driver_receive_heartbeat(cornu_driver *driver, const uint8_t data[8]);

cornu_driver_demand cornu_driver_step(cornu_driver *driver, const cornu_situation *now,
                                      cornu_control control);

#endif
