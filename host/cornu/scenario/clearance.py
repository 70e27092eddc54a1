"""How near the body comes to the obstacles, measured with shapely and not by the core."""

from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from cornu.geometry.body import body_corners
from cornu.geometry.path import Floats
from cornu.geometry.pose import Point, Pose
from cornu.scenario.scene import Obstacle, Scenario


def obstacle_shapes(
    obstacles: Iterable[Obstacle], origin: Point = (0.0, 0.0)
) -> list[shapely.Geometry]:
    """A valid shape for each obstacle, however thin it is, with `origin` moved to zero."""
    shapes = []
    for obstacle in obstacles:
        corners = np.array(obstacle.corners) - origin
        kind = {1: shapely.Point, 2: shapely.LineString}.get(len(corners), shapely.Polygon)
        shapes.append(shapely.make_valid(kind(corners)))
    return shapes


def nearest_obstacles(
    scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike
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


def clearances(scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """The distance from the body to the nearest obstacle at each pose; zero on contact."""
    return nearest_obstacles(scenario, x, y, heading)[1]


def is_buried(scenario: Scenario, pose: Pose) -> bool:
    """Whether the whole body lies within one obstacle, and so crosses none of its edges."""
    body = shapely.Polygon(body_corners(scenario.vehicle, 0.0, 0.0, pose.heading)[0])
    shapes = obstacle_shapes(scenario.obstacles, (pose.x, pose.y))
    return any(shape.contains(body) for shape in shapes)
