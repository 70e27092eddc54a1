"""The four tyres: each of its own size, and slipping a little on poor ground."""

import math
from random import Random

from cornu_hil.world.deviations import GROUNDS
from cornu_hil.world.plant import PLACES, SIDES, PlantSetup

SLIP_LENGTH = 0.5  # m over which a wheel's slip changes


class Wheel:
    def __init__(self, index: int, setup: PlantSetup, random: Random) -> None:
        vehicle = setup.vehicle
        self.ahead = vehicle.wheelbase if PLACES[index][0] == "f" else 0.0
        self.left = SIDES[index] * vehicle.track / 2
        self.incline = 0.0  # of its hub's way, as a ridge lifts it
        self._size = setup.tyre_sizes[index]
        self._ackermann = setup.traits.ackermann
        self._slip_spread = GROUNDS[setup.deviations.ground].wheel_slip
        self._random = random
        self._slip = 0.0
        self._travel = 0.0

    def roll(self, travel: float, curvature: float) -> float:
        """Follow the rear axle's middle through `travel`. Returns the wheel's own, in all."""
        if not travel:
            return self._travel
        if self._slip_spread:
            kept = math.exp(-abs(travel) / SLIP_LENGTH)
            fresh = self._random.gauss(0, self._slip_spread) * math.sqrt(1 - kept * kept)
            self._slip = kept * self._slip + fresh
        along, across = 1 - self.left * curvature, self.ahead * curvature
        on_ground = travel * math.hypot(along, across, self.incline)
        if self._ackermann != 1:  # it points a little off its way, and scrubs
            askew = (1 - self._ackermann) * (math.atan2(across, along) - math.atan(across))
            on_ground *= math.cos(askew)
        self._travel += on_ground * (1 + self._slip) / self._size
        return self._travel
