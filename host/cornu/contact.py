"""How near the body comes to the obstacles, measured with shapely and not by the core."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from cornu.path import Floats
from cornu.pose import Point, Pose

if TYPE_CHECKING:
    from cornu.scenario import Obstacle, Scenario


class Outline(Protocol):
    """What it takes to draw a car: a vehicle has it, and so has the ECU's word on its body."""

    @property
    def length(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def rear_overhang(self) -> float: ...


class Rectangle(NamedTuple):
    """An outline that reaches `rear_overhang` behind its pose."""

    length: float
    width: float
    rear_overhang: float


def body_corners(body: Outline, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """Shape (poses, 4, 2): front left, front right, rear right, rear left."""
    rear, front, half = -body.rear_overhang, body.length - body.rear_overhang, body.width / 2
    ahead, left = np.array([front, front, rear, rear]), np.array([half, -half, -half, half])
    x, y, heading = (np.reshape(column, (-1, 1)) for column in (x, y, heading))
    cos, sin = np.cos(heading), np.sin(heading)
    return np.stack([x + cos * ahead - sin * left, y + sin * ahead + cos * left], axis=-1)


def obstacle_shapes(
    obstacles: Iterable["Obstacle"], origin: Point = (0.0, 0.0)
) -> list[shapely.Geometry]:
    """A valid shape for each obstacle, however thin it is, with `origin` moved to zero."""
    shapes = []
    for obstacle in obstacles:
        corners = np.array(obstacle.corners) - origin
        kind = {1: shapely.Point, 2: shapely.LineString}.get(len(corners), shapely.Polygon)
        shapes.append(shapely.make_valid(kind(corners)))
    return shapes


def nearest_obstacles(
    scenario: "Scenario", x: ArrayLike, y: ArrayLike, heading: ArrayLike
) -> tuple[NDArray[np.intp], Floats]:
    """For each pose in the scenario's frame, the nearest obstacle's index and distance.

    The distance is zero on contact. With no obstacles it is infinite, and the index is -1.
    """
    origin = scenario.start.x, scenario.start.y
    corners = body_corners(
        scenario.vehicle, np.subtract(x, origin[0]), np.subtract(y, origin[1]), heading
    )
    if not scenario.obstacles:
        return np.full(len(corners), -1), np.full(len(corners), np.inf)
    tree = shapely.STRtree(obstacle_shapes(scenario.obstacles, origin))
    pairs, gaps = tree.query_nearest(
        shapely.polygons(corners), return_distance=True, all_matches=False
    )
    return pairs[1], gaps


def clearances(scenario: "Scenario", x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """The distance from the body to the nearest obstacle at each pose; zero on contact."""
    return nearest_obstacles(scenario, x, y, heading)[1]


def is_buried(scenario: "Scenario", pose: Pose) -> bool:
    """Whether the whole body lies within one obstacle, and so crosses none of its edges."""
    body = shapely.Polygon(body_corners(scenario.vehicle, 0.0, 0.0, pose.heading)[0])
    shapes = obstacle_shapes(scenario.obstacles, (pose.x, pose.y))
    return any(shape.contains(body) for shape in shapes)
