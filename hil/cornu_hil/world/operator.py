"""Whoever commands the ECU: sends the scene, waits until the ECU has it, and presses start, then
again for a slot that is offered. The scenario's driver actions come on top."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from cornu.bus.coding import BusCodec
from cornu.bus.host_frames import Buttons, heartbeat, scene_acknowledgement, scene_frames
from cornu.bus.telemetry import Telemetry
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Scenario
from cornu.scenario.people import BUTTONS

SETTLING_STEPS = 50  # for the car's messages to come up
FRAMES_PER_STEP = 4  # leaves the bus room for the car
ANSWER_STEPS = 20
UPLOAD_TRIES = 3
PRESS_REPEATS = 3
ACCEPTING_STEPS = 80  # for a driver to take in an offer
HEARTBEAT_MICROS = 50_000
PRESS_MICROS = 150_000  # of a finger on the car's own button
SWITCHES = {
    "brake": "brake_pedal",
    "accelerator": "accelerator_pedal",
    "door": "door_open",
    "belt": "belt_open",
    "let-go": "hold_to_run",
}


class Choices(NamedTuple):
    """What a press of the start button asks for."""

    mode: str
    planner: str
    tracker: str


class Press(NamedTuple):
    time: float
    button: str


class Operator:
    """Unless it `starts_itself`, it sends the scene and then waits to be told what to press.
    Without a `host` it sends no frame at all, and has only the car's own button."""

    def __init__(
        self,
        scenario: Scenario,
        choices: Choices,
        codec: BusCodec,
        telemetry: Telemetry,
        starts_itself: bool,
        host: bool = True,
    ) -> None:
        self._upload = scene_frames(codec, scenario, 0) if host else []
        self._choices, self._starts_itself, self._host = choices, starts_itself, host
        self._codec, self._telemetry = codec, telemetry
        self._buttons = Buttons(codec, heartbeat=True)
        self._script = self._begin()
        self._repeats: deque[Frame] = deque()
        actions = sorted(scenario.actions, key=lambda each: each.at)
        self._due = deque(each for each in actions if each.action in BUTTONS)
        self._held = [each for each in actions if each.action in SWITCHES]
        self._deaths = [each for each in actions if each.action == "host-dies"]
        self._has_own_switch = bool(scenario.vehicle.inputs.hold_to_run)
        lets_go = any(each.action == "let-go" for each in actions)
        self._has_switch = lets_go and not self._has_own_switch
        self._button_up_at = 0
        self._now = 0
        self.presses: list[Press] = []
        self.pressed_at: int | None = None  # µs: start, for the first time

    @property
    def idle_since(self) -> int | None:
        """The µs of the last press, once start has been pressed and no more is to come."""
        if self.pressed_at is None or self._due:
            return None
        return round(self.presses[-1].time * MICROS_PER_SECOND)

    def switches(self, micros: int) -> set[str]:
        """The roles that are on. The hold-to-run switch is held unless it is let go."""
        seconds = micros / MICROS_PER_SECOND
        on = {SWITCHES[each.action] for each in self._held if each.at <= seconds < each.end}
        return on ^ {"hold_to_run"} | ({"start_button"} if micros < self._button_up_at else set())

    def frames(self, micros: int) -> list[Frame]:
        self._now = micros
        frames = list(next(self._script, []))
        while self._due and self._due[0].at * MICROS_PER_SECOND <= micros:
            self.press(self._due.popleft().action)
        if self._repeats:
            frames.append(self._repeats.popleft())
        if self._host and micros % HEARTBEAT_MICROS == 0:
            held = "hold_to_run" in self.switches(micros) if self._has_switch else None
            frames.append(heartbeat(self._codec, micros, held))
        if any(each.at <= micros / MICROS_PER_SECOND < each.end for each in self._deaths):
            return []
        return [frame._replace(micros=micros) for frame in frames]

    def press(self, button: str) -> None:
        """Press `start`, `pause` or `abort` in the next step."""
        self.presses.append(Press(self._now / MICROS_PER_SECOND, button))
        if button == "start" and self.pressed_at is None:
            self.pressed_at = self._now
        if self._host:
            self._repeats = deque([self._buttons.press(button, 0, *self._choices)] * PRESS_REPEATS)
        else:
            self._button_up_at = self._now + PRESS_MICROS

    def start_afresh(self, scenario: Scenario) -> None:
        """Send another scene, for a car that stands at its start."""
        self._upload = scene_frames(self._codec, scenario, 0)
        self._script = self._begin()

    def _begin(self) -> Iterator[list[Frame]]:
        yield from [[]] * SETTLING_STEPS
        for _ in range(UPLOAD_TRIES * self._host):
            for first in range(0, len(self._upload), FRAMES_PER_STEP):
                yield self._upload[first : first + FRAMES_PER_STEP]
            yield from [[]] * ANSWER_STEPS
            if self._is_acknowledged():
                break
        if self._starts_itself:
            self.press("start")  # without a scene too: the ECU then says why not
            while True:
                yield []
                if self._telemetry.state == "offering":
                    yield from [[]] * ACCEPTING_STEPS
                    if self._telemetry.state == "offering":
                        self.press("start")
                    yield from [[]] * ANSWER_STEPS

    def _is_acknowledged(self) -> bool:
        status = self._telemetry.status
        checksum = scene_acknowledgement(self._upload)
        return status is not None and status.has_scene and status.scene_checksum == checksum
