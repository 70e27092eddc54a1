"""The vehicle file: a car's body, its calibration, and the binding of its bus."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, PrivateAttr, field_validator, model_validator

from cornu.errors import excerpt
from cornu.files.resources import DBC_DIR
from cornu.files.schema import Angle, Table, fold_keys
from cornu.files.text import read_toml
from cornu.geometry.body import Rectangle
from cornu.vehicle.outline import Polygon, check_holds_axles, sizes_of
from cornu.vehicle.signal_tables import (
    MAX_SONARS,
    SONAR_ROLES,
    Inputs,
    InputTable,
    MessageTable,
    OneOrMore,
    Outputs,
)
from cornu.vehicle.sonars import Sonar, UltrasonicUnit, check_signals, usual_sonars
from cornu.vehicle.start_button import StartButton
from cornu.vehicle.steering_map import Pair, completed, look_up

FILE_VERSION = 1
# More than these is no car, and is likely to be degrees.
MOST_RADIANS = {"max_steer": 1.5, "max_steer_rate": 12.0, "steering_zero": 3.2}
MAX_NAME_LENGTH = 200
CORNU_DBC = DBC_DIR / "cornu.dbc"
OWN_FIRST_ID = 0x600  # where cornu.dbc lists Cornu's own messages
OWN_ID_COUNT = 0x20
TRACK_PER_WIDTH = 1.55 / 1.8  # as on the reference car
RADIUS_PER_WHEELBASE = 0.124
TYRE_PER_WIDTH = 0.2 / 1.8
# Written only where they are set, so that a car without them keeps its file and its checksum.
LATER_KEYS = (
    "require",
    "start_button",
    "creep_speed",
    "drive_delay",
    "braking",
    "tyre_sizes",
    "steering_map",
    "outline",
    "ground_clearance",
)
BINDING_KEYS = ("dbc", "inputs", "outputs", "messages")

TyreSize = Annotated[float, Field(ge=0.8, le=1.25)]


@cache
def _reference_binding() -> dict[str, Any]:
    table = read_toml(DBC_DIR / "reference.toml")
    return {key: table[key] for key in BINDING_KEYS}


class Vehicle(Table):
    """A car. What is left out is as on the reference car, which `Vehicle()` is."""

    model_config = ConfigDict(populate_by_name=True)

    version: int = FILE_VERSION
    name: str = Field("reference", max_length=MAX_NAME_LENGTH)

    length: float = Field(4.2, ge=0.05, le=30)
    width: float = Field(1.8, ge=0.02, le=5)
    wheelbase: float = Field(2.58, ge=0.02, le=20)
    rear_overhang: float = Field(0.74, ge=0, le=20)
    outline: Polygon = ()
    ground_clearance: float = Field(0.0, ge=0, le=2)
    tyre_width: float | None = Field(None, ge=0.002, le=2)
    max_steer: Angle = Field(0.64, ge=0.01, le=MOST_RADIANS["max_steer"])
    max_steer_rate: Angle = Field(0.43, ge=0.01, le=MOST_RADIANS["max_steer_rate"])
    max_speed: float = Field(0.833, ge=0.01, le=15)
    min_speed: float = Field(0.2, ge=0, le=15)

    steering_ratio: float = Field(15.0, ge=0.5, le=100)
    steering_zero: Angle = Field(
        0.0, ge=-MOST_RADIANS["steering_zero"], le=MOST_RADIANS["steering_zero"]
    )
    steering_map: tuple[tuple[Angle, Angle], ...] = ()
    steering_delay: float = Field(0.14, ge=0, le=2)
    override_torque: float = Field(2.5, ge=0.01, le=50)
    track: float = Field(1.55, ge=0.01, le=5)
    metres_per_pulse: float = Field(0.021, ge=1e-5, le=1)
    tyre_mismatch: float = Field(0.0, ge=-0.2, le=0.2)
    tyre_sizes: tuple[TyreSize, TyreSize, TyreSize, TyreSize] = (1.0, 1.0, 1.0, 1.0)
    wheel_radius: float | None = Field(None, ge=0.01, le=2)
    creep_speed: float = Field(0.0, ge=0, le=2)
    drive_delay: float = Field(0.25, ge=0.01, le=1.25)
    braking: float = Field(3.0, ge=0.3, le=12)
    odometry: Literal["plain", "ekf"] = "ekf"
    sonars: tuple[Sonar, ...] = Field((), validation_alias="sonar", max_length=MAX_SONARS)
    ultrasonics: UltrasonicUnit = UltrasonicUnit()
    require: OneOrMore[Literal["brake_pedal", "ultrasonics"]] = ()
    start_button: StartButton = StartButton()

    first_id: int = Field(OWN_FIRST_ID, ge=0, le=0x800 - OWN_ID_COUNT)
    dbc: OneOrMore[str] = ()
    dbc_dir: OneOrMore[Path] = ()
    inputs: Inputs = Inputs()
    outputs: Outputs = Outputs()
    messages: dict[str, MessageTable] = Field({}, max_length=64)

    _source: str = PrivateAttr("")

    @model_validator(mode="before")
    @classmethod
    def _inherit_binding(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        table = fold_keys(table)
        if table.get("version", FILE_VERSION) != FILE_VERSION:
            raise ValueError(
                f"version {excerpt(str(table['version']))} is unknown; "
                f"this release of Cornu reads version {FILE_VERSION}"
            )
        for key, most in MOST_RADIANS.items():
            if isinstance(typed := table.get(key), int | float) and most < abs(typed) < 50 * most:
                raise ValueError(f"{key} is in radians; for degrees write {key}_deg = {typed:g}")
        return table if "dbc" in table else _over_reference(table)

    @field_validator("steering_map")
    @classmethod
    def _is_a_map(cls, pairs: tuple[Pair, ...]) -> tuple[Pair, ...]:
        return pairs and completed(pairs)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.outline:
            check_holds_axles(self.outline, self.wheelbase)
            for key, size in sizes_of(self.outline).items():
                if key not in self.model_fields_set:
                    object.__setattr__(self, key, size)
        front = self.length - self.rear_overhang
        if self.wheelbase > front + 1e-9:
            raise ValueError(
                f"wheelbase {self.wheelbase:g} and rear_overhang {self.rear_overhang:g} "
                f"do not fit into length {self.length:g}; give all three, in metres"
            )
        if self.min_speed > self.max_speed:
            raise ValueError(f"min_speed {self.min_speed:g} exceeds max_speed {self.max_speed:g}")
        if self.creep_speed > self.max_speed:
            raise ValueError(
                f"creep_speed {self.creep_speed:g} exceeds max_speed {self.max_speed:g};"
                " both are in m/s"
            )
        if not all(name.isprintable() and Path(name).name.strip(" .") for name in self.dbc):
            raise ValueError("dbc must be the name of a file, or a list of them")
        check_signals(self.sonars, self.ultrasonics)
        by_size = {
            "track": round(self.width * TRACK_PER_WIDTH, 4),
            "sonars": usual_sonars(front, -self.rear_overhang, self.width),
        }
        for key in by_size.keys() - self.model_fields_set:
            object.__setattr__(self, key, by_size[key])
        return self

    @property
    def source(self) -> str:
        """Where the vehicle came from, to begin a complaint with."""
        return self._source or f"vehicle {self.name}"

    @property
    def tyre(self) -> Rectangle:
        """A tyre seen from above, about its hub. What the file leaves out suits the car's size."""
        radius = self.wheel_radius or RADIUS_PER_WHEELBASE * self.wheelbase
        return Rectangle(2 * radius, self.tyre_width or TYRE_PER_WIDTH * self.width, radius)

    def input_tables(self) -> Iterator[tuple[str, str, InputTable]]:
        """Each signal that is read, with its key in the file and its role."""
        for role, table in self.inputs.tables():
            yield f"inputs.{role}", role, table
        if self.ultrasonics.temperature:
            yield "ultrasonics.temperature", "air_temperature", self.ultrasonics.temperature
        for number, (role, sonar) in enumerate(zip(SONAR_ROLES, self.sonars, strict=False), 1):
            if bound := sonar.input_table:
                yield f"sonar {number}", role, bound

    def road_angle(self, wheel_angle: float) -> float:
        """The road wheels' angle for the steering wheel's, both counted from straight ahead."""
        if self.steering_map:
            return look_up(self.steering_map, wheel_angle, 0)
        return wheel_angle / self.steering_ratio

    def wheel_angle(self, road_angle: float) -> float:
        """The steering wheel's angle for the road wheels'."""
        if self.steering_map:
            return look_up(self.steering_map, road_angle, 1)
        return road_angle * self.steering_ratio

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vehicle) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash((self.name, self.length, self.wheelbase, self.dbc))

    def to_table(self) -> dict[str, Any]:
        """The keys of a vehicle file that gives this vehicle, wherever the file is put."""
        nested = {*BINDING_KEYS, "dbc_dir", "sonars", "ultrasonics"}
        table = self.model_dump(mode="json", exclude=nested, exclude_none=True)
        for key in LATER_KEYS:
            if getattr(self, key) == Vehicle.model_fields[key].default:
                del table[key]
        plain = Vehicle(**table)
        if self.sonars != plain.sonars:
            table["sonar"] = [sonar.to_table() for sonar in self.sonars]
        if unit := self.ultrasonics.model_dump(mode="json", exclude_defaults=True):
            table["ultrasonics"] = unit
        if any(getattr(self, key) != getattr(plain, key) for key in (*BINDING_KEYS, "dbc_dir")):
            table["dbc"] = list(self.dbc)
            table |= self.model_dump(
                mode="json", include={*BINDING_KEYS, "dbc_dir"}, exclude_defaults=True
            )
        return table


def _over_reference(table: dict[str, Any]) -> dict[str, Any]:
    """Fill in the reference binding. A message's own keys go over the reference car's."""
    reference = _reference_binding()
    given = table.get("messages", {})
    if not isinstance(given, Mapping):
        return reference | table
    messages = dict(reference["messages"])
    spellings = {name.lower(): name for name in messages}
    for name, keys in given.items():
        known = spellings.setdefault(name.lower(), name)
        is_table = isinstance(keys, Mapping)
        messages[known] = messages.get(known, {}) | fold_keys(keys) if is_table else keys
    return reference | table | {"messages": messages}
