"""Plain streets of rectangles, as someone would write them by hand."""

import math

from cornu.geometry.pose import Pose
from cornu.scenario import scenario_from_dict


def box(rear, front, low, high):
    return [(rear, low), (front, low), (front, high), (rear, high)]


def kerbside(*spans, depth=2.2):
    """Blocks along a kerb on y = 0, one for each (rear, front)."""
    return [box(rear, front, 0.0, depth) for rear, front in spans]


def wall(y, rear=-15.0, front=60.0):
    return box(rear, front, y - 0.3 * (y <= 0), y + 0.3 * (y > 0))


def bays(degrees, *gaps, first=0.0):
    """Cars of 4.2 by 1.8 m with these gaps between them, and their outermost corners on y = 0.
    Returns them, and the middle of a car in the last wide gap."""
    angle = math.radians(degrees)
    sin, cos = math.sin(angle), abs(math.cos(angle))
    middles = [Pose(first, -(4.2 * sin + 1.8 * cos) / 2, angle)]
    for gap in gaps:
        middles.append(middles[-1]._replace(x=middles[-1].x + (1.8 + gap) / sin))
    cars = [[middle.to_world(corner) for corner in box(-2.1, 2.1, -0.9, 0.9)] for middle in middles]
    widest = gaps.index(max(gaps)) if gaps else 0
    pair = middles[widest : widest + 2]
    return cars, pair[0]._replace(x=(pair[0].x + pair[-1].x) / 2)


def search(obstacles, start, kind="parallel", side="right", frame=(0.0, 0.0, 0.0), **tables):
    """Laid out on the right, then mirrored for the left, and placed in `frame`."""
    frame, mirror = Pose(*frame), 1 if side == "right" else -1
    x, y, heading = Pose(*start)
    outlines = [[frame.to_world((x, mirror * y)) for x, y in points] for points in obstacles]
    table = {
        "start": frame.compose(Pose(x, mirror * y, mirror * heading))._asdict(),
        "search": {"kind": kind, "side": side} | tables.pop("search", {}),
        "obstacle": [{"points": [list(map(float, point)) for point in each]} for each in outlines],
    }
    return scenario_from_dict(table | tables, "street")
