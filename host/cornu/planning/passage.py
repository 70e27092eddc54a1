"""The narrowest gap on the best way from the start to the goal, such as a gate or a garage door."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from cornu.geometry.pose import Point, Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.clearance import obstacle_shapes

WIDEST = 1.6  # car widths; a wider gap is nobody's bottleneck
NARROWER = 0.98  # of the room at either end; a gap as wide as the slot is the slot
BISECTIONS = 11


class Gap(NamedTuple):
    """`middle` points along the way through, in the frame of the car at its start."""

    middle: Pose
    width: float
    depth: float


def body_width(scenario: Scenario) -> float:
    """With any mirrors."""
    car = scenario.vehicle
    return float(np.ptp([left for _, left in car.outline])) if car.outline else car.width


def narrowest_gap(scenario: Scenario) -> Gap | None:
    """Where the widest disc that can roll from the start to the goal just squeezes through."""
    local = scenario.local()
    shapes = obstacle_shapes(each for each in local.obstacles if not local.passes_over(each))
    room = shapely.distance(_ends(local), shapely.GeometryCollection(shapes)).min()
    passes, sticks = (
        0.0,
        min(WIDEST * body_width(scenario) + 2 * scenario.margin, NARROWER * 2 * room),
    )
    if not shapes or not (sides := _parted_ground(local, shapes, sticks)):
        return None
    for _ in range(BISECTIONS):
        width = (passes + sticks) / 2
        if parted := _parted_ground(local, shapes, width):
            sticks, sides = width, parted
        else:
            passes = width
    way = shapely.shortest_line(*sides)
    across = shapely.shortest_line(way.centroid, shapely.GeometryCollection(shapes))
    (x, y), (wall_x, wall_y) = across.coords
    heading = math.atan2(wall_y - y, wall_x - x) + math.pi / 2
    return Gap(Pose(x, y, heading), passes and (passes + sticks) / 2, way.length)


def _ends(local: Scenario) -> list[shapely.Point]:
    """The car's middle at the start and at the goal."""
    assert local.goal
    middle = (local.vehicle.length / 2 - local.vehicle.rear_overhang, 0.0)
    return [shapely.Point(middle), shapely.Point(local.goal.to_world(middle))]


def _parted_ground(
    local: Scenario, shapes: list[shapely.Geometry], width: float
) -> tuple[shapely.Geometry, shapely.Geometry] | None:
    """Where such a disc can roll from the start and from the goal, unless that is the same."""
    ends = _ends(local)
    walls = shapely.union_all(shapely.buffer(shapes, width / 2))
    ground = shapely.union_all([walls, *ends]).envelope.buffer(width).difference(walls)
    parts = shapely.get_parts(ground)
    start, goal = (shapely.distance(parts, end).argmin() for end in ends)
    return None if start == goal else (parts[start], parts[goal])


def widened(scenario: Scenario, gap: Gap, extra: float) -> Scenario:
    """The scene, seen from the start, with both sides of the gap cut back."""
    local = scenario.local()
    along, aside = (gap.depth + gap.width) / 2, (gap.width + extra) / 2
    corners = (along, aside), (-along, aside), (-along, -aside), (along, -aside)
    cut = shapely.Polygon([gap.middle.to_world(corner) for corner in corners])
    obstacles: list[Obstacle] = []
    for obstacle, shape in zip(local.obstacles, obstacle_shapes(local.obstacles), strict=True):
        parts = shapely.get_parts(shape.difference(cut))
        obstacles += [replace(obstacle, points=_points(p)) for p in parts if not p.is_empty]
    return replace(local, obstacles=tuple(obstacles))


def _points(shape: shapely.Geometry) -> tuple[Point, ...]:
    rim = shape.exterior if isinstance(shape, shapely.Polygon) else shape
    return tuple((x, y) for x, y in shapely.get_coordinates(rim).tolist())
