"""Where the car really went: past the obstacles, and to the goal."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cornu.geometry.path import Floats
from cornu.geometry.pose import Offset, Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.clearance import clearances, tyre_clearances
from cornu_hil.checks.verdict import Check, at_most
from cornu_hil.record.truth import Truth
from cornu_hil.world.intruder import Visit

ACCURACY = {
    "automatic": Offset(along=0.10, across=0.03, heading=math.radians(1.0)),
    "assisted": Offset(along=0.10, across=0.05, heading=math.radians(1.5)),
}
# For a car that differs from its file, or finds its own slot. Half a per cent of tyre radius is
# already 5 cm over a 10 m approach, and dead reckoning cannot see it.
FIELD_ACCURACY = Offset(along=0.15, across=0.10, heading=math.radians(2.0))
CONTACT_STEP = 0.004  # m of travel between the poses that are judged


def clearance_check(scenario: Scenario, truth: Truth) -> Check:
    """The body against all that it cannot pass over, of which there must be something."""
    rows = _rows_every(CONTACT_STEP, truth.travelled)
    gaps = clearances(scenario, truth.x[rows], truth.y[rows], truth.heading[rows])
    return _least("clearance", truth, rows, gaps)


def tyre_checks(scenario: Scenario, truth: Truth) -> list[Check]:
    """The tyres against the rest, if there is any. They also move when steered at standstill."""
    if not any(map(scenario.passes_over, scenario.obstacles)):
        return []
    steered = np.cumsum(abs(np.diff(truth.steer, prepend=truth.steer[0])))
    rows = _rows_every(CONTACT_STEP, truth.travelled + scenario.vehicle.tyre.length / 2 * steered)
    states = (column[rows] for column in (truth.x, truth.y, truth.heading, truth.steer))
    return [_least("tyre clearance", truth, rows, tyre_clearances(scenario, *states))]


def _rows_every(step: float, moved: Floats) -> NDArray[np.intp]:
    rows = np.flatnonzero(np.diff(moved // step, prepend=-1, append=np.inf)[:-1])
    return np.append(rows, len(moved) - 1)


def _least(name: str, truth: Truth, rows: NDArray[np.intp], gaps: Floats) -> Check:
    gap, row = float(gaps.min()), rows[gaps.argmin()]
    place = {"time": float(truth.time[row]), "distance": float(truth.travelled[row])}
    return Check(name, gap > 0, gap, 0.0, "m", "" if gap else "contact", **place)


def intruder_check(scenario: Scenario, truth: Truth, visit: Visit) -> Check:
    outline = Obstacle(tuple(map(scenario.start.to_world, visit.obstacle.points)))
    during = (visit.since <= truth.time) & (truth.time <= visit.until)
    part = Truth(*(column[during] for column in truth))
    check = clearance_check(replace(scenario, obstacles=(outline,)), part)
    distance = float(np.interp(check.time or 0.0, truth.time, truth.travelled))
    return replace(check, name="clearance to the intruder", distance=distance)


def goal_checks(goal: Pose, tolerance: Offset, end: Pose, accuracy: Offset) -> list[Check]:
    """The accuracy counts from the goal, or from the edge of a tolerance that is wider than it."""
    along, across, heading = map(abs, goal.relative(end))

    def limit(asked: float, usual: float) -> float:
        return usual if asked <= usual / 2 else asked + usual / 2

    return [
        at_most("final error along", along, tolerance.along + accuracy.along, "m"),
        at_most("final error across", across, limit(tolerance.across, accuracy.across), "m"),
        at_most("final heading error", heading, limit(tolerance.heading, accuracy.heading), "rad"),
    ]
