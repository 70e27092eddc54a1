"""What every picture of a scene shares: its colours, and the part of the world that it shows."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cornu.geometry.body import body_outline
from cornu.geometry.pose import Pose
from cornu.scenario import Scenario

# The lines' colours are Okabe and Ito's, which stay apart for colour-blind readers.
PALETTE = {
    "forward": "#0072b2",
    "reverse": "#d55e00",
    "goal": "#009e73",
    "car": "#2b6cb0",
    "obstacle": "#cbd2d9",
    "kerb": "#e9e4d8",
    "outline": "#7b8794",
}
INK = "#1f2933"
BORDER = 0.4  # car lengths of the scene shown around the manoeuvre
FAR_OFF = 1e4  # m; beyond this, coordinates make unreadable labels


def view_box(
    scenario: Scenario, x: ArrayLike, y: ArrayLike, heading: ArrayLike
) -> tuple[float, float, float, float]:
    """Left, bottom, right and top of a view that holds the car at these poses and at its goal."""
    bodies = [body_outline(scenario.vehicle, x, y, heading)]
    if scenario.goal:
        bodies.append(body_outline(scenario.vehicle, *scenario.goal))
    corners = np.concatenate(bodies).reshape(-1, 2)
    border = BORDER * scenario.vehicle.length
    (left, bottom), (right, top) = corners.min(axis=0) - border, corners.max(axis=0) + border
    return float(left), float(bottom), float(right), float(top)


def recentred(scenario: Scenario) -> Scenario:
    """A far-off scene shifted so that it starts at the origin; any other as it is."""
    x, y, heading = scenario.start
    if max(abs(x), abs(y)) < FAR_OFF:
        return scenario
    shifted = replace(scenario, start=Pose(x, y, 0.0)).local()
    return replace(shifted, start=Pose(0.0, 0.0, heading))
