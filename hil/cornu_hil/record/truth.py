"""Where the simulated car really was."""

import io
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from cornu.geometry.path import Floats
from cornu.geometry.pose import Pose
from cornu_hil.clock import STEP


class Truth(NamedTuple):
    """One row every 10 ms, in the scenario's frame. The speed is negative in reverse."""

    time: Floats
    x: Floats
    y: Floats
    heading: Floats
    steer: Floats
    speed: Floats

    @classmethod
    def from_rows(cls, rows: Sequence[tuple[float, ...]], start: Pose) -> Self:
        """The rows are in the frame of the car at its start."""
        time, ahead, left, heading, steer, speed = np.array(rows).T
        position = (ahead + 1j * left) * np.exp(1j * start.heading)
        x, y = start.x + position.real, start.y + position.imag
        return cls(time, x, y, start.heading + heading, steer, speed)

    @property
    def travelled(self) -> Floats:
        """Metres since the start, in either direction."""
        return np.cumsum(abs(self.speed)) * STEP

    def travelled_since(self, time: float) -> float:
        return float(abs(self.speed[self.time > time]).sum() * STEP)

    @property
    def end(self) -> Pose:
        return Pose(float(self.x[-1]), float(self.y[-1]), float(self.heading[-1]))

    def to_csv(self) -> str:
        text = io.StringIO()
        formats = ["%.2f", "%.6f", "%.6f", "%.7f", "%.6f", "%.5f"]
        np.savetxt(
            text, np.transpose(self), formats, ",", header=",".join(self._fields), comments=""
        )
        return text.getvalue()
