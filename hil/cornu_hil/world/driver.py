"""The simulated driver of assisted mode, who sees nothing but the ECU's prompts."""

import math
from collections import deque
from collections.abc import Iterator
from random import Random
from typing import Protocol

from cornu.bus.telemetry import Prompt
from cornu_hil.clock import STEP
from cornu_hil.world.drive_interface import Pedals

FULL_SIZE = 1.6  # m of wheelbase; in a smaller car, a model, the lengths and speeds below shrink
REACTION = 0.3, 0.6  # s
WANDER = 0.25  # of the speed limit, either way
WANDER_PERIODS = 3.0, 9.0  # s
STOP_SPREAD = 0.03  # m, one standard deviation
PAUSE_EVERY = 25.0  # s of driving, on average
PAUSE_SECONDS = 0.5, 3.0
DECELERATION = 0.4  # m/s^2
APPROACH_RATE = 1.5  # 1/s: speed for each metre left
CREEP_SPEED = 0.1  # m/s
BRAKE_LEAD = 0.09  # s by which a driver brakes before the mark
PEDAL_LEAD = 0.3  # s by which a driver allows for the drive's lag
WORTH_ANOTHER_GO = 0.05  # m still shown after a stop
OWN_STOP = 0.15  # m: this near the mark, the driver is already stopping unbidden


class Driver(Protocol):
    def act(self, prompt: Prompt | None, speed: float) -> Pedals:
        """One step's pedals, given what the display shows and how fast the car feels."""


class SimulatedDriver:
    """Late, uneven and a little off the mark. `paces` are shares of the limit, one a step."""

    def __init__(
        self, seed: int, paces: Iterator[float] | None = None, wheelbase: float = FULL_SIZE
    ) -> None:
        self._scale = min(wheelbase / FULL_SIZE, 1.0)
        self._random = random = Random(f"{seed} driver")
        steps = round(random.uniform(*REACTION) / STEP)
        self._sights: deque[tuple[Prompt | None, float]] = deque([(None, 0.0)] * steps, steps + 1)
        self._paces = paces or _wandering(random)
        self._gear = "park"
        self._position = 0.0  # m, as felt
        self._miss: float | None = None  # m beyond the mark that this approach will end
        self._waiting = 0.0  # s
        self._has_stopped = False
        self.heedless = False  # a fault: drives off without looking which gear is in

    def act(self, prompt: Prompt | None, speed: float) -> Pedals:
        self._position += speed * STEP
        self._sights.append((prompt, self._position))
        seen, position_then = self._sights[0]
        if seen and seen.action in ("select-gear", "drive"):
            self._gear = seen.gear
        if seen and seen.action == "select-gear" and self.heedless:
            return Pedals(self._gear, 2 * CREEP_SPEED * self._scale, brake=False)
        if seen is None or seen.action not in ("drive", "stop"):
            self._miss, self._has_stopped = None, False
            return Pedals(self._gear)
        direction = -1 if self._gear == "reverse" else 1
        to_mark = seen.distance_to_stop - direction * (self._position - position_then)
        wanted = self._approach(seen, to_mark, abs(speed))
        return Pedals(self._gear, wanted, brake=wanted <= 0)

    def _approach(self, seen: Prompt, to_mark: float, speed: float) -> float:
        scale = self._scale
        if self._waiting > 0:
            self._waiting -= 0.0 if speed else STEP
            return 0.0
        if self._miss is None:
            told_to_go = seen.action == "drive"
            if not told_to_go or (self._has_stopped and to_mark < WORTH_ANOTHER_GO * scale):
                return 0.0
            self._miss = max(self._random.gauss(0, STOP_SPREAD * scale), -to_mark / 2)
        left = to_mark + self._miss
        if left <= speed * BRAKE_LEAD:
            self._miss, self._has_stopped, self._waiting = None, True, 2 * REACTION[1]
            return 0.0
        if seen.action == "stop":
            return CREEP_SPEED * scale if abs(to_mark) < OWN_STOP * scale else 0.0
        room = max(left - speed * PEDAL_LEAD, 0.0)
        approach = min(math.sqrt(2 * DECELERATION * scale * room), APPROACH_RATE * room)
        return min(seen.speed_limit * next(self._paces), max(approach, CREEP_SPEED * scale))


def _wandering(random: Random) -> Iterator[float]:
    """A slow swing about the limit, with a pause now and then."""
    phase, period = random.uniform(0, math.tau), random.uniform(*WANDER_PERIODS)
    while True:
        if random.random() < STEP / PAUSE_EVERY:
            yield from [0.0] * round(random.uniform(*PAUSE_SECONDS) / STEP)
            period = random.uniform(*WANDER_PERIODS)
        phase += math.tau * STEP / period
        yield 1 + WANDER * math.sin(phase)
