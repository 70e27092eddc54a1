"""Streets to search, drawn from a seed: parked cars with rounded corners, standing unevenly.

As in a `[slot]` scenario the car drives along +x, and the row has its road side near y = 0.
Where the street bends, that holds at the slot.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

import shapely
from shapely import affinity

from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, Scenario, Search
from cornu.scenario.scene import Side, SlotKind
from cornu.vehicle import Vehicle
from cornu_hil.world import street_furniture as furniture
from cornu_hil.world.street_furniture import CAR_WIDTHS, Thing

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

# In a furnished street.
SHARES = {furniture.car: 0.7, furniture.van: 0.15, furniture.motorbike: 0.1, furniture.pole: 0.05}
PILLAR_SHARE = 0.15  # more, in a perpendicular row
MOTORBIKE_SLANT = math.radians(60)  # to a kerb
POST_SETBACKS = 0.1, 0.8  # m behind the line of the row, for a pole or a pillar in it
PAVEMENT_POLES = 0.3, 0.7  # m behind the kerb's face
POLE_SPACINGS = 4.0, 12.0  # m
PAVEMENT_WIDTHS = 0.6, 2.0  # m from the kerb's face to a hedge
HEDGE_SHARE = 0.3
BEND_SHARE = 0.25  # of parallel streets
BEND_RADII = 80.0, 250.0  # m, either way
BEND_STRIDE = 2.0  # m between the corners of a bent kerb or wall

BLOCKER_DEPTHS = {"parallel": (0.4, 1.5), "perpendicular": (0.5, 3.5), "angled": (0.5, 3.5)}  # m
BLOCKER_ASIDE = 0.12  # of the slot's length from its middle: the rest is too small for the car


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
    furnished: bool = False  # with vans, motorbikes, pillars, poles and hedges, and perhaps a bend
    blocked: bool = False  # something is left in the slot


@dataclass(frozen=True)
class Street:
    """`length` is the slot's, from one neighbour to the other; `span` is where it lies along x.
    A `blocker` is one of the obstacles, and leaves no room for the car in the slot."""

    scenario: Scenario
    length: float | None
    span: tuple[float, float]
    blocker: Obstacle | None = None
    curvature: float = 0.0  # of the road, positive away from the row


def street(seed: int, layout: Layout, vehicle: Vehicle | None = None) -> Street:
    """A street that ends in a wall, with one slot in it."""
    vehicle, random = vehicle or Vehicle(), Random(f"{seed} bend")
    if not (layout.furnished and layout.kind == "parallel" and random.random() < BEND_SHARE):
        return _street(seed, layout, vehicle, 0.0)
    curvature = random.choice((-1, 1)) / random.uniform(*BEND_RADII)
    bent = _street(seed, layout, vehicle, curvature)
    if layout.spare is None or bent.length is None:
        return bent
    lost = vehicle.length + layout.spare - bent.length  # as the neighbours turn to each other
    return _street(seed, replace(layout, spare=layout.spare + lost), vehicle, curvature)


def _street(seed: int, layout: Layout, vehicle: Vehicle, curvature: float) -> Street:
    random = Random(f"{seed} street")
    row = _Row(random, layout)
    size = vehicle.length if layout.kind == "parallel" else vehicle.width

    row.park_after(0.0)
    row.park_some(3 * (layout.kind != "parallel"))
    for _ in range(layout.decoys):
        row.park_after(size + random.uniform(*DECOY_SPARES[layout.kind]))
        row.park_some(random.randint(0, 1))
    before, begins = len(row.things) - 1, row.things[-1].shape.centroid.x
    length = None if layout.spare is None else size + layout.spare
    if length is not None:
        row.park_after(length)
    ends = begins + RUN_OUT if length is None else row.things[-1].shape.centroid.x
    row.park_some(0 if length is None else 2 if layout.kind == "parallel" else 4)

    last, road = row.things[-1].shape.bounds[2] + RUN_OUT, random.uniform(*ROAD_WIDTHS[layout.kind])
    lane = random.uniform(*PASSING_GAPS) + vehicle.width / 2
    start = Pose(-vehicle.length / 2, lane, random.uniform(-START_SKEW, START_SKEW))
    blockers = [row.block(before, length)] if layout.blocked and length else []
    things = [*row.things, *_bounds(random, layout, row.back, road, last), *blockers]
    if curvature:
        bend = _Bend((begins + ends) / 2, curvature)
        things, start = [bend.thing(each) for each in things], bend.pose(start)
        length = length and things[before].shape.distance(things[before + 1].shape)

    mirror = 1 if layout.side == "right" else -1
    obstacles = tuple(each.obstacle(mirror) for each in things)
    scenario = Scenario(
        name=f"street-{seed}",
        vehicle=vehicle,
        start=Pose(start.x, mirror * start.y, mirror * start.heading),
        goal=None,
        obstacles=obstacles,
        search=Search(side=layout.side, kind=layout.kind, speed=layout.speed),
    )
    return Street(scenario, length, (begins, ends), obstacles[-1] if blockers else None, curvature)


def _bounds(random: Random, layout: Layout, back: float, road: float, last: float) -> list[Thing]:
    """The far side of the road, its end, and what is behind the row."""

    def border(level: float) -> Thing:
        is_hedge = layout.furnished and random.random() < HEDGE_SHARE
        shape = shapely.box(-RUN_OUT, level, last, level + THICKNESS)
        return Thing(shape, "hedge" if is_hedge else "smooth")

    things = [border(road), Thing(shapely.box(last, back, last + THICKNESS, road))]
    if not layout.kerb:
        return things
    behind = border(back - THICKNESS)
    if layout.kind != "parallel":
        return [*things, behind]
    things.append(Thing(behind.shape, is_kerb=True))
    if behind.surface == "hedge":
        things.append(behind.moved(0.0, -random.uniform(*PAVEMENT_WIDTHS)))
    x = 0.0
    while layout.furnished and (x := x + random.uniform(*POLE_SPACINGS)) < last:
        things.append(furniture.pole(random).moved(x, back - random.uniform(*PAVEMENT_POLES)))
    return things


class _Row:
    """What stands on the right of the road, added one after another."""

    def __init__(self, random: Random, layout: Layout) -> None:
        self._random, self._kind = random, layout.kind
        self._angle = {"parallel": 0.0, "perpendicular": math.pi / 2}.get(layout.kind, math.nan)
        if layout.kind == "angled":
            self._angle = random.choice((-1, 1)) * random.uniform(*layout.angles)
        self._turn = 0.0 if layout.kind == "parallel" else math.pi / 2 - self._angle % math.pi
        bays = BAY_DEPTH * abs(math.sin(self._angle)) + CAR_WIDTHS[1] * math.cos(self._angle)
        self.back = KERB_LINE if layout.kind == "parallel" else -bays
        pillars = {furniture.pillar: PILLAR_SHARE} if layout.kind == "perpendicular" else {}
        self._shares = SHARES | pillars if layout.furnished else {}
        self.things: list[Thing] = []

    def park_some(self, count: int) -> None:
        for _ in range(count):
            self.park_after(self._random.uniform(*USUAL_GAPS[self._kind]))

    def park_after(self, gap: float) -> None:
        """Leave `gap` to the last one, measured square to the slot."""
        thing = self._draw()
        if self.things:
            shift = self._extent(self.things[-1])[1] + gap - self._extent(thing)[0]
            thing = thing.moved(shift / math.cos(self._turn), 0.0)
        self.things.append(thing)

    def block(self, before: int, length: float) -> Thing:
        """Something near the middle of the gap that follows a thing."""
        random = self._random
        aside = 0.5 + random.uniform(-BLOCKER_ASIDE, BLOCKER_ASIDE)
        across = self._extent(self.things[before])[1] + aside * length
        y = -random.uniform(*BLOCKER_DEPTHS[self._kind]) * math.cos(self._turn)
        thing = furniture.left_behind(random)
        y = min(y, -thing.shape.bounds[3])  # it keeps out of the road
        return thing.moved((across + y * math.sin(self._turn)) / math.cos(self._turn), y)

    def _extent(self, thing: Thing) -> tuple[float, float]:
        bounds = affinity.rotate(thing.shape, self._turn, (0, 0), use_radians=True).bounds
        return bounds[0], bounds[2]

    def _draw(self) -> Thing:
        random = self._random
        make: Callable[[Random], Thing] = furniture.car
        if self._shares and self.things:
            (make,) = random.choices(list(self._shares), list(self._shares.values()))
        slants = make is furniture.motorbike and self._kind == "parallel"
        thing = make(random).turned(
            self._angle + slants * MOTORBIKE_SLANT + random.uniform(-YAW, YAW)
        )
        _, lowest, _, highest = thing.shape.bounds
        if make in (furniture.pole, furniture.pillar):
            return thing.moved(0.0, -random.uniform(*POST_SETBACKS) - highest)
        if self._kind == "parallel":
            return thing.moved(0.0, KERB_LINE + random.uniform(*KERB_GAPS) - lowest)
        return thing.moved(0.0, -random.uniform(*BAY_SETBACKS) - highest)


@dataclass(frozen=True)
class _Bend:
    """Lays a straight street along a circle that touches the x axis at `middle`."""

    middle: float
    curvature: float

    def pose(self, pose: Pose) -> Pose:
        radius, turn = 1 / self.curvature, (pose.x - self.middle) * self.curvature
        place = complex(self.middle, radius) + cmath.rect(pose.y - radius, turn) * 1j
        return Pose(place.real, place.imag, pose.heading + turn)

    def thing(self, thing: Thing) -> Thing:
        """Kerbs and walls follow the bend, and all else keeps its shape."""
        left, _, right, _ = thing.shape.bounds
        if right - left > RUN_OUT:
            outline = thing.shape.segmentize(BEND_STRIDE).exterior.coords
            return replace(thing, shape=shapely.Polygon([self.pose(Pose(*p))[:2] for p in outline]))
        x, y = thing.shape.envelope.centroid.coords[0]
        there = self.pose(Pose(x, y))
        return thing.turned(there.heading).moved(there.x - x, there.y - y)
