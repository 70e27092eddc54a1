"""How a car stands in a slot that it found itself, judged from the true obstacles.

Everything is in the frame of the parked car, with its middle as the origin.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, Scenario, Search
from cornu_hil.checks.parking import FIELD_ACCURACY
from cornu_hil.checks.verdict import Check, at_most

# Where the ECU means to park; docs/ultrasonics.md has the rules.
KERB_GAP = 0.22  # m, and at least...
KERB_LEEWAY = 0.1  # ...this much more than the margin
KERB_REACH = 0.5  # car widths from the car's side
MOST_GAP = 0.45  # car widths to the neighbour, in a bay too wide to share evenly
MIRROR_LEEWAY = 0.04  # m more than the margin, from a mirror to a wall
SMALL = 0.6  # car lengths: a pole, a pillar or a motorbike bounds a slot, but gives no direction
RAYS = 9

Point = tuple[float, float]


class Line(NamedTuple):
    """y = level + slope * x."""

    level: float
    slope: float


class Walls:
    """The obstacles' edges, to be felt for along rays."""

    def __init__(self, obstacles: Iterable[Obstacle], middle: Pose) -> None:
        outlines = [[*map(middle.to_local, each.points)] for each in obstacles]
        pairs = [pair for each in outlines for pair in zip(each, each[1:] + each[:1], strict=True)]
        self._edges = shapely.linestrings(np.reshape(pairs, (-1, 2, 2)))

    def hit(self, start: tuple[float, float], end: tuple[float, float]) -> tuple[float, int] | None:
        """The distance to the first edge on a ray, and its number."""
        crossings = shapely.intersection(self._edges, shapely.LineString([start, end]))
        distances = shapely.distance(crossings, shapely.Point(start))
        if np.isnan(distances).all():
            return None
        return float(np.nanmin(distances)), int(np.nanargmin(distances))

    def flank(self, rear: float, front: float, near: float, far: float) -> Line | None:
        """The long edge along x that most rays from y = `near` to `far` meet."""
        hits = (self.hit((x, near), (x, far)) for x in np.linspace(rear, front, RAYS))
        ends = [shapely.get_coordinates(self._edges[hit[1]]) for hit in hits if hit]
        lines = [
            Line(y0 - x0 * (y1 - y0) / (x1 - x0), (y1 - y0) / (x1 - x0))
            for (x0, y0), (x1, y1) in ends
            if abs(x1 - x0) > max(4 * abs(y1 - y0), (front - rear) / 4)
        ]
        return max(lines, key=lines.count, default=None)


def slot_checks(scenario: Scenario, end: Pose) -> list[Check]:
    line = intended_line(scenario, end) or intended_line(_squared(scenario), end)
    if line is None:
        return [Check("intended line", False, detail="no kerb or neighbour is near, to judge by")]
    return [
        at_most("final error across", abs(line.level), FIELD_ACCURACY.across, "m"),
        at_most("final heading error", abs(math.atan(line.slope)), FIELD_ACCURACY.heading, "rad"),
    ]


def _squared(scenario: Scenario) -> Scenario:
    """Each obstacle as the least rectangle around it, which gives a rounded one flanks."""
    boxes = (shapely.oriented_envelope(shapely.MultiPoint(o.points)) for o in scenario.obstacles)
    corners = (map(tuple, shapely.get_coordinates(box)[:4].tolist()) for box in boxes)
    return replace(scenario, obstacles=tuple(Obstacle(tuple(each)) for each in corners))


def intended_line(scenario: Scenario, end: Pose) -> Line | None:
    """The line that the middle of the car should stand on."""
    vehicle, search = scenario.vehicle, scenario.search or Search()
    middle = end.compose(Pose(vehicle.length / 2 - vehicle.rear_overhang))
    small = [each for each in scenario.obstacles if _size(each) < SMALL * vehicle.length]
    walls = Walls((each for each in scenario.obstacles if each not in small), middle)
    posts = [middle.to_local(point) for each in small for point in each.points]
    if search.kind != "parallel":
        return _between_neighbours(walls, posts, vehicle.length, vehicle.width)
    inward, half = 1 if search.side == "left" else -1, vehicle.length / 2
    if kerb := walls.flank(-half, half, 0.0, inward * (0.5 + KERB_REACH) * vehicle.width):
        gap = max(KERB_GAP, scenario.margin + KERB_LEEWAY, _mirror_gap(scenario))
        return kerb._replace(level=kerb.level - inward * (gap + vehicle.width / 2))
    depth = inward * vehicle.width
    return _along_neighbours(walls, posts, vehicle.length, depth) or _along_neighbours(
        walls, [], vehicle.length, depth, 2.4
    )


def _size(obstacle: Obstacle) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shapely.MultiPoint(obstacle.points)))


def _mirror_gap(scenario: Scenario) -> float:
    """From the body to the kerb, which must clear the mirrors unless it can be heard to be low."""
    vehicle = scenario.vehicle
    if vehicle.ultrasonics.second_echoes and any(map(scenario.passes_over, scenario.obstacles)):
        return 0.0
    reach = max((abs(y) for _, y in vehicle.outline or ()), default=0.0)
    return reach - vehicle.width / 2 + scenario.margin + MIRROR_LEEWAY


def _neighbour(walls: Walls, length: float, reach: float) -> Line | None:
    """Its flank. In a row at a shallow angle it stands up to a whole length ahead or behind."""
    middles = 0.0, length, -length
    flanks = (walls.flank(x - length / 2, x + length / 2, 0.0, reach) for x in middles)
    return next(filter(None, flanks), None)


def _bay_sides(
    walls: Walls, posts: list[Point], length: float, width: float
) -> dict[int, Line | None]:
    """To the left and right. Where a post is nearer than any flank, the side runs through it in the
    direction of the nearest car."""
    reach = (0.5 + 2 * MOST_GAP) * width
    sides = {way: _neighbour(walls, length, way * reach) for way in (1, -1)}
    farther = (_neighbour(walls, length, way * 4 * reach) for way in sides)
    nearest = sorted(filter(None, [*sides.values(), *farther]), key=lambda line: abs(line.level))
    for way, flank in sides.items() if nearest else ():
        slope = nearest[0].slope
        levels = [way * (y - slope * x) for x, y in posts if abs(x) < length]
        level = min((each for each in levels if each > 0), default=math.inf)
        if level < (abs(flank.level) if flank else reach):
            sides[way] = Line(way * level, slope)
    return sides


def _between_neighbours(
    walls: Walls, posts: list[Point], length: float, width: float
) -> Line | None:
    sides = _bay_sides(walls, posts, length, width)
    left, right = sides.values()
    if left and right and left.level - right.level < (1 + 2 * MOST_GAP) * width:
        return Line((left.level + right.level) / 2, (left.slope + right.slope) / 2)
    lines = [
        Line(side.level - way * (0.5 + MOST_GAP) * width, side.slope)
        for way, side in sides.items()
        if side
    ]
    return min(lines, key=lambda line: abs(line.level), default=None)


def _along_neighbours(
    walls: Walls, posts: list[Point], length: float, depth: float, reach: float = 1.4
) -> Line | None:
    """Flush with the line through their sides. `depth` is the car's width, towards the row.
    A car beyond one of the `posts`, or more than `reach` lengths away, is no neighbour."""
    points = []
    for way in (1, -1):
        hit = walls.hit((0.0, 0.0), (way * reach * length, 0.0))
        if hit and not any(0 < way * x < hit[0] and abs(y) < abs(depth) / 2 for x, y in posts):
            stations = way * (hit[0] + length * np.array([0.1, 0.8]))
            if side := walls.flank(min(stations), max(stations), -depth, 0.0):
                points += [(x, side.level + side.slope * x) for x in stations]
    if not points:
        return None
    xs, ys = np.transpose(points)
    slope, level = np.polyfit(xs, ys, 1)
    return Line(float(level) + depth / 2, float(slope))
