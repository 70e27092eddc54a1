"""The four tyres: each of its own size, and slipping a little on poor ground."""

import math
from random import Random

from cornu.vehicle import Vehicle
from cornu_hil.world.deviations import GROUNDS, Deviations

SLIP_LENGTH = 0.5  # m over which a wheel's slip changes


class Wheel:
    def __init__(
        self, place: str, vehicle: Vehicle, deviations: Deviations, random: Random
    ) -> None:
        side = -1 if place[1] == "l" else 1
        self._arm = side * vehicle.track / 2
        self._reach = vehicle.wheelbase if place[0] == "f" else 0.0
        mismatch = vehicle.tyre_mismatch + deviations.tyre_mismatch
        self._size = (1 + deviations.tyre_radius) * (1 + side * mismatch / 2)
        self._slip_spread = GROUNDS[deviations.ground].wheel_slip
        self._random = random
        self._slip = 0.0
        self._travel = 0.0

    def roll(self, travel: float, curvature: float) -> float:
        """Follow the rear axle's middle through `travel`. Returns the wheel's own, in all."""
        if self._slip_spread:
            kept = math.exp(-abs(travel) / SLIP_LENGTH)
            fresh = self._random.gauss(0, self._slip_spread) * math.sqrt(1 - kept * kept)
            self._slip = kept * self._slip + fresh
        on_ground = travel * math.hypot(1 + self._arm * curvature, self._reach * curvature)
        self._travel += on_ground * (1 + self._slip) / self._size
        return self._travel
