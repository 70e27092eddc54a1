"""The people in a scenario: those around the car, and what its driver does. The ECU is told of
neither."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cornu.files.schema import Table
from cornu.geometry.pose import Pose

MAX_PEOPLE = 50
MAX_ACTIONS = 500
FASTEST = 4.0  # m/s: a run
BUTTONS = ("start", "pause", "abort")

Seconds = Annotated[float, Field(ge=0, le=3600)]
Duration = Annotated[float, Field(gt=0, le=3600)]


class Person(Table):
    """A disc of diameter `size`, that is at (`x`, `y`) at the time `at`, and gone after `until`."""

    x: Annotated[float, Field(ge=-1e11, le=1e11)]
    y: Annotated[float, Field(ge=-1e11, le=1e11)]
    size: Annotated[float, Field(ge=0.1, le=2)] = 0.5
    at: Seconds = 0.0
    until: Seconds | None = None
    velocity: tuple[float, float] = (0.0, 0.0)
    walks_for: Duration | None = None  # and then stands

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.until is not None and self.until <= self.at:
            raise ValueError(f"until {self.until:g} must be later than at {self.at:g}")
        if not (speed := math.hypot(*self.velocity)) <= FASTEST:
            raise ValueError(f"the velocity is {speed:g} m/s and the limit {FASTEST:g}; not km/h")
        return self

    def seen_from(self, pose: Pose) -> Self:
        x, y = pose.to_local((self.x, self.y))
        velocity = Pose(0.0, 0.0, pose.heading).to_local(self.velocity)
        return self.model_copy(update={"x": x, "y": y, "velocity": velocity})


class DriverAction(Table):
    """A press of a button, or a pedal or switch that is held for a `duration` or for good."""

    action: Literal[
        "start", "pause", "abort", "brake", "accelerator", "door", "belt", "let-go", "host-dies"
    ]
    at: Seconds
    duration: Duration | None = None

    @model_validator(mode="after")
    def _presses_are_short(self) -> Self:
        if self.action in BUTTONS and self.duration is not None:
            raise ValueError(f"{self.action} is a press of a button, and has no duration")
        return self

    @property
    def end(self) -> float:
        return self.at if self.action in BUTTONS else self.at + (self.duration or math.inf)

    def __str__(self) -> str:
        return self.action + (f" for {self.duration:g} s" if self.duration else "")
