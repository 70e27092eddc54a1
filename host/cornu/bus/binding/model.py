"""A binding with every name looked up and every default filled in.

Raw values are the bits of a signal, as an unsigned number. Everything else is in SI units.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from cantools.database.can import Signal

SWITCHES = (
    "brake_pedal", "accelerator_pedal", "door_open", "belt_open", "hold_to_run", "start_button",
    "driver_override", "drive_fault", "drive_override", "drive_disabled",
)  # fmt: skip
SWITCH_REQUESTS = ("brake_request", "drive_enable", "enable")
# Each role's states, in the order of the core's numbers.
STATES = {
    "direction": ("reverse", "unknown", "forward"),
    "epas_state": ("off", "ready", "active", "fault"),
    "gear": ("park", "reverse", "neutral", "drive"),
    "steer_mode": ("idle", "arm", "active"),
    "steer_side": ("centre", "left", "right"),
    "gear_request": ("park", "reverse", "neutral", "drive"),
    **dict.fromkeys((*SWITCH_REQUESTS, *SWITCHES), ("off", "on")),
}
# These may be read from several signals, and take the highest state among them.
COMBINED_ROLES = ("epas_state", *SWITCHES)
# A car may lack these although its file binds them.
OPTIONAL_ROLES = ("yaw_rate", "acceleration", "slope", *SWITCHES[:6], "air_temperature")
STEER_ROLES = ("steer_mode", "steer_request", "steer_side")
PEDAL_ROLES = ("accelerator_request", "brake_pedal_request")
DRIVE_ROLES = ("speed_request", "gear_request", "brake_request", *PEDAL_ROLES, "drive_enable")

Place = tuple[int, bool, int]  # of a message: id, extended, bus


class Algorithm(IntEnum):
    SUM = 1
    XOR = 2
    NIBBLE_SUM = 3
    NIBBLE_XOR = 4
    BIT_COUNT = 5
    CRC8 = 6
    CRC16 = 7


class DataIdPlace(IntEnum):
    NONE = 0
    BYTE_BEFORE = 1
    WORD_BEFORE = 2
    BYTE_AFTER = 3
    WORD_AFTER = 4


@dataclass(frozen=True)
class Counter:
    signals: tuple[Signal, ...]  # low bits first
    wrap: int
    step: int = 1


@dataclass(frozen=True)
class Checksum:
    signals: tuple[Signal, ...]  # low bits first
    algorithm: Algorithm
    covered: bytes  # a mask over the frame; a byte with no bit in it is passed over
    initial: int = 0
    final_xor: int = 0
    polynomial: int = 0
    reflected: bool = False
    data_id_place: DataIdPlace = DataIdPlace.NONE
    data_ids: bytes = bytes(16)  # by the counter
    data_id_high: int = 0


@dataclass(frozen=True)
class Condition:
    """Holds when the signal has one of the raw values."""

    signal: Signal
    raws: frozenset[int]


class Span(NamedTuple):
    """Raw values from `low` to `high`, at which a switch is on, or off."""

    low: int
    high: int
    on: bool


@dataclass(frozen=True)
class RoleBinding:
    """A number is (signal + plus) * factor, negated if `sign` reads `negative`, plus `offset`."""

    role: str
    signal: Signal
    plus: Signal | None = None
    sign: Signal | None = None
    negative: int = 1
    factor: float = 1.0
    offset: float = 0.0
    states: dict[str, tuple[int, ...]] = field(default_factory=dict)
    spans: tuple[Span, ...] = ()  # of a switch; the first that fits decides
    wrap: int = 0  # of a pulse counter
    likely_wrap: int = 0  # by the DBC's range, which may be wrong
    counts_down: bool = False
    idle: int = 0  # what a gear request sends while the ECU does not drive
    steps: tuple[int, ...] = ()  # what a steering mode sends in each step of the handshake
    acceleration: float = 0.0  # that an accelerator request gives at 1
    present_if: tuple[Condition, ...] = ()  # the multiplexers
    valid_if: tuple[Condition, ...] = ()
    only_if: tuple[Condition, ...] = ()  # or else it reads as off
    invalid: frozenset[int] = frozenset()
    no_echo: tuple[int, ...] = ()  # of a sonar
    plausible: tuple[float, float] = (-1e6, 1e6)
    max_rate: float = 0.0  # zero: any
    timeout: float = 0.0  # zero: never

    @property
    def is_number(self) -> bool:
        return not (self.states or self.spans or self.wrap)


@dataclass(frozen=True, eq=False)
class BoundMessage:
    name: str
    id: int
    extended: bool
    bus: int
    period: float
    length: int  # as sent
    min_length: int  # as accepted
    counter: Counter | None
    checksum: Checksum | None
    constants: tuple[tuple[Signal, int], ...]
    bindings: tuple[RoleBinding, ...]
    always: bool = False  # a request that is sent outside a manoeuvre too
    fd: bool = False  # CAN FD, though short enough for classic CAN

    @property
    def place(self) -> Place:
        return self.id, self.extended, self.bus

    @cached_property
    def roles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(binding.role for binding in self.bindings))


class Step(NamedTuple):
    """Of a handshake. It lasts until both its time is up and the EPAS has answered."""

    wait: float
    until: str = "off"


@dataclass(frozen=True)
class Binding:
    inputs: tuple[BoundMessage, ...]
    outputs: tuple[BoundMessage, ...]
    handshake: tuple[Step, ...] = ()  # none: arm until ready

    @property
    def roles(self) -> set[str]:
        return {role for message in self.inputs + self.outputs for role in message.roles}

    @property
    def fd_places(self) -> set[Place]:
        return {message.place for message in self.inputs + self.outputs if message.fd}
