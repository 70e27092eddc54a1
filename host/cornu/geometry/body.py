"""The car's body seen from above."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from cornu.geometry.path import Floats


class Outline(Protocol):
    """What it takes to draw a car: a vehicle has it, and so has the ECU's word on its body."""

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


def body_corners(body: Outline, x: ArrayLike, y: ArrayLike, heading: ArrayLike) -> Floats:
    """Shape (poses, 4, 2): front left, front right, rear right, rear left."""
    rear, front, half = -body.rear_overhang, body.length - body.rear_overhang, body.width / 2
    ahead, left = np.array([front, front, rear, rear]), np.array([half, -half, -half, half])
    x, y, heading = (np.reshape(column, (-1, 1)) for column in (x, y, heading))
    cos, sin = np.cos(heading), np.sin(heading)
    return np.stack([x + cos * ahead - sin * left, y + sin * ahead + cos * left], axis=-1)
