"""Rows of parked cars around one slot, drawn from a seed and in proportion to the car.

The car drives along +x, and the row's road side is near y = 0. Sizes in metres are those for the
reference car. Everything is laid out on the right, and mirrored for the left.
"""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

import shapely
from shapely import affinity

from cornu.geometry.pose import Offset, Point, Pose
from cornu.scenario import Obstacle, Scenario, Search
from cornu.scenario.scene import (
    DEFAULT_MARGIN,
    DEFAULT_TOLERANCE,
    DEFAULT_TYRE_MARGIN,
    Side,
    SlotKind,
)
from cornu.vehicle import Vehicle

REFERENCE_WIDTH = 1.8  # m
LENGTHS = 0.93, 1.14  # of the parked cars, in car lengths
WIDTHS = 0.93, 1.06  # in car widths
CORNER_RADII = 0.15, 0.4  # m
YAW = math.radians(1.5)  # either way
KERB_GAPS = 0.1, 0.3  # m from a parked car
KERB_HEIGHT = 0.12  # m
SETBACKS = 0.0, 0.25  # m behind the line of the bays
USUAL_GAPS = 0.5, 0.9  # m between the other cars
PASSING_GAPS = 0.6, 1.4  # m between the car's side and the row, at the start
START_SKEW = math.radians(2)  # either way
BAY_ANGLES = math.radians(45), math.radians(70)
BAY_DEPTH = 1.26  # car lengths
BAY_ROAD = 1.6  # car lengths
ROAD = 2.5  # car widths beside a parallel slot, and for a long vehicle...
LONG_ROAD = 0.75  # ...this many lengths
ROW_BEFORE, ROW_AFTER = 1.5, 2.4  # car lengths of parked cars, at least
PILLAR = 0.6  # m square
POST = 0.3  # m across
THICKNESS = 0.3  # m of a kerb or wall

Line = tuple[Point, Point]


@dataclass(frozen=True)
class Layout:
    kind: SlotKind
    size: float  # a parallel slot's length in car lengths, or a bay's width in car widths
    kerb: bool = True
    extra: Literal["pillar", "post"] | None = None  # in place of a neighbour, or in the slot
    leave: bool = False


@dataclass(frozen=True)
class Site:
    """A scenario, and what only the judge knows of it."""

    scenario: Scenario
    layout: Layout
    slot: Pose  # the middle of a car that stands in it as it should
    line: Line  # the kerb's face, or else the line through the neighbours' sides or noses
    inward: int  # 1 if the row is on the left of the road, else -1


def scale_of(vehicle: Vehicle) -> float:
    """By which every length that is given in metres is multiplied."""
    return vehicle.width / REFERENCE_WIDTH


def draw_site(layout: Layout, car: Vehicle, side: Side, told: bool, random: Random) -> Site:
    """A `told` scene has a goal; in any other the ECU has to find its own way."""
    row, scale = _Row(layout, car, random), scale_of(car)
    lane = Pose(0.0, random.uniform(*PASSING_GAPS) * scale + car.width / 2)
    skew = random.uniform(-START_SKEW, START_SKEW)
    parked = row.slot.compose(Pose(car.rear_overhang - car.length / 2))
    start, goal, tolerance = lane._replace(x=row.begins), parked, DEFAULT_TOLERANCE
    if layout.kind == "parallel":
        beside = lane._replace(x=(layout.size / 2 + 0.35) * car.length)
        tolerance = tolerance._replace(along=(layout.size - 1) / 2 * car.length)
    elif layout.kind == "angled":
        beside = Pose(-2.4 * car.length, row.road / 2)
    else:
        beside = Pose(1.2 * car.length, 1.25 * car.width)
    if layout.leave:
        start, goal = parked, beside
        tolerance = Offset(0.1 * car.length, 0.1 * car.width, START_SKEW)
    else:
        start = (beside if told else start)._replace(heading=skew)

    mirror = 1 if side == "right" else -1

    def placed(pose: Pose) -> Pose:
        return Pose(pose.x, mirror * pose.y, mirror * pose.heading)

    speed = max(Search().speed * min(scale, 1.0), 0.2)
    search = Search(side=side, kind=layout.kind, speed=speed, leave=layout.leave)
    scenario = Scenario(
        name=f"{layout.kind}-{side}",
        vehicle=car,
        start=placed(start),
        goal=placed(goal) if told else None,
        search=None if told else search,
        obstacles=tuple(
            replace(each, points=tuple((round(x, 4), round(mirror * y, 4)) for x, y in each.points))
            for each in row.obstacles()
        ),
        tolerance=tolerance if told else DEFAULT_TOLERANCE,
        margin=DEFAULT_MARGIN * scale,
        tyre_margin=DEFAULT_TYRE_MARGIN * scale,
        standstill_steering=True,
    )
    (x0, y0), (x1, y1) = row.line
    return Site(scenario, layout, placed(row.slot), ((x0, mirror * y0), (x1, mirror * y1)), -mirror)


class _Row:
    """The slot's middle is at x = 0."""

    def __init__(self, layout: Layout, car: Vehicle, random: Random) -> None:
        self._layout, self._car, self._random, self._scale = layout, car, random, scale_of(car)
        self._is_parallel = layout.kind == "parallel"
        angles = {"parallel": 0.0, "perpendicular": math.pi / 2}
        self._angle = angles.get(layout.kind, -random.uniform(*BAY_ANGLES))
        sin, cos = abs(math.sin(self._angle)), math.cos(self._angle)
        sunk = (car.length * sin + car.width * cos) / 2
        if self._is_parallel:
            self.road = max(ROAD * car.width, LONG_ROAD * car.length)
            self._back = -car.width - sum(KERB_GAPS) / 2 * self._scale
        else:
            self.road = BAY_ROAD * car.length
            self._back = -BAY_DEPTH * car.length * sin - car.width * cos
        self.slot = Pose(0.0, -sunk, self._angle)

        pillar_way = random.choice((-1, 1)) if layout.extra == "pillar" else 0
        before, after = self._park(-1, pillar_way == -1), self._park(1, pillar_way == 1)
        pillars = before[:1] * (pillar_way == -1) + after[:1] * (pillar_way == 1)
        self._things = [
            Obstacle(_corners(each), surface="smooth" if each in pillars else "car")
            for each in before + after
        ]
        self.begins = before[-1].centroid.x - car.length / 2
        self._ends = after[-1].bounds[2] + self._metres(USUAL_GAPS)
        first, second = (self._road_side(each[0]) for each in (before, after))
        self.line: Line = first, second
        if self._is_parallel and layout.kerb:
            self.line = (first[0], self._back), (second[0], self._back)
        elif self._is_parallel:
            level = (first[1] + second[1] - car.track - car.tyre.width) / 2
            self.slot = Pose(0.0, level, math.atan2(second[1] - first[1], second[0] - first[0]))
        if layout.extra == "post":
            place = (
                random.uniform(-0.25, 0.25) * car.length,
                random.uniform(-0.25, 0.25) * car.width,
            )
            post = shapely.Point(self.slot.to_world(place))
            self._things.append(Obstacle(_corners(post.buffer(POST / 2 * self._scale, 3))))

    def obstacles(self) -> list[Obstacle]:
        """The street ends in a wall, so that there is no other place to park."""
        since, thickness = self.begins - 2 * self._car.length, THICKNESS * self._scale
        walls = [
            shapely.box(since, self.road, self._ends, self.road + thickness),
            shapely.box(self._ends, self._back, self._ends + thickness, self.road),
        ]
        obstacles = [*self._things, *(Obstacle(_corners(each)) for each in walls)]
        if self._layout.kerb:
            border = shapely.box(since, self._back - thickness, self._ends, self._back)
            height = KERB_HEIGHT * min(self._scale, 1.0) if self._is_parallel else None
            obstacles.append(Obstacle(_corners(border), bool(height), height))
        return obstacles

    def _park(self, way: int, pillar_first: bool) -> list[shapely.Polygon]:
        """Outwards from the slot. Gaps are measured square to it."""
        car = self._car
        turn = 0.0 if self._is_parallel else math.pi / 2 - self._angle % math.pi

        def extent(shape: shapely.Geometry) -> list[float]:
            left, _, right, _ = affinity.rotate(shape, turn, (0, 0), use_radians=True).bounds
            return sorted((way * left, way * right))

        half = self._layout.size * (car.length if self._is_parallel else car.width) / 2
        edge = extent(shapely.Point(self.slot[:2]))[0] + half
        reach = (ROW_AFTER if way > 0 else ROW_BEFORE) * car.length + half
        shapes: list[shapely.Polygon] = []
        while not shapes or way * shapes[-1].bounds[1 + way] < reach:
            side = PILLAR * self._scale
            is_pillar = pillar_first and not shapes
            shape = shapely.box(0, -side, side, 0) if is_pillar else self._parked_car()
            shapes.append(
                affinity.translate(shape, way * (edge - extent(shape)[0]) / math.cos(turn))
            )
            edge = extent(shapes[-1])[1] + self._metres(KERB_GAPS if is_pillar else USUAL_GAPS)
        return shapes

    def _parked_car(self) -> shapely.Polygon:
        random, radius = self._random, self._metres(CORNER_RADII)
        ahead = random.uniform(*LENGTHS) * self._car.length / 2 - radius
        aside = random.uniform(*WIDTHS) * self._car.width / 2 - radius
        shape = shapely.box(-ahead, -aside, ahead, aside).buffer(radius, quad_segs=3)
        shape = affinity.rotate(shape, self._angle + random.uniform(-YAW, YAW), use_radians=True)
        _, lowest, _, highest = shape.bounds
        if self._is_parallel:
            return affinity.translate(shape, 0, self._back + self._metres(KERB_GAPS) - lowest)
        return affinity.translate(shape, 0, -self._metres(SETBACKS) - highest)

    def _road_side(self, shape: shapely.Polygon) -> Point:
        """The middle of a flank, or in a bay the outermost point."""
        x, (_, lowest, _, highest) = shape.centroid.x, shape.bounds
        if self._is_parallel:
            highest = (shape & shapely.LineString([(x, lowest), (x, highest)])).bounds[3]
        return x, highest

    def _metres(self, sizes: tuple[float, float]) -> float:
        return self._random.uniform(*sizes) * self._scale


def _corners(shape: shapely.Polygon) -> tuple[Point, ...]:
    return tuple(shape.exterior.coords[:-1])
