"""What the ground does to a rolling car: its slope pulls, and a ridge lifts each wheel in turn."""

import math
from collections.abc import Sequence

from cornu.geometry.pose import Pose
from cornu_hil.world.kinematic.wheels import Wheel
from cornu_hil.world.plant import GRAVITY, PlantSetup

SQUASHING = 0.75  # an incline that a tyre runs into, where it rolls over a lesser one
HYSTERESIS = 60.0  # 1/s: a squashed tyre gives back little, or the car would bounce for ever


class Terrain:
    def __init__(self, setup: PlantSetup) -> None:
        self._rise = setup.traits.slope, setup.traits.cross_slope
        self.ridges = setup.ridges
        self._radius = setup.wheel_radius

    def slope(self, heading: float) -> float:
        """The angle by which the nose points up."""
        return math.atan(self._rise[0] * math.cos(heading) + self._rise[1] * math.sin(heading))

    def ridges_pull(self, pose: Pose, speed: float, wheels: Sequence[Wheel]) -> float:
        """The forward acceleration. It also tells each wheel how steeply it climbs."""
        for wheel in wheels:
            wheel.incline = self._incline(pose.to_world((wheel.ahead, wheel.left)), pose.heading)
        squashed = sum(abs(wheel.incline) > SQUASHING for wheel in wheels)
        climbing = sum(wheel.incline for wheel in wheels)
        return -(GRAVITY * climbing + HYSTERESIS * squashed * speed) / len(wheels)

    def _incline(self, place: tuple[float, float], heading: float) -> float:
        """The hub swings about the ridge's edge, from where the tyre first touches it."""
        for ridge in self.ridges:
            over, aside = ridge.middle.to_local(place)
            to_edge = abs(over) - ridge.depth / 2
            height = min(ridge.height, 0.9 * self._radius)
            touches_at = math.sqrt(height * (2 * self._radius - height))
            if 0 < to_edge < touches_at and abs(aside) < ridge.width / 2:
                steepness = to_edge / math.sqrt(self._radius**2 - to_edge**2)
                return -math.copysign(steepness, over) * math.cos(heading - ridge.middle.heading)
        return 0.0
