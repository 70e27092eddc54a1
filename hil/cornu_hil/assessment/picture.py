"""One run seen from above, as the shapes of a small still picture."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cornu.geometry.body import body_outline
from cornu.scenario import Scenario
from cornu_hil.report.scene import Shape

ASPECT = 2.0
BORDER = 0.2  # car lengths
REACH = 2.5  # car lengths from the slot, beyond which the approach is cut off


class Picture(NamedTuple):
    view_box: str
    shapes: list[tuple[str, Shape]]  # each with its style in report.css


def draw(scenario: Scenario, track: list[list[float]]) -> Picture:
    """The slot is at x = 0. The car is outlined wherever it changed direction."""
    car, rows = scenario.vehicle, np.array(track)
    shapes = [
        ("kerb" if each.low else "obstacle", Shape(each.corners, closed=True))
        for each in scenario.obstacles
    ]
    bodies = body_outline(car, *rows[:, :3].T)
    cusps = [0, *(np.flatnonzero(rows[1:, 3] * rows[:-1, 3] < 0) + 1), len(rows) - 1]
    for since, until in pairwise(cusps):
        style = "reverse" if rows[since:until, 3].sum() < 0 else "forward"
        shapes.append(("start", Shape(bodies[since], closed=True)))
        shapes.append((style, Shape(rows[since : until + 1, :2])))
    shapes.append(("body", Shape(bodies[-1], closed=True)))

    is_shown = abs(rows[:, 0]) < REACH * car.length
    is_shown[-1] = True
    row_side = -np.sign(max(scenario.obstacles[0].points, key=lambda p: abs(p[1]))[1])
    slot = [(-car.length, 0.0), (car.length, -row_side * car.width)]
    points = np.concatenate([bodies[is_shown].reshape(-1, 2), slot])
    low, high = points.min(axis=0), points.max(axis=0)
    width = max(*(high - low + 2 * BORDER * car.length) * (1, ASPECT))
    (x, y), height = (low + high) / 2, width / ASPECT
    return Picture(f"{x - width / 2:.3f} {-y - height / 2:.3f} {width:.3f} {height:.3f}", shapes)
