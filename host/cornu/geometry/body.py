"""The car's body seen from above."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from cornu.geometry.path import Floats
from cornu.geometry.pose import Point


class Outline(Protocol):
    """A car's rectangle: a vehicle has one, and so has the ECU's word on its body."""

    @property
    def length(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def rear_overhang(self) -> float: ...


class Rectangle(NamedTuple):
    """An outline that reaches `rear_overhang` behind its pose."""

    length: float
    width: float
    rear_overhang: float


class Shaped(Outline, Protocol):
    """A car with its true outline, if it has one, and its wheels."""

    @property
    def outline(self) -> tuple[Point, ...]: ...
    @property
    def wheelbase(self) -> float: ...
    @property
    def track(self) -> float: ...
    @property
    def tyre(self) -> Rectangle: ...


def body_corners(body: Outline, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """The rectangle, in shape (poses, 4, 2): front left, front right, rear right, rear left."""
    rear, front, half = -body.rear_overhang, body.length - body.rear_overhang, body.width / 2
    return _placed([(front, half), (front, -half), (rear, -half), (rear, half)], x, y, heading)


def body_outline(car: Shaped, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """The true outline, or else the rectangle, in shape (poses, corners, 2)."""
    return _placed(car.outline, x, y, heading) if car.outline else body_corners(car, x, y, heading)


def tyre_corners(
    car: Shaped, x: ArrayLike, y: ArrayLike, heading: ArrayLike, steer: ArrayLike
) -> Floats:
    """Shape (4 tyres, poses, 4, 2). The front pair turns by `steer`."""
    places = [(ahead, side * car.track / 2) for ahead in (0, car.wheelbase) for side in (1, -1)]
    hubs = _placed(places, x, y, heading).transpose(1, 2, 0)
    headings = [heading] * 2 + [np.add(heading, steer)] * 2
    return np.stack(
        [
            body_corners(car.tyre, hub[0], hub[1], way)
            for hub, way in zip(hubs, headings, strict=True)
        ]
    )


def _placed(points: ArrayLike, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    ahead, left = np.transpose(points)
    x, y, heading = (np.reshape(column, (-1, 1)) for column in (x, y, heading))
    cos, sin = np.cos(heading), np.sin(heading)
    return np.stack([x + cos * ahead - sin * left, y + sin * ahead + cos * left], axis=-1)
