#include "supervisor/driver.h"

#include "bus/checksum.h"

#define HOST_TIMEOUT 0.5F  /* s: a host is a laptop, which stalls now and then */
#define HOLD_TIMEOUT 0.15F /* s: with a step and the request's period, the brake is on by 0.2 s */

void cornu_driver_receive_heartbeat(cornu_driver *driver, const uint8_t data[8])
{
    const cornu_host_heartbeat_layout *layout = &cornu_msg_host_heartbeat;
    const uint32_t counter = cornu_signal_read(&layout->counter, data);
    const uint32_t state = cornu_signal_read(&layout->hold_to_run, data);

    if ((cornu_signal_read(&layout->crc, data) != cornu_own_crc(CORNU_ID_HOST_HEARTBEAT, data)) ||
        (driver->host_watched && (counter == driver->host_counter)) ||
        (state > (uint32_t)CORNU_HOLD_TO_RUN_HELD)) {
        return;
    }
    driver->host_watched = true;
    driver->host_counter = counter;
    driver->host_silence = 0.0F;
    driver->host_switch = (cornu_hold_to_run)state;
}

/* A host that has left between two manoeuvres is not missed in the second. */
static void watch_host(cornu_driver *driver, float seconds, bool active, cornu_press press)
{
    driver->host_silence += seconds;
    if (!active && (driver->host_silence > HOST_TIMEOUT)) {
        driver->host_watched = false;
        driver->host_switch = CORNU_HOLD_TO_RUN_NONE;
    }
    if ((press.button == CORNU_BUTTON_START) && press.heartbeat && !driver->host_watched) {
        driver->host_watched = true;
        driver->host_silence = 0.0F;
    }
}

/* The car's one button starts what stands still, and pauses what is under way. A button that is
 * stuck, or held from power-up, does nothing. */
static cornu_press read_start_button(cornu_driver *driver, const cornu_situation *now,
                                     cornu_control control)
{
    const cornu_supervision *choices = &now->config->supervision;
    const bool sound = now->inputs->readings[CORNU_IN_START_BUTTON].health == CORNU_HEALTH_GOOD;
    const bool down = cornu_is_on(now->inputs, CORNU_IN_START_BUTTON);
    cornu_press press = {.button = CORNU_BUTTON_NONE};

    if (sound && down && driver->button_is_up) {
        const cornu_mode usual =
            cornu_can_drive(now->config) ? CORNU_MODE_AUTOMATIC : CORNU_MODE_ASSISTED;

        press.button =
            (control.active && !control.awaits_start) ? CORNU_BUTTON_PAUSE : CORNU_BUTTON_START;
        press.mode = choices->button_sets_mode ? (uint32_t)choices->button_mode : (uint32_t)usual;
    }
    driver->button_is_up = sound && !down;
    return press;
}

/* A switch that the vehicle file binds is never taken for absent: unheard, it is not held. */
static bool is_let_go(cornu_driver *driver, const cornu_situation *now)
{
    const cornu_reading *own = &now->inputs->readings[CORNU_IN_HOLD_TO_RUN];

    driver->switch_silence =
        (own->updates == driver->switch_updates) ? (driver->switch_silence + now->seconds) : 0.0F;
    driver->switch_updates = own->updates;
    if ((own->health != CORNU_HEALTH_UNBOUND) && (!cornu_is_on(now->inputs, CORNU_IN_HOLD_TO_RUN) ||
                                                  (driver->switch_silence > HOLD_TIMEOUT))) {
        return true;
    }
    return (driver->host_switch == CORNU_HOLD_TO_RUN_RELEASED) ||
           ((driver->host_switch == CORNU_HOLD_TO_RUN_HELD) &&
            (driver->host_silence > HOLD_TIMEOUT));
}

static bool has_failed(const cornu_inputs *inputs, cornu_input role)
{
    const cornu_reading *reading = &inputs->readings[role];
    return (reading->health != CORNU_HEALTH_GOOD) && cornu_was_heard(reading);
}

/* In assisted mode the pedals are the driver's to use, and many reverse with the belt off. */
static cornu_reason abort_cause(const cornu_driver *driver, const cornu_situation *now,
                                bool automatic)
{
    const cornu_inputs *inputs = now->inputs;

    if (has_failed(inputs, CORNU_IN_DOOR_OPEN) || has_failed(inputs, CORNU_IN_HOLD_TO_RUN) ||
        (automatic && (has_failed(inputs, CORNU_IN_BRAKE_PEDAL) ||
                       has_failed(inputs, CORNU_IN_ACCELERATOR_PEDAL) ||
                       has_failed(inputs, CORNU_IN_BELT_OPEN)))) {
        return CORNU_REASON_SWITCH_TIMEOUT;
    }
    if (cornu_is_on(inputs, CORNU_IN_DOOR_OPEN)) {
        return CORNU_REASON_DOOR_OPEN;
    }
    if (automatic && cornu_is_on(inputs, CORNU_IN_ACCELERATOR_PEDAL)) {
        return CORNU_REASON_ACCELERATOR_PEDAL;
    }
    if (automatic && now->config->supervision.needs_brake_pedal &&
        !cornu_was_heard(&inputs->readings[CORNU_IN_BRAKE_PEDAL])) {
        return CORNU_REASON_NO_BRAKE_INPUT;
    }
    return (driver->host_watched && (driver->host_silence > HOST_TIMEOUT))
               ? CORNU_REASON_HOST_TIMEOUT
               : CORNU_REASON_NONE;
}

static cornu_pause pause_cause(const cornu_inputs *inputs, bool automatic, bool let_go,
                               cornu_button button)
{
    if (automatic && cornu_is_on(inputs, CORNU_IN_BRAKE_PEDAL)) {
        return CORNU_PAUSE_BRAKE_PEDAL;
    }
    if (automatic && cornu_is_on(inputs, CORNU_IN_BELT_OPEN)) {
        return CORNU_PAUSE_BELT_OPEN;
    }
    if (let_go) {
        return CORNU_PAUSE_HOLD_TO_RUN;
    }
    return (button == CORNU_BUTTON_PAUSE) ? CORNU_PAUSE_BUTTON : CORNU_PAUSE_NONE;
}

cornu_driver_demand cornu_driver_step(cornu_driver *driver, const cornu_situation *now,
                                      cornu_control control)
{
    const cornu_press of_host = cornu_buttons_take(&driver->buttons, now->seconds);
    const cornu_press of_car = read_start_button(driver, now, control);
    const bool from_car = of_car.button > of_host.button;
    const cornu_press press = from_car ? of_car : of_host;
    const bool asks_automatic = press.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    const bool automatic = control.active ? control.automatic : asks_automatic;

    watch_host(driver, now->seconds, control.active, press);
    const bool let_go = is_let_go(driver, now);
    return (cornu_driver_demand){press, from_car,
                                 pause_cause(now->inputs, automatic, let_go, press.button),
                                 abort_cause(driver, now, automatic)};
}
