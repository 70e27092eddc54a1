"""The view from above: layers of shapes under a moving car.

Everything is given in the ECU's frame. To show something new, add a `Layer`, and give its `style`
a rule in report.css.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cornu.contact import body_corners
from cornu.path import Floats, Path
from cornu.pose import Pose
from cornu.vehicle import Vehicle
from cornu.view import BORDER
from cornu_hil.trace import Trace

MOST_POSES = 3000  # of a track or of the animation; the page interpolates between them
PLAN_STEP = 0.08  # m


class Shape(NamedTuple):
    """A polygon, a line, or with one point a dot. It shows between two times of the animation."""

    points: ArrayLike
    closed: bool = False
    since: float | None = None
    until: float | None = None


class Layer(NamedTuple):
    """Shapes that share a line in the legend, by which they can be switched off."""

    label: str
    style: str
    shapes: Sequence[Shape]


class Motion(NamedTuple):
    """Where the car was, in time. `distance` counts in either direction."""

    time: Floats
    distance: Floats
    x: Floats
    y: Floats
    heading: Floats
    steer: Floats
    speed: Floats

    def thinned(self) -> "Motion":
        """Every fourth row or so, and fewer of a long recording; the last is always kept."""
        span = self.time[-1] - self.time[0]
        count = min(len(self.time), MOST_POSES, 2 + round(25 * span))
        rows = np.linspace(0, len(self.time) - 1, count).round().astype(int)
        return Motion(*(column[rows] for column in self))


@dataclass(frozen=True)
class Scene:
    """`turn` is the heading of the ECU's frame on the page, so that a street lies as drawn."""

    vehicle: Vehicle
    motion: Motion
    layers: Sequence[Layer]
    goal: Pose | None
    turn: float = 0.0

    @property
    def view_box(self) -> list[float]:
        """Left, top, width and height on the page, whose y runs downwards."""
        poses = [self.motion[2:5], *([self.goal] if self.goal else [])]
        corners = np.concatenate([body_corners(self.vehicle, *pose) for pose in poses])
        on_page = (corners[..., 0] + 1j * corners[..., 1]) * np.exp(1j * self.turn)
        border = BORDER * self.vehicle.length
        left, top = on_page.real.min() - border, -on_page.imag.max() - border
        width, height = np.ptp(on_page.real) + 2 * border, np.ptp(on_page.imag) + 2 * border
        return [round(float(value), 3) for value in (left, top, width, height)]

    @property
    def scale_bar(self) -> float:
        """A round length that suits the view."""
        return float(10 ** math.floor(math.log10(self.view_box[2] / 3)))

    def animation(self) -> dict[str, Any]:
        return {name: column.round(4).tolist() for name, column in self.motion._asdict().items()}


def svg_path(shape: Shape) -> str:
    points = np.reshape(shape.points, (-1, 2)).tolist()
    outline = "L".join(f"{x:.3f} {y:.3f}" for x, y in points)
    return f"M{outline}{'Z' if shape.closed or len(points) == 1 else ''}"


def track(motion: Motion) -> list[Shape]:
    """The rear axle's line, broken where the frame itself has moved."""
    points = np.column_stack([motion.x, motion.y])
    leaps = np.hypot(*np.diff(points, axis=0).T) > 1.0 + 20 * np.diff(motion.time)
    return [Shape(piece) for piece in np.split(points, np.flatnonzero(leaps) + 1)]


def goal_layer(vehicle: Vehicle, goal: Pose | None) -> Layer:
    return Layer("goal", "goal", [Shape(body_corners(vehicle, *goal)[0], True)] if goal else [])


def plan_layers(trace: Trace) -> list[Layer]:
    """Each plan shows from when the ECU took it up until the next takes its place."""
    taken_up: dict[int, float] = {}
    for sample in trace.samples:
        if sample.plan_number in trace.plans:
            taken_up.setdefault(sample.plan_number, sample.time)
    times = [*taken_up.values(), None]
    spans = [
        (trace.plans[number], *times[index : index + 2]) for index, number in enumerate(taken_up)
    ]
    return [
        Layer(
            f"plan, {name}",
            name,
            [
                Shape(points, False, since, until)
                for plan, since, until in spans
                for points in _stretches(plan, direction)
            ],
        )
        for direction, name in ((1, "forward"), (-1, "reverse"))
    ]


def _stretches(plan: Path, direction: int) -> Iterable[Floats]:
    poses = plan.sample(PLAN_STEP)
    table = np.column_stack([poses.x, poses.y, poses.direction])
    pieces = np.split(table, np.flatnonzero(np.diff(poses.direction)) + 1)
    return (piece[:, :2] for piece in pieces if piece[0, 2] == direction)
