"""The [inputs], [outputs] and [messages] tables of a vehicle file; see docs/vehicles.md."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, StrictInt

from cornu.files.schema import Table

MAX_HANDSHAKE_STEPS = 8
MAX_SONARS = 16
SONAR_ROLES = tuple(f"sonar_{number}" for number in range(1, MAX_SONARS + 1))
Item = TypeVar("Item")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _signal_table(value: Any) -> Any:
    return {"signal": value} if isinstance(value, str | list) else value


def _kind_table(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


OneOrMore = Annotated[tuple[Item, ...], BeforeValidator(_listed), Field(max_length=64)]
NameOrTable = Annotated[Item, BeforeValidator(_signal_table)]
Raw = StrictInt | str  # a signal's raw value, or its name in the DBC's value table
Byte = Annotated[int, Field(ge=0, le=0xFF)]
Word = Annotated[int, Field(ge=0, le=0xFFFF)]
Period = Annotated[float, Field(ge=0.001, le=10)]
Check = Literal["age", "counter", "checksum", "length", "invalid", "plausibility"]
ChecksumKind = Literal[
    "sum", "xor", "nibble-sum", "nibble-xor", "bit-count", "toyota",
    "crc8", "crc16", "dataspeed", "hyundai-fd", "e2e-1", "e2e-2", "e2e-5", "e2e-11",
]  # fmt: skip


class SignalTable(Table):
    signal: str


class NumberTable(SignalTable):
    sign: str | None = None
    negative: Raw = 1
    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0


class InputTable(SignalTable):
    invalid: OneOrMore[Raw] | None = None
    valid_if: dict[str, OneOrMore[Raw]] = {}  # noqa: RUF012 (pydantic copies defaults)
    period: Period | None = None


class NumberInput(NumberTable, InputTable):
    plus: str | None = None
    range: tuple[float, float] | None = None
    max_rate: float | None = Field(None, gt=0)


class RangeInput(NumberInput):
    """Made from a `[[sonar]]` table. Its invalid values say that the sensor is blind."""

    no_echo: OneOrMore[Raw] = ()


class PulseInput(InputTable):
    wrap: int | None = Field(None, ge=4, le=2**32)
    counts_down: bool = False


class DirectionInput(InputTable):
    forward: OneOrMore[Raw] = ()
    reverse: OneOrMore[Raw] = ()
    unknown: OneOrMore[Raw] = ()


class SourceTable(InputTable):
    """One of the signals of a role that may have several."""

    only_if: dict[str, OneOrMore[Raw]] = {}  # noqa: RUF012


class SwitchInput(SourceTable):
    off: OneOrMore[Raw] = ()
    on: OneOrMore[Raw] = ()
    above: float | None = None
    below: float | None = None


class EpasInput(SourceTable):
    off: OneOrMore[Raw] = ()
    ready: OneOrMore[Raw] = ()
    active: OneOrMore[Raw] = ()
    fault: OneOrMore[Raw] = ()


class GearInput(InputTable):
    park: OneOrMore[Raw] = ()
    reverse: OneOrMore[Raw] = ()
    neutral: OneOrMore[Raw] = ()
    drive: OneOrMore[Raw] = ()


class Inputs(Table):
    """In the order of `cornu_input`."""

    pulses_fl: NameOrTable[PulseInput | None] = None
    pulses_fr: NameOrTable[PulseInput | None] = None
    pulses_rl: NameOrTable[PulseInput | None] = None
    pulses_rr: NameOrTable[PulseInput | None] = None
    pulses_axle: NameOrTable[PulseInput | None] = None
    speed_fl: NameOrTable[NumberInput | None] = None
    speed_fr: NameOrTable[NumberInput | None] = None
    speed_rl: NameOrTable[NumberInput | None] = None
    speed_rr: NameOrTable[NumberInput | None] = None
    direction: NameOrTable[DirectionInput | None] = None
    steering_angle: NameOrTable[NumberInput | None] = None
    driver_torque: NameOrTable[NumberInput | None] = None
    epas_state: OneOrMore[NameOrTable[EpasInput]] = ()
    gear: NameOrTable[GearInput | None] = None
    yaw_rate: NameOrTable[NumberInput | None] = None
    acceleration: NameOrTable[NumberInput | None] = None
    slope: NameOrTable[NumberInput | None] = None
    brake_pedal: OneOrMore[NameOrTable[SwitchInput]] = ()
    accelerator_pedal: OneOrMore[NameOrTable[SwitchInput]] = ()
    door_open: OneOrMore[NameOrTable[SwitchInput]] = ()
    belt_open: OneOrMore[NameOrTable[SwitchInput]] = ()
    hold_to_run: OneOrMore[NameOrTable[SwitchInput]] = ()
    start_button: OneOrMore[NameOrTable[SwitchInput]] = ()
    driver_override: OneOrMore[NameOrTable[SwitchInput]] = ()
    drive_fault: OneOrMore[NameOrTable[SwitchInput]] = ()
    drive_override: OneOrMore[NameOrTable[SwitchInput]] = ()
    drive_disabled: OneOrMore[NameOrTable[SwitchInput]] = ()

    def tables(self) -> Iterator[tuple[str, InputTable]]:
        """Each role that is bound, once for each of its signals."""
        for role, given in self:
            for table in given if isinstance(given, tuple) else filter(None, [given]):
                yield role, table


class SteerModeOutput(SignalTable):
    idle: Raw | None = None
    arm: Raw | None = None
    active: Raw | None = None


class SteerSideOutput(SignalTable):
    centre: Raw | None = None
    left: Raw | None = None
    right: Raw | None = None


class GearOutput(SignalTable):
    park: Raw | None = None
    reverse: Raw | None = None
    neutral: Raw | None = None
    drive: Raw | None = None
    idle: Raw = 0


class SwitchOutput(SignalTable):
    off: Raw = 0
    on: Raw = 1


class AcceleratorOutput(NumberTable):
    acceleration: float = Field(4.0, ge=0.1, le=30)


class HandshakeStep(Table):
    send: dict[str, Raw] = {}  # noqa: RUF012
    wait: float = Field(0.0, ge=0, le=2)
    until: Literal["ready", "active"] | None = None


class Outputs(Table):
    """In the order of `cornu_output`. A role may be written to several signals."""

    steer_mode: OneOrMore[NameOrTable[SteerModeOutput]] = ()
    steer_request: OneOrMore[NameOrTable[NumberTable]] = ()
    steer_side: OneOrMore[NameOrTable[SteerSideOutput]] = ()
    speed_request: OneOrMore[NameOrTable[NumberTable]] = ()
    gear_request: OneOrMore[NameOrTable[GearOutput]] = ()
    brake_request: OneOrMore[NameOrTable[SwitchOutput]] = ()
    accelerator_request: OneOrMore[NameOrTable[AcceleratorOutput]] = ()
    brake_pedal_request: OneOrMore[NameOrTable[NumberTable]] = ()
    drive_enable: OneOrMore[NameOrTable[SwitchOutput]] = ()
    enable: OneOrMore[NameOrTable[SwitchOutput]] = ()

    handshake: tuple[HandshakeStep, ...] = Field((), max_length=MAX_HANDSHAKE_STEPS)

    def tables(self) -> Iterator[tuple[str, SignalTable]]:
        """Each role that is bound, once for each of its signals."""
        for role in OUTPUT_ROLES:
            yield from ((role, table) for table in getattr(self, role))


INPUT_ROLES = (*Inputs.model_fields, "air_temperature", *SONAR_ROLES)
OUTPUT_ROLES = tuple(key for key in Outputs.model_fields if key != "handshake")


class CounterTable(Table):
    signal: OneOrMore[str]
    wrap: int | None = Field(None, ge=2, le=2**16)
    step: int = Field(1, ge=1, le=0xFF)


class ChecksumTable(Table):
    kind: ChecksumKind
    signal: OneOrMore[str] = ()
    byte: int | None = Field(None, ge=0, le=63)
    bytes: tuple[int, int] | None = None
    over: OneOrMore[str] = ()
    initial: Word = 0
    final_xor: Word = 0
    polynomial: Word | None = None
    reflected: bool = False
    covers_id: bool = False
    data_id: int | None = Field(None, ge=0, le=0xFFFF)
    data_id_mode: Literal["both", "alternating", "low", "nibble"] = "both"
    data_ids: tuple[Byte, ...] | None = None


class MessageTable(Table):
    id: int | None = Field(default=None, ge=0, lt=2**29)
    bus: int = Field(default=0, ge=0, le=1)
    period: Period | None = None
    length: int | None = Field(default=None, ge=1, le=64)
    counter: NameOrTable[CounterTable | None] = None
    checksum: Annotated[ChecksumTable | None, BeforeValidator(_kind_table)] = None
    constants: dict[str, Raw] = {}  # noqa: RUF012
    skip: OneOrMore[Check] = ()
    always: bool = False
    fd: bool | None = None
