"""A pose in the plane, and the change from one frame to another."""

import math
from typing import NamedTuple

Point = tuple[float, float]


class Offset(NamedTuple):
    """A difference between two poses, in the frame of the one that is wanted."""

    along: float
    across: float
    heading: float


class Pose(NamedTuple):
    """The middle of the rear axle, and the way the car points. It is also a frame."""

    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0

    def to_local(self, point: Point) -> Point:
        dx, dy = point[0] - self.x, point[1] - self.y
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return cos * dx + sin * dy, cos * dy - sin * dx

    def to_world(self, point: Point) -> Point:
        ahead, left = point
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return self.x + cos * ahead - sin * left, self.y + sin * ahead + cos * left

    def relative(self, world: "Pose") -> "Pose":
        """The pose `world` as seen from this one, with its heading between -π and π."""
        turn = math.remainder(world.heading - self.heading, math.tau)
        return Pose(*self.to_local((world.x, world.y)), turn)

    def compose(self, local: "Pose") -> "Pose":
        """The inverse of `relative`."""
        return Pose(*self.to_world((local.x, local.y)), self.heading + local.heading)
