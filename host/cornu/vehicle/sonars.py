"""Ultrasonic sensors: where they sit, and the set that a car has unless its file says otherwise."""

import math
from typing import Self

from pydantic import Field, model_validator

from cornu.files.schema import Angle, Table
from cornu.vehicle.signal_tables import NameOrTable, NumberInput


class Sonar(Table):
    """An ultrasonic sensor, placed from the middle of the rear axle."""

    x: float = Field(ge=-50, le=50)
    y: float = Field(ge=-50, le=50)
    heading: Angle = Field(ge=-math.tau, le=math.tau)
    half_angle: Angle = Field(0.6, gt=0.001, le=1.5)
    min_range: float = Field(0.2, ge=0, le=50)
    max_range: float = Field(2.5, gt=0, le=50)

    @model_validator(mode="after")
    def _sees_something(self) -> Self:
        if self.max_range < self.min_range + 0.001:
            raise ValueError("max_range must be greater than min_range")
        return self


class UltrasonicUnit(Table):
    """What the sensors' control unit reports besides each one's first echo."""

    cross_echoes: bool = False
    second_echoes: bool = False
    temperature: NameOrTable[NumberInput | None] = None  # of the air: the role air_temperature
    assumed_temperature: float = Field(20.0, ge=-50, le=70)  # °C for which it reckons its ranges


def usual_sonars(front: float, rear: float, width: float) -> tuple[Sonar, ...]:
    """Six to a bumper, each row from left to right; the outermost look sideways, and further."""
    sonars = []
    setback = (front - rear) / 14  # 0.3 m on the reference car
    for x, ahead in ((front, 1), (rear, -1)):
        for share, splay in (
            (0.5, 90),
            (0.42, 35),
            (0.15, 0),
            (-0.15, 0),
            (-0.42, -35),
            (-0.5, -90),
        ):
            heading = math.radians(splay if ahead > 0 else math.remainder(180 - splay, 360))
            place = {"x": x, "y": round(share * width, 4), "heading": heading}
            if abs(splay) == 90:
                place |= {"x": round(x - ahead * setback, 4), "half_angle": 0.26, "max_range": 4.5}
            sonars.append(Sonar(**place))
    return tuple(sonars)
