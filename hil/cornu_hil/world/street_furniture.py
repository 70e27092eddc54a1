"""What stands in a street, seen from above: each about the origin, and lengthwise along x."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import Self

import shapely
from shapely import affinity

from cornu.scenario import Obstacle
from cornu.scenario.scene import Surface

CAR_LENGTHS = 3.9, 4.8  # m
CAR_WIDTHS = 1.68, 1.9  # m
CORNER_RADII = 0.15, 0.4  # m
VAN_LENGTHS = 4.9, 5.2  # m
VAN_WIDTHS = 1.95, 2.05  # m
VAN_RADII = 0.08, 0.15  # m
PILLAR_SIZES = 0.35, 0.6  # m
POLE_SIZE = 0.075  # m, the test tube of parking aids
KERB_HEIGHT = 0.12  # m


@dataclass(frozen=True)
class Thing:
    shape: shapely.Polygon
    surface: Surface = "smooth"
    is_kerb: bool = False

    def moved(self, x: float, y: float) -> Self:
        return replace(self, shape=affinity.translate(self.shape, x, y))

    def turned(self, angle: float) -> Self:
        return replace(self, shape=affinity.rotate(self.shape, angle, use_radians=True))

    def obstacle(self, mirror: int) -> Obstacle:
        outline = self.shape.exterior.coords[:-1]
        points = tuple((round(x, 3), round(mirror * y, 3)) for x, y in outline)
        return Obstacle(points, self.is_kerb, KERB_HEIGHT if self.is_kerb else None, self.surface)


def _rounded(random: Random, *sizes: tuple[float, float]) -> Thing:
    radius = random.uniform(*sizes[0])
    ahead, aside = (random.uniform(*each) / 2 - radius for each in sizes[1:])
    return Thing(shapely.box(-ahead, -aside, ahead, aside).buffer(radius, quad_segs=3), "car")


def _spindle(length: float, width: float) -> Thing:
    """On two wheels: widest at the handlebar, and all tubes and edges."""
    half = [(-0.5, 0.1), (-0.2, 0.3), (0.2, 0.5), (0.5, 0.1)]
    points = [(x * length, y * width) for x, y in half + [(x, -y) for x, y in reversed(half)]]
    return Thing(shapely.Polygon(points), "rough")


def car(random: Random) -> Thing:
    return _rounded(random, CORNER_RADII, CAR_LENGTHS, CAR_WIDTHS)


def van(random: Random) -> Thing:
    return _rounded(random, VAN_RADII, VAN_LENGTHS, VAN_WIDTHS)


def motorbike(random: Random) -> Thing:
    return _spindle(random.uniform(1.9, 2.2), random.uniform(0.7, 0.9))


def bicycle(_: Random) -> Thing:
    return _spindle(1.7, 0.55)


def pillar(random: Random) -> Thing:
    half = random.uniform(*PILLAR_SIZES) / 2
    return Thing(shapely.box(-half, -half, half, half))


def pole(_: Random) -> Thing:
    return Thing(shapely.Point(0, 0).buffer(POLE_SIZE / 2, quad_segs=2))


def wheelie_bin(_: Random) -> Thing:
    return Thing(shapely.box(-0.35, -0.29, 0.35, 0.29))


def traffic_cone(_: Random) -> Thing:
    return Thing(shapely.Point(0, 0).buffer(0.1, quad_segs=2))


def left_behind(random: Random) -> Thing:
    """Something that may stand in a slot, at any angle."""
    kinds: list[Callable[[Random], Thing]] = [pole, wheelie_bin, traffic_cone, bicycle, motorbike]
    return random.choice(kinds)(random).turned(random.uniform(0, math.tau))
