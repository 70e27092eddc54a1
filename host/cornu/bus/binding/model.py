"""A binding with every name looked up and every default filled in.

Raw values are the bits of a signal, as an unsigned number. Everything else is in SI units.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from cantools.database.can import Signal

SWITCHES = (
    "brake_pedal", "accelerator_pedal", "door_open", "belt_open", "hold_to_run", "start_button",
    "driver_override", "drive_fault",
)  # fmt: skip
# Each role's states, in the order of the core's numbers.
STATES = {
    "direction": ("reverse", "unknown", "forward"),
    "epas_state": ("off", "ready", "active", "fault"),
    "gear": ("park", "reverse", "neutral", "drive"),
    "steer_mode": ("idle", "arm", "active"),
    "steer_side": ("centre", "left", "right"),
    "gear_request": ("park", "reverse", "neutral", "drive"),
    **dict.fromkeys(("brake_request", *SWITCHES), ("off", "on")),
}
# These may be read from several signals, and take the highest state among them.
COMBINED_ROLES = ("epas_state", *SWITCHES)
# A car may lack these although its file binds them.
OPTIONAL_ROLES = ("yaw_rate", "acceleration", "slope", *SWITCHES[:6])
DRIVE_ROLES = ("speed_request", "gear_request", "brake_request")

Place = tuple[int, bool, int]  # of a message: id, extended, bus


class Algorithm(IntEnum):
    SUM = 1
    XOR = 2
    NIBBLE_SUM = 3
    NIBBLE_XOR = 4
    BIT_COUNT = 5
    CRC8 = 6


class DataIdPlace(IntEnum):
    NONE = 0
    BYTE_BEFORE = 1
    WORD_BEFORE = 2
    BYTE_AFTER = 3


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
    present_if: tuple[Condition, ...] = ()  # the multiplexers
    valid_if: tuple[Condition, ...] = ()
    only_if: tuple[Condition, ...] = ()  # or else it reads as off
    invalid: frozenset[int] = frozenset()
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

    @property
    def place(self) -> Place:
        return self.id, self.extended, self.bus

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(binding.role for binding in self.bindings))


@dataclass(frozen=True)
class Binding:
    inputs: tuple[BoundMessage, ...]
    outputs: tuple[BoundMessage, ...]
