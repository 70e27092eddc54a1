"""Whoever sits at the bench: sends the scene, waits until the ECU has it, and presses start,
then again for a slot that is offered."""

from collections.abc import Iterator
from typing import NamedTuple

from cornu.bus.coding import BusCodec
from cornu.bus.host_frames import Buttons, scene_acknowledgement, scene_frames
from cornu.bus.telemetry import Telemetry
from cornu.frame import Frame
from cornu.scenario import Scenario

SETTLING_STEPS = 50  # for the car's messages to come up
FRAMES_PER_STEP = 4  # leaves the bus room for the car
ANSWER_STEPS = 20
UPLOAD_TRIES = 3
PRESS_REPEATS = 3
ACCEPTING_STEPS = 80  # for a driver to take in an offer


class Choices(NamedTuple):
    """What a press of the start button asks for."""

    mode: str
    planner: str
    tracker: str


class Operator:
    """Unless it `starts_itself`, it sends the scene and then waits to be told what to press."""

    def __init__(
        self,
        scenario: Scenario,
        choices: Choices,
        codec: BusCodec,
        telemetry: Telemetry,
        starts_itself: bool,
    ) -> None:
        self._upload = scene_frames(codec, scenario, 0)
        self._choices, self._starts_itself = choices, starts_itself
        self._telemetry = telemetry
        self._buttons = Buttons(codec)
        self._script = self._begin()
        self.pressed_at: int | None = None  # µs
        self._now = 0

    def frames(self, micros: int) -> list[Frame]:
        self._now = micros
        return [frame._replace(micros=micros) for frame in next(self._script, [])]

    def press(self, button: str) -> None:
        """Press `start`, `pause` or `abort` in the next step."""
        self._script = self._pressing(button)

    def _begin(self) -> Iterator[list[Frame]]:
        yield from [[]] * SETTLING_STEPS
        for _ in range(UPLOAD_TRIES):
            for first in range(0, len(self._upload), FRAMES_PER_STEP):
                yield self._upload[first : first + FRAMES_PER_STEP]
            yield from [[]] * ANSWER_STEPS
            if self._is_acknowledged():
                break
        if self._starts_itself:
            yield from self._pressing("start")  # without a scene too: the ECU then says why not
            while True:
                yield []
                if self._telemetry.state == "offering":
                    yield from [[]] * ACCEPTING_STEPS
                    yield from self._pressing("start")
                    yield from [[]] * ANSWER_STEPS

    def _is_acknowledged(self) -> bool:
        status = self._telemetry.status
        checksum = scene_acknowledgement(self._upload)
        return status is not None and status.has_scene and status.scene_checksum == checksum

    def _pressing(self, button: str) -> Iterator[list[Frame]]:
        frame = self._buttons.press(button, 0, *self._choices)
        if button == "start" and self.pressed_at is None:
            self.pressed_at = self._now
        yield from [[frame]] * PRESS_REPEATS
