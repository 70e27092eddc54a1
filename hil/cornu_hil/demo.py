"""A simulated car and ECU behind the console, with a person at the keys."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cornu.bus.telemetry import Prompt
from cornu.console.control import button_keys
from cornu.console.source import Key, Source
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Scenario
from cornu_hil.bench import Bench
from cornu_hil.rigs.rig import Rig
from cornu_hil.running import MOST_SECONDS
from cornu_hil.settings import Settings
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.faults import OVERRIDE_TORQUE

NOTCH = 0.1  # m/s for each press of an arrow key
MOST_NOTCHES = 20
GRIP_SECONDS = 0.5
UPLOAD_SECONDS = 3.0  # the longest that the bench takes to send a scene


class KeyboardDriver:
    """A terminal tells of no key's release, so the pedal stays where the keys have set it."""

    def __init__(self) -> None:
        self.gear = "park"
        self.notches = 0

    def act(self, prompt: Prompt | None, speed: float) -> Pedals:
        return Pedals(self.gear, NOTCH * self.notches, brake=not self.notches)

    def select(self, gear: str) -> None:
        self.gear, self.notches = gear, 0

    def accelerate(self, notches: int) -> None:
        self.notches = min(max(self.notches + notches, 0), MOST_NOTCHES)


class Demo(Source):
    """Unless `attended`, the simulated driver presses Start and drives, and it ends when done."""

    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        rig: Rig,
        record: Callable[[Frame], None],
        attended: bool = True,
    ) -> None:
        self.name = f"demo: {scenario.name}"
        self._record, self._attended = record, attended
        self._driver = KeyboardDriver()
        settings = replace(settings, starts_itself=not attended)
        self._bench = Bench(scenario, settings, rig, self._driver if attended else None)
        self._grip = OVERRIDE_TORQUE * scenario.vehicle.override_torque
        self._lets_go_at = 0.0
        self._frames: list[Frame] = []
        while self._bench.seconds < UPLOAD_SECONDS and not self._has_scene():  # before any key
            self._step()
        self.micros = self._bench.micros

    def advance(self, seconds: float) -> list[Frame]:
        self.micros += round(seconds * MICROS_PER_SECOND)
        while self._bench.micros < self.micros and not self.finished:
            self._step()
        frames, self._frames = self._frames, []
        return frames

    def describe(self) -> str:
        driver = self._driver
        if self._bench.world.driver is not driver:
            return super().describe()
        pedal = f"pedal at {NOTCH * driver.notches:.1f} m/s" if driver.notches else "braking"
        return f"in {driver.gear}, {pedal}  {super().describe()}"

    def keys(self) -> list[Key]:
        press, driver = self._bench.world.operator.press, self._driver
        driving = [
            Key(("r",), "r/d gear", partial(driver.select, "reverse")),
            Key(("d",), "", partial(driver.select, "drive")),
            Key(("up",), "↑↓ pedal", partial(driver.accelerate, 1)),
            Key(("down",), "", partial(driver.accelerate, -1)),
            Key(("space",), "space brake", partial(driver.accelerate, -MOST_NOTCHES)),
        ]
        return [
            *button_keys(press),
            *(driving if self._bench.world.driver else []),
            Key(("w",), "w wheel", self._grab_the_wheel),
        ]

    def _has_scene(self) -> bool:
        status = self._bench.trace.telemetry.status
        return status is not None and status.has_scene

    def _grab_the_wheel(self) -> None:
        self._lets_go_at = self._bench.seconds + GRIP_SECONDS

    def _step(self) -> None:
        bench = self._bench
        bench.world.car.driver_torque = self._grip if bench.seconds < self._lets_go_at else 0.0
        for frame in bench.step():
            self._record(frame)
            self._frames.append(frame)
        self.finished = not self._attended and (bench.finished or bench.seconds > MOST_SECONDS)
