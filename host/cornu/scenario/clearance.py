"""How near the car comes to the obstacles, measured with shapely and not by the core."""

from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from cornu.geometry.body import body_outline, tyre_corners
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
    """For each pose in the scenario's frame, the index and distance of the obstacle that is nearest
    to the body, of those that it cannot pass over.

    The distance is zero on contact. With no such obstacle it is infinite, and the index is -1.
    """
    x, y = np.subtract(x, scenario.start.x), np.subtract(y, scenario.start.y)
    return _nearest(scenario, body_outline(scenario.vehicle, x, y, heading), passed_over=False)


def nearest_kerbs(
    scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike, steer: ArrayLike
) -> tuple[NDArray[np.intp], Floats]:
    """The same for the tyres, and the obstacles that the body passes over."""
    x, y = np.subtract(x, scenario.start.x), np.subtract(y, scenario.start.y)
    tyres = tyre_corners(scenario.vehicle, x, y, heading, steer)
    found = _nearest(scenario, tyres.reshape(-1, 4, 2), passed_over=True)
    indices, gaps = (np.reshape(column, (len(tyres), -1)) for column in found)
    return indices[gaps.argmin(axis=0), np.arange(gaps.shape[1])], gaps.min(axis=0)


def _nearest(
    scenario: Scenario, corners: Floats, passed_over: bool
) -> tuple[NDArray[np.intp], Floats]:
    """The corners are relative to the start, so that far-off scenes keep their precision."""
    chosen = np.flatnonzero([scenario.passes_over(o) == passed_over for o in scenario.obstacles])
    if not len(chosen):
        return np.full(len(corners), -1), np.full(len(corners), np.inf)
    obstacles = (scenario.obstacles[index] for index in chosen)
    tree = shapely.STRtree(obstacle_shapes(obstacles, (scenario.start.x, scenario.start.y)))
    pairs, gaps = tree.query_nearest(
        shapely.polygons(corners), return_distance=True, all_matches=False
    )
    return chosen[pairs[1]], gaps


def clearances(scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """The distance from the body to the nearest obstacle at each pose; zero on contact."""
    return nearest_obstacles(scenario, x, y, heading)[1]


def tyre_clearances(
    scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike, steer: ArrayLike
) -> Floats:
    """The distance from the tyres to what the body passes over; zero on contact."""
    return nearest_kerbs(scenario, x, y, heading, steer)[1]


def is_buried(scenario: Scenario, pose: Pose) -> bool:
    """Whether the body or a tyre lies within one obstacle, and so crosses none of its edges."""
    body = shapely.polygons(body_outline(scenario.vehicle, 0.0, 0.0, pose.heading))
    tyres = shapely.polygons(tyre_corners(scenario.vehicle, 0.0, 0.0, pose.heading, 0.0))
    shapes = obstacle_shapes(scenario.obstacles, (pose.x, pose.y))
    return any(
        shapely.contains(shape, tyres if scenario.passes_over(obstacle) else body).any()
        for obstacle, shape in zip(scenario.obstacles, shapes, strict=True)
    )
