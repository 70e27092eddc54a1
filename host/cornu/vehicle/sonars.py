"""Ultrasonic sensors: where they sit, and the set that a car has unless its file says otherwise."""

import math
from typing import Any, Self

from pydantic import Field, model_validator

from cornu.files.schema import Angle, Table
from cornu.vehicle.signal_tables import NameOrTable, NumberInput, OneOrMore, RangeInput, Raw

SLOWEST_PINGS = 0.25  # s apart: from a slower sensor, three echoes come too late to stop
SIGNAL_KEYS = "signal", "unit", "scale", "offset", "period", "no_echo", "blind", "valid_if"


class Sonar(Table):
    """An ultrasonic sensor, placed from the middle of the rear axle.

    Its range comes in the `signal` of a DBC, or without one in SonarRanges.
    """

    x: float = Field(ge=-50, le=50)
    y: float = Field(ge=-50, le=50)
    heading: Angle = Field(ge=-math.tau, le=math.tau)
    half_angle: Angle = Field(0.6, gt=0.001, le=1.5)
    min_range: float = Field(0.2, ge=0, le=50)
    max_range: float = Field(2.5, gt=0, le=50)

    signal: str | None = None
    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    period: float | None = Field(None, ge=0.01, le=SLOWEST_PINGS)  # s between pings
    no_echo: OneOrMore[Raw] = ()
    blind: OneOrMore[Raw] | None = None
    valid_if: dict[str, OneOrMore[Raw]] = {}  # noqa: RUF012 (pydantic copies defaults)

    @model_validator(mode="after")
    def _sees_something(self) -> Self:
        if self.max_range < self.min_range + 0.001:
            raise ValueError("max_range must be greater than min_range")
        if self.signal is None and (keys := self._signal_keys()):
            raise ValueError(f"{next(iter(keys))} describes a signal; give signal too")
        return self

    def _signal_keys(self) -> dict[str, Any]:
        return self.model_dump(include=set(SIGNAL_KEYS), exclude_defaults=True)

    @property
    def input_table(self) -> RangeInput | None:
        keys = self._signal_keys()
        keys.pop("period", None)  # that of the pings; the signal is timed by its message
        return RangeInput(invalid=keys.pop("blind", None), **keys) if keys else None

    def to_table(self) -> dict[str, Any]:
        return self.model_dump(exclude=set(SIGNAL_KEYS)) | self._signal_keys()

    def __hash__(self) -> int:
        return hash((self.x, self.y, self.heading))


class UltrasonicUnit(Table):
    """What the sensors' control unit reports besides each one's first echo."""

    cross_echoes: bool = False
    second_echoes: bool = False
    temperature: NameOrTable[NumberInput | None] = None  # of the air: the role air_temperature
    assumed_temperature: float = Field(20.0, ge=-50, le=70)  # °C for which it reckons its ranges


def check_signals(sonars: tuple[Sonar, ...], unit: UltrasonicUnit) -> None:
    """The ranges come either all in the car's own signals, or all in SonarRanges."""
    bound = [sonar.signal is not None for sonar in sonars]
    if any(bound) and not all(bound):
        raise ValueError(f"sonar {bound.index(False) + 1} has no signal; give all one, or none")
    if any(bound) and (unit.cross_echoes or unit.second_echoes):
        raise ValueError(
            "ultrasonics: cross and second echoes come only with SonarRanges;"
            " leave them out, or the sonars' signals"
        )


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
