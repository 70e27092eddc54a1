"""Binds one message: where it is on the bus, how it is protected, and which checks apply."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations, product

from cantools.database.can import Message, Signal

from cornu.bus.binding.catalogue import at_key, multiplexing, raw_values, sibling
from cornu.bus.binding.model import DRIVE_ROLES, BoundMessage, Condition, RoleBinding
from cornu.bus.binding.protection import E2E_WRAPS, bind_checksum, bind_counter, data_id_nibble
from cornu.bus.dbc import bit_mask
from cornu.ecu import STEP_SECONDS
from cornu.frame import CLASSIC_BYTES, MAX_STANDARD_ID
from cornu.vehicle.signal_tables import MessageTable

FRAME_LENGTHS = (*range(1, 9), 12, 16, 20, 24, 32, 48, 64)
MAX_PERIOD = 10.0  # s
# Two frames in a row may be lost or bad, and jitter must not turn that into a fault.
TIMEOUT_PERIODS = 3.5
MIN_TIMEOUT = 0.06  # s
MAX_TIMEOUT = 1000.0  # s, as in the core


def bind_input_message(
    message: Message, table: MessageTable, bindings: list[RoleBinding], periods: dict[str, float]
) -> BoundMessage:
    """`periods` has the roles that give a period of their own."""
    _check_opt_outs(table)
    bound = _bind(message, table, bindings)
    expected = tuple(Condition(signal, frozenset([raw])) for signal, raw in bound.constants)
    checked = []
    for binding in bindings:
        period = periods.get(binding.role, bound.period * _page_share(message, binding))
        timeout = min(max(MIN_TIMEOUT, TIMEOUT_PERIODS * period), MAX_TIMEOUT)
        binding = replace(binding, timeout=timeout, valid_if=binding.valid_if + expected)
        checked.append(_without(table.skip, binding))
    bound = replace(bound, bindings=tuple(checked))
    needed = _bytes_needed(bound)
    if bound.checksum:
        _check_apart(product(bound.checksum.signals, _signals(replace(bound, checksum=None))))
    if "length" in table.skip:
        covered = len(bound.checksum.covered.rstrip(b"\0")) if bound.checksum else 0
        return replace(bound, min_length=max(needed, covered))
    return bound


def bind_output_message(
    message: Message, table: MessageTable, bindings: list[RoleBinding]
) -> BoundMessage:
    bound = _bind(message, table, bindings)
    if (
        len({role in DRIVE_ROLES for role in bound.roles if role != "enable"}) > 1
        and not table.always
    ):
        raise ValueError("steering and drive requests must be in separate messages, or set always")
    steps = bound.period / STEP_SECONDS
    if abs(steps - round(steps)) > 1e-6:
        raise ValueError(f"Cornu sends every 10 ms; set period to a multiple, not {bound.period:g}")
    if bound.length not in FRAME_LENGTHS:
        raise ValueError(f"no CAN frame has {bound.length} bytes; set length")
    pages = multiplexing(message, _signals(bound))
    fixed = {signal.name: raw for signal, raw in bound.constants}
    for page in pages:
        if fixed.get(page.signal.name, min(page.raws)) not in page.raws:
            raise ValueError(f"{page.signal.name} must be {min(page.raws)} for the bound signals")
    switches = [(page.signal, min(page.raws)) for page in pages if page.signal.name not in fixed]
    bound = replace(bound, constants=(*bound.constants, *switches))
    _bytes_needed(bound)
    _check_apart(combinations(_signals(bound), 2))
    return bound


def _check_apart(pairs: Iterable[tuple[Signal, Signal]]) -> None:
    for one, other in pairs:
        if bit_mask(one) & bit_mask(other):
            raise ValueError(f"{one.name} and {other.name} lie on the same bits; bind only one")


def _check_opt_outs(table: MessageTable) -> None:
    unstated = []
    for check, given in (("counter", table.counter), ("checksum", table.checksum)):
        if given and check in table.skip:
            raise ValueError(f"{check} is both given and skipped; keep one")
        if not given and check not in table.skip:
            unstated.append(check)
    if unstated:
        opt_out = ", ".join(f'"{check}"' for check in (*table.skip, *unstated))
        raise ValueError(
            f"name this message's {' and '.join(unstated)}, or opt out with skip = [{opt_out}]"
        )


def _bind(message: Message, table: MessageTable, bindings: list[RoleBinding]) -> BoundMessage:
    frame_id = message.frame_id if table.id is None else table.id
    length = table.length or message.length
    period = table.period or (message.cycle_time or 0) / 1000
    if not 0 < period <= MAX_PERIOD and "age" not in table.skip:
        raise ValueError("the DBC gives no usable cycle time; set period, in seconds")
    if not 0 < length <= max(FRAME_LENGTHS):
        raise ValueError(f"the DBC gives it {length} bytes; set length, from 1 to 64")
    if table.fd is False and length > CLASSIC_BYTES:
        raise ValueError(f"fd is false, but a frame of {length} bytes is CAN FD; set length")
    counter = checksum = None
    if table.counter:
        with at_key("counter"):
            counter = bind_counter(message, table.counter, table.checksum)
    if table.checksum:
        with at_key("checksum"):
            if table.checksum.kind in E2E_WRAPS and (not counter or counter.wrap > 16):
                raise ValueError(f"kind {table.checksum.kind} needs a counter of 4 bits")
            checksum = bind_checksum(message, table.checksum, frame_id, length)
    with at_key("constants"):
        fixed = [(sibling(message, name), value) for name, value in table.constants.items()]
        constants = [(signal, raw_values(signal, [value])[0]) for signal, value in fixed]
    return BoundMessage(
        name=message.name,
        id=frame_id,
        extended=message.is_extended_frame or frame_id > MAX_STANDARD_ID,
        bus=table.bus,
        period=period if 0.001 <= period <= MAX_PERIOD else 0.1,  # any will do, if age is skipped
        length=length,
        min_length=length,
        counter=counter,
        checksum=checksum,
        constants=(*constants, *data_id_nibble(table.checksum, counter)),
        bindings=tuple(bindings),
        always=table.always,
        fd=length <= CLASSIC_BYTES and (message.is_fd if table.fd is None else table.fd),
    )


def _page_share(message: Message, binding: RoleBinding) -> float:
    """One frame in how many carries the role, if the multiplexers take their pages in turn."""
    share = 1.0
    for page in binding.present_if:
        switched = [each for each in message.signals if each.multiplexer_signal == page.signal.name]
        share *= len({n for each in switched for n in each.multiplexer_ids or ()}) / len(page.raws)
    return share


def _without(skipped: tuple[str, ...], binding: RoleBinding) -> RoleBinding:
    unchecked = RoleBinding(binding.role, binding.signal)
    keys = {
        "age": ("timeout",),
        "invalid": ("invalid", "valid_if"),
        "plausibility": ("plausible", "max_rate"),
    }
    dropped = [key for check in skipped for key in keys.get(check, ())]
    return replace(binding, **{key: getattr(unchecked, key) for key in dropped})


def _signals(message: BoundMessage) -> list[Signal]:
    signals = [signal for signal, _ in message.constants]
    signals += message.counter.signals if message.counter else ()
    signals += message.checksum.signals if message.checksum else ()
    for binding in message.bindings:
        signals += filter(None, (binding.signal, binding.plus, binding.sign))
        signals += [each.signal for each in binding.present_if + binding.valid_if + binding.only_if]
    return signals


def _bytes_needed(message: BoundMessage) -> int:
    if not (signals := _signals(message)):
        return 0
    last = max(signals, key=bit_mask)
    needed = (bit_mask(last).bit_length() + 7) // 8
    if needed > message.length:
        raise ValueError(
            f"{last.name} needs a frame of {needed} bytes, and this has {message.length}; "
            "set length to what the car sends"
        )
    return needed
