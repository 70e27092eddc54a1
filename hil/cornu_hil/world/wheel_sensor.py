"""A wheel as the ABS sees it."""

import math
from random import Random

from cornu_hil.clock import STEP

LEAST_SPEED = 0.8 / 3.6  # m/s; slower reads as zero


class WheelSensor:
    """A toothed ring. Its counter rises at each edge, whichever way the wheel turns."""

    def __init__(self, pitch: float, random: Random) -> None:
        self._pitch = pitch
        self.spin = 1.0  # a fault: turns for each turn that rolling would give
        self._teeth = random.random()  # the ring's angle, in teeth
        self._last_turn = 0.0  # teeth in the last step
        self._count = random.randrange(256)
        self._travel = 0.0

    def follow(self, travel: float) -> None:
        """The wheel has rolled this far since the start."""
        self._last_turn = (travel - self._travel) * self.spin / self._pitch
        self._travel = travel
        before, self._teeth = self._teeth, self._teeth + self._last_turn
        self._count += abs(math.floor(self._teeth) - math.floor(before))

    def pulses(self, age: float) -> int:
        """The count as it was `age` of a step ago."""
        earlier = self._teeth - age * self._last_turn
        return self._count - abs(math.floor(self._teeth) - math.floor(earlier))

    @property
    def speed(self) -> float:
        speed = abs(self._last_turn) * self._pitch / STEP
        return speed if speed >= LEAST_SPEED else 0.0
