"""How one car, on one day, differs from its vehicle file."""

import math
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Self


class Ground(NamedTuple):
    understeer: float  # the share of the curvature that the front tyres lose
    wheel_slip: float  # standard deviation of each wheel's slowly changing slip


GROUNDS = {"dry": Ground(0.0, 0.0), "wet": Ground(0.01, 0.004), "gravel": Ground(0.02, 0.01)}


@dataclass(frozen=True)
class Deviations:
    """Shares of the nominal value, except for the angle. The default is a car as in its file."""

    tyre_radius: float = 0.0
    tyre_mismatch: float = 0.0  # right against left
    steering_ratio: float = 0.0
    steering_zero: float = 0.0  # rad at the steering wheel
    steering_delay: float = 0.0
    drive_delay: float = 0.0
    gyro_gain: float = 0.0
    ground: str = "dry"

    @classmethod
    def draw(cls, seed: int) -> Self:
        """A car from the whole range of production tolerances, on any ground."""
        random = Random(f"{seed} deviations")

        def within(limit: float) -> float:
            return random.uniform(-limit, limit)

        return cls(
            tyre_radius=within(0.005),
            tyre_mismatch=within(0.001),
            steering_ratio=within(0.01),
            steering_zero=within(math.radians(1)),
            steering_delay=within(0.5),
            drive_delay=within(0.5),
            gyro_gain=within(0.005),
            ground=random.choices(list(GROUNDS), weights=(2, 1, 1))[0],
        )
