"""Compiles a vehicle into the core's configuration; see firmware/core/bus/README.md."""

import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence, Sized
from enum import IntEnum

from cantools.database.can import Signal

from cornu._core import ffi, lib
from cornu.bus.binding.model import (
    COMBINED_ROLES,
    DRIVE_ROLES,
    STATES,
    Algorithm,
    BoundMessage,
    Checksum,
    Condition,
    RoleBinding,
)
from cornu.bus.binding.resolve import bind
from cornu.ecu import STEP_SECONDS
from cornu.errors import InputError
from cornu.frame import MICROS_PER_SECOND
from cornu.vehicle import UltrasonicUnit, Vehicle
from cornu.vehicle.signal_tables import INPUT_ROLES, OUTPUT_ROLES

MAGIC = b"CRNU"
_HEADER = struct.Struct("<4sHH")
_CRC = struct.Struct("<I")
_CAR_KEYS = (
    "length", "width", "wheelbase", "rear_overhang",
    "max_steer", "max_steer_rate", "max_speed", "min_speed",
    "steering_ratio", "steering_zero", "steering_delay", "override_torque",
    "track", "metres_per_pulse", "tyre_mismatch",
)  # fmt: skip


class Tag(IntEnum):
    CAR = 1
    SONAR = 2
    INPUT_MESSAGE = 3
    INPUT = 4
    OUTPUT_MESSAGE = 5
    OUTPUT = 6
    DYNAMICS = 7
    SHAPE = 10
    HANDSHAKE_STEP = 8
    PULSE_COUNTER = 9
    SUPERVISION = 12
    ULTRASONICS = 13
    SONAR_PERIOD = 14


def compile_config(vehicle: Vehicle) -> bytes:
    body = b"".join(
        struct.pack("<BH", tag, len(content)) + content for tag, content in _sections(vehicle)
    )
    size = _HEADER.size + len(body) + _CRC.size
    blob = _HEADER.pack(MAGIC, lib.CORNU_CONFIG_VERSION, size) + body
    blob += _CRC.pack(zlib.crc32(blob))
    if not lib.cornu_config_load(ffi.new("cornu_config *"), blob, size):
        raise InputError(f"{vehicle.source}: a value is beyond the core's limits; check its units")
    return blob


def config_checksum(blob: bytes) -> int:
    """The identity that an ECU reports for this configuration. Padding may follow it."""
    config = ffi.new("cornu_config *")
    if not lib.cornu_config_load(config, bytes(blob), len(blob)):
        raise InputError("the configuration is damaged or too new; compile the vehicle file again")
    return int(config.checksum)


def _sections(vehicle: Vehicle) -> Iterator[tuple[Tag, bytes]]:
    binding = bind(vehicle)
    rules = [rule for each in binding.inputs for role in each.bindings for rule in _rules(role)]
    written = [role for message in binding.outputs for role in message.bindings]
    _check_room(vehicle, "input messages", binding.inputs, lib.CORNU_MAX_INPUT_MESSAGES)
    sources = [s for each in binding.inputs for s in each.bindings if s.role in COMBINED_ROLES]
    _check_room(vehicle, "signals for switches and epas_state", sources, lib.CORNU_MAX_SOURCES)
    _check_room(vehicle, "output messages", binding.outputs, lib.CORNU_MAX_OUTPUT_MESSAGES)
    _check_room(vehicle, "output signals", written, lib.CORNU_MAX_OUTPUT_SIGNALS)
    _check_room(vehicle, "runs of states and invalid values", rules, lib.CORNU_MAX_RULES)

    numbers = [getattr(vehicle, key) for key in _CAR_KEYS]
    yield Tag.CAR, struct.pack("<15f?H", *numbers, vehicle.odometry == "ekf", vehicle.first_id)
    if (dynamics := _dynamics(vehicle)) != _dynamics(Vehicle()):
        yield Tag.DYNAMICS, dynamics
    if vehicle.outline or vehicle.ground_clearance:
        yield Tag.SHAPE, _shape(vehicle)
    if any(supervision := _supervision(vehicle)):
        yield Tag.SUPERVISION, supervision
    if (celsius := vehicle.ultrasonics.assumed_temperature) != UltrasonicUnit().assumed_temperature:
        yield Tag.ULTRASONICS, struct.pack("<f", celsius)
    for sonar in vehicle.sonars:
        beam = (sonar.half_angle, sonar.min_range, sonar.max_range)
        yield Tag.SONAR, struct.pack("<6f", sonar.x, sonar.y, sonar.heading, *beam)
        if sonar.period:
            yield Tag.SONAR_PERIOD, struct.pack("<f", sonar.period)
    for message in binding.inputs:
        yield Tag.INPUT_MESSAGE, _message(message)
        for role in message.bindings:
            yield Tag.INPUT, _input(role)
            if role.likely_wrap != role.wrap or role.counts_down:
                counting = INPUT_ROLES.index(role.role), role.likely_wrap - 1, role.counts_down
                yield Tag.PULSE_COUNTER, struct.pack("<BI?", *counting)
    for step in binding.handshake:
        until = STATES["epas_state"].index(step.until)
        yield Tag.HANDSHAKE_STEP, struct.pack("<IB", _micros(step.wait), until)
    for message in _by_urgency(vehicle, binding.outputs):
        yield Tag.OUTPUT_MESSAGE, _message(message) + _sending(message) + _constants(message)
        yield from ((Tag.OUTPUT, _output(role, message.always)) for role in message.bindings)


def _dynamics(vehicle: Vehicle) -> bytes:
    numbers = vehicle.creep_speed, vehicle.drive_delay, vehicle.braking, *vehicle.tyre_sizes
    pairs = [struct.pack("<2f", *pair) for pair in vehicle.steering_map]
    return struct.pack("<7fB", *numbers, len(pairs)) + b"".join(pairs)


def _shape(vehicle: Vehicle) -> bytes:
    numbers = vehicle.ground_clearance, vehicle.tyre.length / 2, vehicle.tyre.width
    points = [struct.pack("<2f", *point) for point in vehicle.outline]
    return struct.pack("<3fB", *numbers, len(points)) + b"".join(points)


def _by_urgency(vehicle: Vehicle, requests: Sequence[BoundMessage]) -> Sequence[BoundMessage]:
    """Where a step has no room for all that are due, the core sends the first."""
    room = lib.CORNU_MAX_STEP_REQUESTS
    rate, most = sum(1 / each.period for each in requests), room / STEP_SECONDS
    if round(rate, 3) > most:
        raise InputError(
            f"{vehicle.source}: its requests come to {rate:.0f} frames a second, "
            f"and the core sends {most:.0f}; give some a longer period"
        )
    return sorted(requests, key=lambda each: each.period) if len(requests) > room else requests


def _sending(message: BoundMessage) -> bytes:
    drives = any(role in DRIVE_ROLES for role in message.roles)
    on_request = lib.CORNU_SENT_TO_DRIVE if drives else lib.CORNU_SENT_TO_STEER
    return bytes([(lib.CORNU_SENT_ALWAYS if message.always else on_request) | message.fd << 7])


def _supervision(vehicle: Vehicle) -> bytes:
    button = vehicle.start_button
    return struct.pack(
        "<4?B?",
        "brake_pedal" in vehicle.require,
        "ultrasonics" in vehicle.require,
        button.mode is not None,
        button.mode == "automatic",
        ("parallel", "perpendicular", "angled").index(button.kind),
        button.side == "left",
    )


def _check_room(vehicle: Vehicle, what: str, items: Sized, room: int) -> None:
    if len(items) > room:
        raise InputError(
            f"{vehicle.source}: it has {len(items)} {what}, and the core holds {room}; bind fewer"
        )


def _micros(seconds: float) -> int:
    return round(seconds * MICROS_PER_SECOND)


def _place(signal: Signal | None) -> tuple[int, int, bool]:
    if signal is None:
        return 0, 0, False
    return signal.start, signal.length, signal.byte_order == "big_endian"


def _field(signal: Signal | None) -> bytes:
    return struct.pack("<HB?", *_place(signal))


def _split_field(signals: tuple[Signal, ...]) -> bytes:
    return b"".join(map(_field, (*signals, None, None)[:2]))


def _signal(signal: Signal | None, factor: float) -> bytes:
    if signal is None:
        return bytes(14)
    scaling = (signal.scale * factor, signal.offset * factor)
    return _field(signal) + struct.pack("<??ff", signal.is_signed, signal.is_float, *scaling)


def _number(role: RoleBinding) -> bytes:
    signal = _signal(role.signal, role.factor) if role.is_number else _raw_signal(role.signal)
    return signal + _field(role.sign) + struct.pack("<If", role.negative, role.offset)


def _raw_signal(signal: Signal) -> bytes:
    return _field(signal) + struct.pack("<??ff", False, False, 1, 0)


def _checksum(checksum: Checksum | None, length: int) -> bytes:
    if checksum is None:
        return bytes(1)
    layout = "<3H?" if checksum.algorithm == Algorithm.CRC16 else "<3B?"
    return (
        bytes([checksum.algorithm])
        + _split_field(checksum.signals)
        + struct.pack(
            layout, checksum.initial, checksum.final_xor, checksum.polynomial, checksum.reflected
        )
        + bytes([checksum.data_id_place, *checksum.data_ids, checksum.data_id_high])
        + checksum.covered[:length]
    )


def _message(message: BoundMessage) -> bytes:
    counter, length, period = message.counter, message.min_length, _micros(message.period)
    return (
        struct.pack("<?IBBI", message.extended, message.id, message.bus, length, period)
        + _split_field(counter.signals if counter else ())
        + struct.pack("<IB", *((counter.wrap, counter.step) if counter else (0, 1)))
        + _checksum(message.checksum, length)
    )


def _constants(message: BoundMessage) -> bytes:
    data = ffi.new("uint8_t[]", message.length)
    for signal, raw in message.constants:
        lib.cornu_field_write(_place(signal), raw, data)
    return bytes(data)


def _runs(raws: Iterable[int]) -> list[tuple[int, int]]:
    """Consecutive values as (lowest, highest)."""
    values = set(raws)
    lows = sorted(raw for raw in values if raw - 1 not in values)
    highs = sorted(raw for raw in values if raw + 1 not in values)
    return list(zip(lows, highs, strict=True))


def _failing_runs(condition: Condition) -> list[tuple[int, int]]:
    runs = _runs(condition.raws)
    lows = [0, *(high + 1 for _, high in runs)]
    highs = [*(low - 1 for low, _ in runs), (1 << condition.signal.length) - 1]
    return [(low, high) for low, high in zip(lows, highs, strict=True) if low <= high]


def _rules(role: RoleBinding) -> list[bytes]:
    """In the order in which the core must try them."""
    absent, invalid = lib.CORNU_RULE_ABSENT, lib.CORNU_RULE_INVALID
    groups = [(page.signal, _failing_runs(page), absent) for page in role.present_if]
    groups += [(flag.signal, _failing_runs(flag), invalid) for flag in role.valid_if]
    groups += [(role.signal, _runs(role.invalid), invalid)]
    groups += [(role.signal, _runs(role.no_echo), lib.CORNU_RULE_NO_ECHO)]
    groups += [(flag.signal, _failing_runs(flag), 0) for flag in role.only_if]
    groups += [(role.signal, [(span.low, span.high)], span.on) for span in role.spans]
    first = -1 if role.role == "direction" else 0
    for number, state in enumerate(STATES.get(role.role, ()), first):
        groups += [(role.signal, _runs(role.states.get(state, ())), number)]
    return [
        _field(signal) + struct.pack("<IIb", low, high, outcome)
        for signal, runs, outcome in groups
        for low, high in runs
    ]


def _input(role: RoleBinding) -> bytes:
    rules = _rules(role)
    return (
        struct.pack("<BI", INPUT_ROLES.index(role.role), _micros(role.timeout))
        + _number(role)
        + _signal(role.plus, role.factor)
        + struct.pack("<IfffB", max(role.wrap - 1, 0), *role.plausible, role.max_rate, len(rules))
        + b"".join(rules)
    )


def _output(role: RoleBinding, always: bool) -> bytes:
    raws = [role.states[state][0] for state in STATES.get(role.role, ())]
    states = struct.pack("<4I", *raws, *[0] * (lib.CORNU_MAX_STATES - len(raws)))
    extras = struct.pack(f"<{len(role.steps)}I", *role.steps)
    extras += struct.pack("<I", role.idle) if always and role.role == "gear_request" else b""
    extras += struct.pack("<f", role.acceleration) if role.acceleration else b""
    return bytes([OUTPUT_ROLES.index(role.role)]) + _number(role) + states + extras
