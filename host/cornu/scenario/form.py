"""The tables and keys of a scenario file."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from cornu.files.schema import Angle, Table
from cornu.geometry.pose import Offset, Pose
from cornu.scenario.people import MAX_ACTIONS, MAX_PEOPLE, DriverAction, Person
from cornu.scenario.scene import (
    DEFAULT_MARGIN,
    DEFAULT_TOLERANCE,
    DEFAULT_TYRE_MARGIN,
    FORMAT_VERSION,
    HIGHEST_KERB,
    Obstacle,
    ScenarioFault,
    Search,
    Side,
    SlotKind,
    Surface,
)
from cornu.scenario.traits import Traits

MAX_CORNERS = 10_000
MAX_COORDINATE = 1e11  # m; a double still resolves 0.02 mm there
MAX_HEADING = 20.0  # rad; three turns, so that a heading typed in degrees is mostly caught

Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Size = Annotated[float, Field(gt=0, le=100)]
Height = Annotated[float, Field(ge=0, le=100)]


class PoseTable(Table):
    x: Coordinate
    y: Coordinate
    heading: Angle = 0.0

    @field_validator("heading")
    @classmethod
    def _in_radians(cls, heading: float) -> float:
        if abs(heading) > MAX_HEADING:
            raise ValueError(f"{heading:g} rad is over three turns; for degrees write heading_deg")
        return heading

    @property
    def pose(self) -> Pose:
        return Pose(self.x, self.y, self.heading)


class StartTable(PoseTable):
    steer: Angle = 0.0


class ToleranceTable(Table):
    tolerance_along: Annotated[float, Field(ge=0, le=100)] | None = None
    tolerance_across: Annotated[float, Field(ge=0, le=100)] | None = None
    tolerance_heading: Annotated[Angle, Field(ge=0, le=3.2)] | None = None

    def tolerance(self, default: Offset = DEFAULT_TOLERANCE) -> Offset:
        given = {axis: getattr(self, f"tolerance_{axis}") for axis in Offset._fields}
        return default._replace(**{axis: v for axis, v in given.items() if v is not None})


class GoalTable(PoseTable, ToleranceTable):
    pass


class SlotTable(ToleranceTable):
    """`length` and `width` are the free space along and across the parked car."""

    kind: SlotKind = "parallel"
    side: Side = "right"
    entry: Literal["reverse", "nose-in"] | None = None
    length: Size | None = None
    width: Size | None = None
    road_width: Size | None = None
    angle: Angle | None = None
    kerb_height: Height | None = None

    @model_validator(mode="after")
    def _angle_suits_kind(self) -> Self:
        if self.angle is None:
            return self
        if self.kind != "angled":
            raise ValueError(f'a {self.kind} slot has no angle; remove it or set kind = "angled"')
        if not 0.349 <= self.angle <= 1.571:
            if 20 <= self.angle <= 90:
                raise ValueError(
                    f"angle is in radians; for degrees write angle_deg = {self.angle:g}"
                )
            raise ValueError(
                f"the angle to the road is {math.degrees(self.angle):.4g}°; give one of 20° to 90°,"
                " and choose the way that the bay leans with entry"
            )
        return self


class PlanningTable(Table):
    margin: Annotated[float, Field(ge=0, le=5)] = DEFAULT_MARGIN
    standstill_steering: bool = False
    tyre_margin: Annotated[float, Field(ge=0, le=1.5)] = DEFAULT_TYRE_MARGIN
    forward_only: bool = False


class ObstacleTable(Table):
    points: tuple[tuple[Coordinate, Coordinate], ...]
    low: bool | None = None
    height: Height | None = None
    surface: Surface = "smooth"

    @field_validator("points", mode="before")
    @classmethod
    def _are_pairs(cls, points: Any) -> Any:
        if not isinstance(points, list | tuple):
            return points
        if not all(isinstance(point, list | tuple) and len(point) == 2 for point in points):
            raise ValueError("each point must be a pair, as in [[0, 0], [4, 0], [4, 2]]")
        if len(points) < 2:
            raise ValueError("give two points for a wall, or more for a polygon")
        return points

    @property
    def obstacle(self) -> Obstacle:
        low = is_kerb(self.height) if self.low is None else self.low
        return Obstacle(self.points, low, self.height, self.surface)


def is_kerb(height: float | None) -> bool:
    return height is not None and height <= HIGHEST_KERB


class ScenarioFile(Table):
    version: int = FORMAT_VERSION
    name: Annotated[str, Field(max_length=200)] | None = None
    vehicle: Any = None  # a name, a path or a table, for cornu.vehicle to judge
    start: StartTable | None = None
    goal: GoalTable | None = None
    slot: SlotTable | None = None
    search: Search | None = None
    planning: PlanningTable = PlanningTable()
    plant: Traits = Traits()
    obstacle: tuple[ObstacleTable, ...] = ()
    fault: tuple[ScenarioFault, ...] = ()
    person: Annotated[tuple[Person, ...], Field(max_length=MAX_PEOPLE)] = ()
    driver: Annotated[tuple[DriverAction, ...], Field(max_length=MAX_ACTIONS)] = ()

    @field_validator("version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(f"this Cornu reads version {FORMAT_VERSION}, not {version}; update it")
        return version

    @field_validator("obstacle", "fault", "person", "driver", mode="before")
    @classmethod
    def _one_or_many(cls, tables: Any) -> Any:
        return [tables] if isinstance(tables, dict) else tables

    @model_validator(mode="after")
    def _is_one_task(self) -> Self:
        if self.goal and (self.slot or self.search):
            other = "[slot]" if self.slot else "[search]"
            raise ValueError(f"{other} takes the place of [goal]; keep one of them")
        if not (self.goal or self.slot or self.search):
            raise ValueError("there is nowhere to park; add a [goal], a [slot] or a [search]")
        if not (self.start or self.slot):
            raise ValueError("[start] is missing; give the car's x, y and heading")
        corners = sum(len(obstacle.points) for obstacle in self.obstacle)
        if corners > MAX_CORNERS:
            raise ValueError(
                f"the obstacles have {corners:,} points and the limit is {MAX_CORNERS:,};"
                " simplify them, or leave out those far from the slot"
            )
        return self
