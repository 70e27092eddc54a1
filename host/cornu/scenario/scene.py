"""A scenario as the rest of Cornu sees it, whichever form it was written in."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import Field, model_validator

from cornu.files.schema import Table
from cornu.geometry.pose import Offset, Point, Pose
from cornu.scenario.people import DriverAction, Person
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle

FORMAT_VERSION = 1
DEFAULT_MARGIN = 0.12  # m
DEFAULT_TYRE_MARGIN = 0.05  # m
HIGHEST_KERB = 0.25  # m; to an ultrasonic sensor, anything higher is as good as a wall
DEFAULT_TOLERANCE = Offset(along=0.01, across=0.01, heading=0.004)
TOP_SEARCH_SPEED = 2.78  # m/s: 10 km/h, to which the ECU steers
TOP_DRIVER_SPEED = 8.34  # m/s: 30 km/h, to which it listens
REACH = 200.0  # m from the start: the bus carries no more, and a float still resolves 0.02 mm

Side = Literal["right", "left"]
SlotKind = Literal["parallel", "perpendicular", "angled"]
Surface = Literal["smooth", "car", "rough", "hedge"]


@dataclass(frozen=True)
class Obstacle:
    """A simple polygon in either winding, or a wall of two points.

    A `low` one echoes as a kerb does. Without a `height`, no car passes over it. The `surface`
    changes only its echoes: a `car` is smooth but has wheels.
    """

    points: tuple[Point, ...]
    low: bool = False
    height: float | None = None
    surface: Surface = "smooth"

    @property
    def corners(self) -> tuple[Point, ...]:
        """The points without repeats. A post has only one."""
        corners = tuple(point for point, _ in groupby(self.points))
        return corners[:-1] if len(corners) > 1 and corners[0] == corners[-1] else corners


class Search(Table):
    """The ECU is told nothing of the obstacles, and looks for this sort of slot."""

    side: Side = "right"
    kind: SlotKind = "parallel"
    speed: Annotated[float, Field(ge=0.2, le=TOP_DRIVER_SPEED)] = 1.8  # m/s
    leave: bool = False  # the car stands in such a slot, and is to leave it
    driver_steers: bool = False  # past the row, while the ECU only listens

    @model_validator(mode="after")
    def _is_slow_enough(self) -> Self:
        if self.speed > TOP_SEARCH_SPEED and not self.driver_steers:
            raise ValueError(
                f"speed is at most {TOP_SEARCH_SPEED} m/s, unless driver_steers = true"
            )
        if self.leave and self.driver_steers:
            raise ValueError("driver_steers is for finding a slot, so it cannot go with leave")
        return self


class ScenarioFault(Table):
    """A fault for the bench to inject. The bench knows the names and the reactions."""

    name: str
    at: Annotated[float, Field(ge=0)]
    duration: Annotated[float, Field(gt=0)] | None = None
    expect: str | None = None


@dataclass(frozen=True)
class Scenario:
    """One parking task. It has a `goal` or a `search`. Vary it with `dataclasses.replace`."""

    name: str
    vehicle: Vehicle
    start: Pose
    goal: Pose | None
    obstacles: tuple[Obstacle, ...] = ()
    tolerance: Offset = DEFAULT_TOLERANCE
    margin: float = DEFAULT_MARGIN
    standstill_steering: bool = False
    search: Search | None = None
    faults: tuple[ScenarioFault, ...] = ()
    traits: Traits = field(default_factory=Traits)
    start_steer: float = 0.0  # rad at the road wheels
    tyre_margin: float = DEFAULT_TYRE_MARGIN
    forward_only: bool = False
    people: tuple[Person, ...] = ()
    actions: tuple[DriverAction, ...] = ()

    @property
    def start_curvature(self) -> float:
        return math.tan(self.start_steer) / self.vehicle.wheelbase

    def passes_over(self, obstacle: Obstacle) -> bool:
        """Whether the body clears an obstacle, so that only the tyres must avoid it."""
        return obstacle.height is not None and obstacle.height <= self.vehicle.ground_clearance

    def local(self) -> "Scenario":
        """The same scene in the frame of the car at its start, which is the ECU's frame."""
        return replace(
            self,
            start=Pose(),
            people=tuple(person.seen_from(self.start) for person in self.people),
            goal=self.goal and self.start.relative(self.goal),
            obstacles=tuple(
                replace(obstacle, points=tuple(map(self.start.to_local, obstacle.points)))
                for obstacle in self.obstacles
            ),
        )

    def to_toml(self) -> str:
        """The explicit form, which loads back as the same scenario."""
        head: dict[str, Any] = {
            "version": FORMAT_VERSION,
            "name": self.name,
            "vehicle": self.vehicle.to_table(),
            "start": _floats(self.start._asdict()),
        }
        if self.goal:
            tolerances = {f"tolerance_{axis}": v for axis, v in self.tolerance._asdict().items()}
            head["goal"] = _floats(self.goal._asdict() | tolerances)
        if self.search:
            head["search"] = self.search.model_dump(
                exclude=None if self.search.leave else {"leave"}
            )
        head["planning"] = {"margin": self.margin, "standstill_steering": self.standstill_steering}
        if traits := self.traits.model_dump(exclude_defaults=True):
            head["plant"] = traits
        if self.start_steer:
            head["start"]["steer"] = self.start_steer
        if self.tyre_margin != DEFAULT_TYRE_MARGIN:
            head["planning"]["tyre_margin"] = self.tyre_margin
        if self.forward_only:
            head["planning"]["forward_only"] = True
        lists = {"fault": self.faults, "person": self.people, "driver": self.actions}
        tables = [
            f"[[{name}]]\n" + tomli_w.dumps(each.model_dump(exclude_none=True))
            for name, listed in lists.items()
            for each in listed
        ]
        return "\n".join([tomli_w.dumps(head), *map(_obstacle_toml, self.obstacles), *tables])


def _floats(table: dict[str, Any]) -> dict[str, float]:
    return {key: float(value) for key, value in table.items()}


def _obstacle_toml(obstacle: Obstacle) -> str:
    """Written here because tomli_w would give every coordinate a line of its own."""
    points = [[float(x), float(y)] for x, y in obstacle.points]
    keys: dict[str, Any] = {"low": True} if obstacle.low else {}
    if obstacle.height is not None:
        keys = {"low": obstacle.low, "height": float(obstacle.height)}
    if obstacle.surface != "smooth":
        keys["surface"] = obstacle.surface
    return f"[[obstacle]]\npoints = {points}\n" + tomli_w.dumps(keys)
