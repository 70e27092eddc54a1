"""Where the car really went: past the obstacles, and to the goal."""

import math
from dataclasses import replace

import numpy as np

from cornu.geometry.pose import Offset, Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.clearance import clearances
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
    if not scenario.obstacles:
        return Check("clearance", True, detail="no obstacles")
    travelled = truth.travelled
    rows = np.flatnonzero(np.diff(travelled // CONTACT_STEP, prepend=-1, append=np.inf)[:-1])
    rows = np.append(rows, len(travelled) - 1)
    gaps = clearances(scenario, truth.x[rows], truth.y[rows], truth.heading[rows])
    gap, row = float(gaps.min()), rows[gaps.argmin()]
    place = {"time": float(truth.time[row]), "distance": float(travelled[row])}
    return Check("clearance", gap > 0, gap, 0.0, "m", "" if gap else "contact", **place)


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
