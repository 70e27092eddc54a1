"""The view from above: layers of shapes under a moving car.

Everything is given in the ECU's frame. To show something new, add a `Layer`, and give its `style`
a rule in report.css.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cornu.geometry.body import body_outline
from cornu.geometry.path import Floats, Samples
from cornu.geometry.pose import Pose
from cornu.pictures.style import BORDER
from cornu.vehicle import Vehicle
from cornu_hil.record.trace import Trace

MOST_POSES = 3000  # of a track or of the animation; the page interpolates between them
PLAN_STEP = 0.08  # m
SCALE_BAR_ROOM = 0.05  # of a long drive's extent, so that the bar lies beside the track
TOP_SPEED = 70.0  # m/s; a pose that moves faster has leapt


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
        corners = body_outline(self.vehicle, self.motion.x, self.motion.y, self.motion.heading)
        if self.goal:
            corners = np.concatenate([corners, body_outline(self.vehicle, *self.goal)])
        on_page = (corners[..., 0] + 1j * corners[..., 1]) * np.exp(1j * self.turn)
        extent = max(np.ptp(on_page.real), 2 * np.ptp(on_page.imag))
        border = max(BORDER * self.vehicle.length, SCALE_BAR_ROOM * extent)
        left, top = on_page.real.min() - border, -on_page.imag.max() - border
        width, height = np.ptp(on_page.real) + 2 * border, np.ptp(on_page.imag) + 2 * border
        return [round(float(value), 3) for value in (left, top, width, height)]

    @property
    def scale_bar(self) -> float:
        """A round length that suits the view."""
        return float(10 ** math.floor(math.log10(self.view_box[2] / 3)))

    @property
    def body(self) -> Shape:
        return Shape(body_outline(self.vehicle, 0.0, 0.0, 0.0)[0], closed=True)

    def animation(self) -> dict[str, Any]:
        return {name: column.round(4).tolist() for name, column in self.motion._asdict().items()}


def svg_path(shape: Shape) -> str:
    points = np.reshape(shape.points, (-1, 2)).tolist()
    outline = "L".join(f"{x:.3f} {y:.3f}" for x, y in points)
    return f"M{outline}{'Z' if shape.closed or len(points) == 1 else ''}"


def track(motion: Motion) -> list[Shape]:
    """The rear axle's line, broken where the frame itself has moved."""
    points = np.column_stack([motion.x, motion.y])
    leaps = np.hypot(*np.diff(points, axis=0).T) > 1.0 + TOP_SPEED * np.diff(motion.time)
    return [Shape(piece) for piece in np.split(points, np.flatnonzero(leaps) + 1)]


def outline_layer(name: str, vehicle: Vehicle, pose: Pose | None) -> Layer:
    return Layer(name, name, [Shape(body_outline(vehicle, *pose)[0], True)] if pose else [])


def plan_layers(trace: Trace) -> list[Layer]:
    """A plan shows from when the ECU took it up. Once replaced, only its driven part stays."""
    shapes: dict[float, list[Shape]] = {1: [], -1: []}
    planned = (sample for sample in trace.samples if sample.plan_number in trace.plans)
    spells = [list(group) for _, group in groupby(planned, lambda sample: sample.plan_number)]
    for spell, following in zip_longest(spells, spells[1:]):
        poses = trace.plans[spell[0].plan_number].sample(PLAN_STEP)
        since, until = spell[0].time, following[0].time if following else None
        for direction, points in _stretches(poses, math.inf):
            shapes[direction].append(Shape(points, since=since, until=until))
        if following:
            for direction, points in _stretches(poses, max(sample.distance for sample in spell)):
                shapes[direction].append(Shape(points, since=until))
    return [
        Layer("plan, forward", "forward", shapes[1]),
        Layer("plan, reverse", "reverse", shapes[-1]),
    ]


def _stretches(poses: Samples, as_far_as: float) -> list[tuple[float, Floats]]:
    """Direction and points of each stretch between cusps."""
    table = np.column_stack([poses.x, poses.y, poses.direction])[poses.distance <= as_far_as]
    pieces = np.split(table, np.flatnonzero(np.diff(table[:, 2])) + 1)
    return [(piece[0, 2], piece[:, :2]) for piece in pieces if len(piece) > 1]
