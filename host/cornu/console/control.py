"""The keys that command an ECU: start, pause and abort."""

from collections.abc import Callable
from functools import partial

from cornu.bus.host_frames import Buttons, heartbeat, scene_frames
from cornu.console.hold_key import HoldKey
from cornu.console.source import Key
from cornu.console.watch import Watch
from cornu.frame import Frame
from cornu.scenario import Scenario

REPEATS = 3  # of each press, to ride through a lost frame
IDLE_STATES = ("passive", "parked", "aborted")


def button_keys(press: Callable[[str], None]) -> list[Key]:
    return [
        Key(("s",), "s start", partial(press, "start")),
        Key(("p",), "p pause", partial(press, "pause")),
        Key(("a", "escape"), "a abort", partial(press, "abort")),
    ]


class Control:
    """`choices` are the mode, planner and tracker that Start asks for.

    A scene is relative to the car, so it is sent once only, ahead of the first Start.
    With a `hold` key, holding it is the only way to start, and the car runs only while it is held.
    """

    def __init__(
        self,
        watch: Watch,
        send: Callable[[list[Frame]], None],
        scenario: Scenario | None,
        hold: HoldKey | None = None,
        **choices: str,
    ) -> None:
        self._watch, self._send, self._choices = watch, send, choices
        self._buttons = Buttons(watch.codec, heartbeat=True)
        self._hold = hold
        self._upload = scene_frames(watch.codec, scenario, 0) if scenario else []
        self._started = False

    def keys(self) -> list[Key]:
        start, *others = button_keys(
            lambda button: self._start() if button == "start" else self._press(button)
        )
        if self._hold:
            start = Key(("space",), "space hold to run", partial(self._strike, self._hold))
        return [start, *others]

    def heartbeat(self) -> list[Frame]:
        """To be sent every few hundredths of a second, for as long as the console is alive."""
        held = self._hold.held if self._hold else None
        return [heartbeat(self._watch.codec, 0, held)] if self._started else []

    def leave(self) -> None:
        """A manoeuvre that was started from here does not go on with nobody at the keys."""
        if self._started and self._watch.telemetry.state not in ("parked", "aborted"):
            self._press("abort")

    def _strike(self, hold: HoldKey) -> None:
        if hold.strike():
            self._start()

    def _start(self) -> None:
        if self._watch.telemetry.state in IDLE_STATES and not self._watch.is_stale("EcuStatus"):
            self._send(self._upload)
            self._upload = []
        elif self._upload and self._watch.is_stale("EcuStatus"):
            return  # an unheard ECU might start on some older scene
        self._started = True
        if self._hold:
            self._send(self.heartbeat())  # a start counts only once the switch is known to be held
        self._press("start")

    def _press(self, button: str) -> None:
        self._send([self._buttons.press(button, 0, **self._choices)] * REPEATS)
