"""The four wheels, as the ABS sees them."""

import math
from random import Random

from cornu.vehicle import Vehicle
from cornu_hil.car.deviations import GROUNDS, Deviations

PLACES = ("fl", "fr", "rl", "rr")
LEAST_SPEED = 0.8 / 3.6  # m/s; slower reads as zero
SLIP_LENGTH = 0.5  # m over which a wheel's slip changes


class Wheel:
    """A toothed ring. Its counter rises at each edge, whichever way the wheel turns."""

    def __init__(
        self, place: str, vehicle: Vehicle, deviations: Deviations, random: Random
    ) -> None:
        side = -1 if place[1] == "l" else 1
        self._arm = side * vehicle.track / 2
        self._reach = vehicle.wheelbase if place[0] == "f" else 0.0
        mismatch = vehicle.tyre_mismatch + deviations.tyre_mismatch
        self._size = (1 + deviations.tyre_radius) * (1 + side * mismatch / 2)
        self._pitch = vehicle.metres_per_pulse
        self._slip_spread = GROUNDS[deviations.ground].wheel_slip
        self._random = random
        self.spin = 1.0  # a fault: turns for each turn that rolling would give
        self._slip = 0.0
        self._teeth = random.random()  # the ring's angle, in teeth
        self._last_turn = 0.0  # teeth in the last step
        self._count = random.randrange(256)
        self._speed = 0.0

    def roll(self, travel: float, curvature: float, seconds: float) -> None:
        """Follow the middle of the rear axle through `travel` metres."""
        if self._slip_spread:
            kept = math.exp(-abs(travel) / SLIP_LENGTH)
            fresh = self._random.gauss(0, self._slip_spread) * math.sqrt(1 - kept * kept)
            self._slip = kept * self._slip + fresh
        on_ground = travel * math.hypot(1 + self._arm * curvature, self._reach * curvature)
        as_sensed = on_ground * (1 + self._slip) * self.spin / self._size
        self._last_turn = as_sensed / self._pitch
        before, self._teeth = self._teeth, self._teeth + self._last_turn
        self._count += abs(math.floor(self._teeth) - math.floor(before))
        self._speed = abs(as_sensed) / seconds

    def pulses(self, age: float) -> int:
        """The count as it was `age` of a step ago."""
        earlier = self._teeth - age * self._last_turn
        return self._count - abs(math.floor(self._teeth) - math.floor(earlier))

    @property
    def speed(self) -> float:
        return self._speed if self._speed >= LEAST_SPEED else 0.0
