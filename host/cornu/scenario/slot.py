"""The `[slot]` short form: a street laid out around one free slot.

The car drives along +x. The road's edge is y = 0, and the middle of the slot's mouth is the origin.
Everything is laid out on the right, and mirrored for the left.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from cornu.geometry.pose import Offset, Pose
from cornu.scenario.form import SlotTable, is_kerb
from cornu.scenario.scene import DEFAULT_TOLERANCE, Obstacle
from cornu.vehicle import Vehicle

# Defaults are in car lengths and car widths, so that they suit a van or a model car too.
PARALLEL_LENGTH = 1.5  # car lengths
PARALLEL_WIDTH = 1.25  # car widths
PARALLEL_ROAD = 2.25  # car widths
BAY_LENGTH = 1.12  # car lengths
BAY_WIDTH = 1.5  # car widths
BAY_ROAD = 1.6  # car lengths
BAY_ANGLE = math.radians(60)
PASSING_GAP = 0.45  # car widths between the car's side and the row, at the start
STREET_REACH = 4.0  # car lengths of street beyond each end of the slot
WALL_THICKNESS = 0.07  # car lengths
NEIGHBOURS = 2  # parked cars on each side


class Street(NamedTuple):
    start: Pose
    approach: Pose  # a start before the slot, for a car that has yet to find it
    goal: Pose
    tolerance: Offset
    obstacles: tuple[Obstacle, ...]


def lay_out(slot: SlotTable, car: Vehicle) -> Street:
    street = _parallel(slot, car) if slot.kind == "parallel" else _bay(slot, car)
    return _mirrored(street) if slot.side == "left" else street


def _parallel(slot: SlotTable, car: Vehicle) -> Street:
    length = slot.length or PARALLEL_LENGTH * car.length
    width = slot.width or PARALLEL_WIDTH * car.width
    road = slot.road_width or PARALLEL_ROAD * car.width
    middle = Pose(0.0, -width / 2)
    row = _row(car, middle, first=(length + car.length) / 2, pitch=1.15 * car.length)
    lane = min((0.5 + PASSING_GAP) * car.width, road / 2)
    before = Pose(-length / 2 - 1.5 * car.length, lane)
    beyond = Pose(length / 2 + 0.35 * car.length, lane)
    anywhere = max((length - car.length) / 2, DEFAULT_TOLERANCE.along)  # centring may cost a move
    return Street(
        start=before if slot.entry == "nose-in" else beyond,
        approach=before,
        goal=_rear_axle(middle, car),
        tolerance=slot.tolerance(DEFAULT_TOLERANCE._replace(along=anywhere)),
        obstacles=(*row, *_bounds(car, length, width, road, slot)),
    )


def _bay(slot: SlotTable, car: Vehicle) -> Street:
    """Perpendicular and angled slots. An angled row leans the way that suits the entry."""
    angle = math.pi / 2 if slot.kind == "perpendicular" else slot.angle or BAY_ANGLE
    nose_in = (slot.entry or ("nose-in" if slot.kind == "angled" else "reverse")) == "nose-in"
    length = slot.length or BAY_LENGTH * car.length
    width = slot.width or BAY_WIDTH * car.width
    road = slot.road_width or BAY_ROAD * car.length
    sin, cos = math.sin(angle), math.cos(angle)

    sunk = (car.length * sin + car.width * cos) / 2  # the car's outermost corner lies on y = 0
    middle = Pose((1 if nose_in else -1) * sunk * cos / sin, -sunk, -angle if nose_in else angle)
    first, pitch = (width + car.width) / 2 / sin, 1.3 * car.width / sin
    row = _row(car, middle, first, pitch)
    lane = min((0.5 + PASSING_GAP) * car.width, road / 2)
    swinging_wide = Pose(-2.4 * car.length, road / 2)
    beyond = Pose(1.2 * car.length, min(1.25 * car.width, road / 2))
    depth = length * sin + car.width * cos
    return Street(
        start=swinging_wide if nose_in else beyond,
        approach=Pose(middle.x - first - pitch - car.length, lane),
        goal=_rear_axle(middle, car),
        tolerance=slot.tolerance(),
        obstacles=(*row, *_bounds(car, width / sin, depth, road, slot)),
    )


def _row(car: Vehicle, middle: Pose, first: float, pitch: float) -> list[Obstacle]:
    """Cars like this one, in line with it: `first` to each side along the road, then further."""
    places = [side * (first + place * pitch) for side in (-1, 1) for place in range(NEIGHBOURS)]
    boxes = (_box(middle._replace(x=middle.x + x), car.length, car.width) for x in places)
    return [replace(box, surface="car") for box in boxes]


def _bounds(
    car: Vehicle, mouth: float, depth: float, road: float, slot: SlotTable
) -> list[Obstacle]:
    """What closes the street: a kerb or wall behind the row, and a wall across the road."""
    length, thickness = mouth + 2 * STREET_REACH * car.length, WALL_THICKNESS * car.length
    behind = _box(Pose(0.0, -depth - thickness / 2), length, thickness)
    low = slot.kind == "parallel" if slot.kerb_height is None else is_kerb(slot.kerb_height)
    return [
        replace(behind, low=low, height=slot.kerb_height),
        _box(Pose(0.0, road + thickness / 2), length, thickness),
    ]


def _box(middle: Pose, length: float, width: float) -> Obstacle:
    signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
    corners = (middle.to_world((ahead * length / 2, left * width / 2)) for ahead, left in signs)
    return Obstacle(tuple((round(x, 9), round(y, 9)) for x, y in corners))


def _rear_axle(middle: Pose, car: Vehicle) -> Pose:
    return middle.compose(Pose(car.rear_overhang - car.length / 2))


def _mirrored(street: Street) -> Street:
    start, approach, goal = (
        Pose(x, -y, -heading) for x, y, heading in (street.start, street.approach, street.goal)
    )
    obstacles = tuple(
        replace(obstacle, points=tuple((x, -y) for x, y in obstacle.points))
        for obstacle in street.obstacles
    )
    return Street(start, approach, goal, street.tolerance, obstacles)
