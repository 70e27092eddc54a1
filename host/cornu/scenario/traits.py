"""A scenario's `[plant]` table: how the simulated car and its ground fall short of the ideal."""

import math
from typing import Annotated

from pydantic import Field

from cornu.files.schema import Angle, Table

SizeError = Annotated[float, Field(ge=-0.2, le=0.2)]


class Traits(Table):
    """The ECU is told none of this. What it may know belongs in the vehicle file."""

    ratio_drop: float = Field(0.0, ge=-0.3, le=0.3)  # of the steering ratio, from centre to lock
    lock_mismatch: float = Field(0.0, ge=-0.08, le=0.08)  # the left lock against the right
    ackermann: float = Field(1.0, ge=0, le=1.5)
    twist_length: float = Field(0.0, ge=0, le=2)  # m over which the tyres take up a new angle

    slope: float = Field(0.0, ge=-0.3, le=0.3)  # rise for each metre ahead of the start
    cross_slope: float = Field(0.0, ge=-0.3, le=0.3)  # and for each to its left
    take_up: float = Field(0.0, ge=0, le=2)  # s from releasing the brake to drive torque
    creep_speed: float | None = Field(None, ge=0, le=2)  # else the vehicle file's
    dead_time: float | None = Field(None, ge=0, le=2)  # s; else what `drive_delay` leaves for it
    shift_time: float = Field(0.5, ge=0, le=5)

    stall: float = Field(0.0, ge=0, le=0.5)  # of the lock, that the EPAS cannot reach at rest
    steady_error: Angle = Field(0.0, ge=0, le=0.2)  # at the steering wheel
    inertia_torque: float = Field(0.0, ge=0, le=20)  # Nm, as the EPAS starts at its full rate

    bump: float = Field(0.0, ge=0, le=0.08)  # m high, across the way
    bump_at: float = Field(
        0.5, ge=0, le=1
    )  # share of the longest move, where the rear axle is on it
    wheel_stop: float = Field(0.0, ge=0, le=1)  # m short of the goal at which it holds the car

    tyre_errors: tuple[SizeError, SizeError, SizeError, SizeError] = (0.0, 0.0, 0.0, 0.0)
    tooth_error: float = Field(0.0, ge=0, le=0.3)  # of the spacing
    chatter: float = Field(0.0, ge=0, le=100)  # pulses a second from one wheel at rest

    temperature: float = Field(20.0, ge=-50, le=70)  # of the air, in °C
    sonar_cycle: float = Field(0.06, ge=0.06, le=0.13)  # s between the pings of one sensor
    # From its normal, within which a smooth face answers.
    face_angle: Angle = Field(math.radians(20), ge=0.01, le=math.pi / 2)
    clutter: float | None = Field(None, ge=0, le=0.5)  # share of pings that hear the ground
