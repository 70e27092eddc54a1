"""Streets to search, drawn from a seed: parked cars with rounded corners, standing unevenly.

As in a `[slot]` scenario the car drives along +x, and the row has its road side near y = 0.
"""

import math
from dataclasses import dataclass
from random import Random

import shapely
from shapely import affinity

from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, Scenario, Search
from cornu.scenario.scene import Side, SlotKind
from cornu.vehicle import Vehicle

CAR_LENGTHS = 3.9, 4.8  # m
CAR_WIDTHS = 1.68, 1.9  # m
CORNER_RADII = 0.15, 0.4  # m
YAW = math.radians(1.5)  # either way
KERB_GAPS = 0.1, 0.3  # m
BAY_SETBACKS = 0.0, 0.25  # m behind the line of the bays
BAY_ANGLES = math.radians(45), math.radians(70)
USUAL_GAPS = {"parallel": (0.5, 1.4), "perpendicular": (0.5, 0.9), "angled": (0.5, 0.9)}  # m
DECOY_SPARES = {"parallel": (-1.5, 0.4), "perpendicular": (-0.4, 0.2), "angled": (-0.4, 0.2)}  # m
ROAD_WIDTHS = {"parallel": (4.2, 6.5), "perpendicular": (6.0, 7.5), "angled": (5.5, 7.0)}  # m
PASSING_GAPS = 0.6, 1.4  # m between the car's side and the row, at the start
START_SKEW = math.radians(2)  # either way
KERB_LINE = -2.0  # m
BAY_DEPTH = 5.3  # m along a parked car
THICKNESS = 0.3  # m of a kerb or wall
RUN_OUT = 16.0  # m of street beyond the last car


@dataclass(frozen=True)
class Layout:
    """`spare` is the slot's length beyond the car's, or in bays its width. None leaves no car
    beyond the slot. Up to `decoys` gaps that are too small come before it."""

    kind: SlotKind = "parallel"
    side: Side = "right"
    spare: float | None = 1.5
    kerb: bool = True  # in bays, a wall behind them
    decoys: int = 1
    speed: float = Search().speed
    angles: tuple[float, float] = BAY_ANGLES  # the range for an angled row, to the road


@dataclass(frozen=True)
class Street:
    """`length` is the slot's, from one neighbour to the other; `span` is where it lies along x."""

    scenario: Scenario
    length: float | None
    span: tuple[float, float]


def street(seed: int, layout: Layout, vehicle: Vehicle | None = None) -> Street:
    """A street that ends in a wall, with one slot in it."""
    random, vehicle = Random(f"{seed} street"), vehicle or Vehicle()
    row = _Row(random, layout.kind, layout.angles)
    size = vehicle.length if layout.kind == "parallel" else vehicle.width

    row.park_after(0.0)
    row.park_some(3 * (layout.kind != "parallel"))
    for _ in range(layout.decoys):
        row.park_after(size + random.uniform(*DECOY_SPARES[layout.kind]))
        row.park_some(random.randint(0, 1))
    begins = row.cars[-1].centroid.x
    length = None if layout.spare is None else size + layout.spare
    if length is not None:
        row.park_after(length)
    ends = begins + RUN_OUT if length is None else row.cars[-1].centroid.x
    row.park_some(0 if length is None else 2 if layout.kind == "parallel" else 4)

    last, road = row.cars[-1].bounds[2] + RUN_OUT, random.uniform(*ROAD_WIDTHS[layout.kind])
    shapes = [
        *((car, False, "car") for car in row.cars),
        (shapely.box(-RUN_OUT, road, last, road + THICKNESS), False, "smooth"),
        (shapely.box(last, row.back, last + THICKNESS, road), False, "smooth"),
    ]
    if layout.kerb:
        border = shapely.box(-RUN_OUT, row.back - THICKNESS, last, row.back)
        shapes.append((border, layout.kind == "parallel", "smooth"))

    mirror = 1 if layout.side == "right" else -1
    lane = random.uniform(*PASSING_GAPS) + vehicle.width / 2
    scenario = Scenario(
        name=f"street-{seed}",
        vehicle=vehicle,
        start=Pose(-vehicle.length / 2, mirror * lane, random.uniform(-START_SKEW, START_SKEW)),
        goal=None,
        obstacles=tuple(
            Obstacle(_corners(shape, mirror), low, None, surface) for shape, low, surface in shapes
        ),
        search=Search(side=layout.side, kind=layout.kind, speed=layout.speed),
    )
    return Street(scenario, length, (begins, ends))


class _Row:
    """Parked cars on the right of the road, added one after another."""

    def __init__(self, random: Random, kind: SlotKind, angles: tuple[float, float]) -> None:
        self._random, self._kind = random, kind
        self._angle = {"parallel": 0.0, "perpendicular": math.pi / 2}.get(kind, math.nan)
        if kind == "angled":
            self._angle = random.choice((-1, 1)) * random.uniform(*angles)
        bays = BAY_DEPTH * abs(math.sin(self._angle)) + CAR_WIDTHS[1] * math.cos(self._angle)
        self.back = KERB_LINE if kind == "parallel" else -bays
        self.cars: list[shapely.Polygon] = []

    def park_some(self, count: int) -> None:
        for _ in range(count):
            self.park_after(self._random.uniform(*USUAL_GAPS[self._kind]))

    def park_after(self, gap: float) -> None:
        """Leave `gap` to the last car, measured square to the slot."""
        car = self._draw()
        if self.cars:
            turn = 0.0 if self._kind == "parallel" else math.pi / 2 - self._angle % math.pi
            last, new = (
                affinity.rotate(shape, turn, (0, 0), use_radians=True).bounds
                for shape in (self.cars[-1], car)
            )
            car = affinity.translate(car, (last[2] + gap - new[0]) / math.cos(turn))
        self.cars.append(car)

    def _draw(self) -> shapely.Polygon:
        random = self._random
        radius = random.uniform(*CORNER_RADII)
        ahead, aside = (random.uniform(*sizes) / 2 - radius for sizes in (CAR_LENGTHS, CAR_WIDTHS))
        car = shapely.box(-ahead, -aside, ahead, aside).buffer(radius, quad_segs=3)
        car = affinity.rotate(car, self._angle + random.uniform(-YAW, YAW), use_radians=True)
        _, lowest, _, highest = car.bounds
        if self._kind == "parallel":
            return affinity.translate(car, 0, KERB_LINE + random.uniform(*KERB_GAPS) - lowest)
        return affinity.translate(car, 0, -random.uniform(*BAY_SETBACKS) - highest)


def _corners(shape: shapely.Polygon, mirror: int) -> tuple[tuple[float, float], ...]:
    return tuple((round(x, 3), round(mirror * y, 3)) for x, y in shape.exterior.coords[:-1])
