"""Measure the slot around a parked car, and make it larger, for trying what would help."""

import math
from dataclasses import replace
from typing import Literal

import shapely

from cornu.geometry.pose import Point, Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.clearance import obstacle_shapes

Axis = Literal[0, 1]
ALONG: Axis = 0
ACROSS: Axis = 1

HORIZON = 1.25  # car lengths or widths from its middle; with nothing nearer, that side is open
PROBE = 0.5  # of the car; narrow enough to pass a neighbour that the car overlaps sideways


def slot_extent(scenario: Scenario, parked: Pose, axis: Axis) -> float | None:
    """The free length or width through the car's middle.

    It is infinite if one side is open, and None if there is no slot: both sides are open, or
    the middle is inside an obstacle.
    """
    sides = _free_sides(scenario, parked, axis)
    return sum(sides) if 0 < min(sides) < math.inf else None


def _free_sides(scenario: Scenario, parked: Pose, axis: Axis) -> tuple[float, float]:
    """From the car's middle to the nearest obstacle ahead and behind, or left and right."""
    car, middle = scenario.vehicle, _middle(scenario, parked)
    half = PROBE * (car.width if axis == ALONG else car.length) / 2
    seen = [Obstacle(tuple(map(middle.to_local, o.points))) for o in scenario.obstacles]
    shapes = obstacle_shapes(seen)

    def free(reach: float) -> float:
        corners = (0, -half, reach, half) if axis == ALONG else (-half, 0, half, reach)
        inside = shapely.get_coordinates(shapely.intersection(shapes, shapely.box(*corners)))
        return float(abs(inside[:, axis]).min(initial=math.inf))

    horizon = HORIZON * (car.length if axis == ALONG else car.width)
    return free(horizon), free(-horizon)


def enlarged(scenario: Scenario, parked: Pose, axis: Axis, extra: float) -> Scenario:
    """The scene cut through the parked car's middle, with the two halves drawn `extra` apart."""
    assert scenario.goal
    middle = _middle(scenario, parked)
    shares = [0.5, 0.5]
    if axis == ALONG and math.inf in (sides := _free_sides(scenario, parked, axis)):
        shares = [float(side < math.inf) for side in sides]  # a bay grows only at its closed end

    def drawn(point: Point) -> Point:
        local = list(middle.to_local(point))
        local[axis] += extra * (shares[0] if local[axis] > 0 else -shares[1])
        return middle.to_world((local[0], local[1]))

    def carried(pose: Pose) -> Pose:
        return pose if pose == parked else Pose(*drawn((pose.x, pose.y)), pose.heading)

    tolerance = scenario.tolerance
    if axis == ALONG and parked == scenario.goal and tolerance.along > tolerance.across:
        tolerance = tolerance._replace(along=tolerance.along + extra / 2)  # anywhere in the slot
    return replace(
        scenario,
        start=carried(scenario.start),
        goal=carried(scenario.goal),
        tolerance=tolerance,
        obstacles=tuple(replace(o, points=tuple(map(drawn, o.points))) for o in scenario.obstacles),
    )


def _middle(scenario: Scenario, parked: Pose) -> Pose:
    return parked.compose(Pose(scenario.vehicle.length / 2 - scenario.vehicle.rear_overhang))
