#include "supervisor/buttons.h"

#include "bus/checksum.h"
#include "geometry/maths.h"

#define REPEAT_SECONDS 0.5F

void cornu_buttons_receive(cornu_buttons *buttons, const uint8_t data[8])
{
    const cornu_driver_command_layout *layout = &cornu_msg_driver_command;
    if (cornu_signal_read(&layout->crc, data) != cornu_own_crc(CORNU_ID_DRIVER_COMMAND, data)) {
        return;
    }
    const uint32_t number = cornu_signal_read(&layout->press, data) % CORNU_PRESS_NUMBERS;
    const uint32_t button = cornu_signal_read(&layout->button, data);
    const bool repeated = buttons->repeat_windows[number] > 0.0F;

    /* Two hosts may pick the same number; that must never swallow an abort. */
    if ((!repeated || (button == (uint32_t)CORNU_BUTTON_ABORT)) &&
        (button > (uint32_t)buttons->waiting.button) && (button <= (uint32_t)CORNU_BUTTON_ABORT)) {
        buttons->waiting = (cornu_press){
            (cornu_button)button, cornu_signal_read(&layout->mode, data),
            cornu_signal_read(&layout->tracker, data), cornu_signal_read(&layout->planner, data),
            cornu_signal_read(&layout->heartbeat, data) != 0U};
    }
    buttons->repeat_windows[number] = REPEAT_SECONDS;
}

cornu_press cornu_buttons_take(cornu_buttons *buttons, float seconds)
{
    const cornu_press press = buttons->waiting;
    buttons->waiting.button = CORNU_BUTTON_NONE;
    for (uint32_t number = 0U; number < CORNU_PRESS_NUMBERS; number++) {
        buttons->repeat_windows[number] =
            cornu_max(buttons->repeat_windows[number] - seconds, 0.0F);
    }
    return press;
}
