"""Finds messages, signals and values in a vehicle's DBCs by the names that people type.

Each miss is a ValueError that offers the nearest matches.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from cantools.database.can import Message, Signal
from cantools.typechecking import ByteOrder

from cornu.bus.binding.model import Condition
from cornu.bus.dbc import Dbc
from cornu.errors import excerpt
from cornu.files.code_pages import code_page_hint
from cornu.files.schema import nearest, suggestion
from cornu.vehicle.signal_tables import Raw

MAX_COMPARED_BITS = 32  # of a signal whose raw value the core compares
_DBC_PLACE = re.compile(r"(\d{1,3})\|(\d{1,2})@([01])\+?")
Named = TypeVar("Named", Message, Signal)


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Put the file's key in front of a complaint."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from error


def _called(name: str, items: Iterable[Named]) -> list[Named]:
    """Those with exactly this name, or failing that, with it in another letter case."""
    name = name.strip()
    alike = [item for item in items if item.name.lower() == name.lower()]
    return [item for item in alike if item.name == name] or alike


class Catalogue:
    """The messages of several DBCs. Where two have one name, the first DBC's counts."""

    def __init__(self, dbcs: Sequence[Dbc]) -> None:
        self.dbcs = dbcs
        self._messages = [message for dbc in dbcs for message in dbc.database.messages]
        self._files = " or ".join(dbc.path.name for dbc in dbcs)

    def message(self, name: str) -> Message:
        """By its name, or by its id in the form 0x1A0."""
        by_id = (message for message in self._messages if _spells(name, message.frame_id))
        if found := _called(name, self._messages) or list(by_id):
            return found[0]
        remedy = _remedy(name, (message.name for message in self._messages))
        raise ValueError(f"no message {excerpt(name)} in {self._files}; {remedy}")

    def signal(self, name: str) -> tuple[Message, Signal]:
        """By Message.Signal, or by the signal's name alone if no other message has one like it."""
        message_name, _, signal_name = name.rpartition(".")
        messages = [self.message(message_name)] if message_name else self._messages
        found = [
            (each, signal) for each in messages for signal in _called(signal_name, each.signals)
        ]
        if len({message for message, _ in found}) > 1:
            choices = " or ".join(f"{each.name}.{signal.name}" for each, signal in found[:4])
            raise ValueError(f"several messages have a signal {excerpt(name)}; write {choices}")
        if found:
            return found[0]
        place = messages[0].name if message_name else self._files
        raise ValueError(
            f"no signal {excerpt(signal_name)} in {place}; {self._hint(signal_name, messages)}"
        )

    def _hint(self, name: str, first_choice: list[Message]) -> str:
        for messages in (first_choice, self._messages):
            homes = {signal.name: each.name for each in messages for signal in each.signals}
            if hint := code_page_hint(name, homes):
                return hint
            if matches := nearest(name, homes):
                return f"did you mean {' or '.join(f'{homes[m]}.{m}' for m in matches)}?"
        return _remedy(name, (signal.name for each in first_choice for signal in each.signals))


def _remedy(name: str, known: Iterable[str]) -> str:
    known = list(known)
    return code_page_hint(name, known) or suggestion(name, known)


def _spells(text: str, number: int) -> bool:
    try:
        return int(text, 0) == number
    except ValueError:
        return False


def sibling(message: Message, name: str, max_bits: int = MAX_COMPARED_BITS) -> Signal:
    """Another signal of the same message: by name, or if the DBC lacks it, as in 7|1@0+."""
    if spelt := _DBC_PLACE.fullmatch(name.strip()):
        order: ByteOrder = "little_endian" if spelt[3] == "1" else "big_endian"
        return at_most(max_bits, Signal(spelt[0], int(spelt[1]), int(spelt[2]), order))
    message_name, _, signal_name = name.rpartition(".")
    if message_name.lower() not in ("", message.name.lower()):
        raise ValueError(f"{excerpt(name)} must be a signal of the same message, {message.name}")
    found = _called(signal_name, message.signals)
    if not found:
        remedy = _remedy(signal_name, (signal.name for signal in message.signals))
        raise ValueError(f"no signal {excerpt(signal_name)} in {message.name}; {remedy}")
    return at_most(max_bits, found[0])


def at_most(max_bits: int, signal: Signal) -> Signal:
    if not 0 < signal.length <= max_bits:
        raise ValueError(
            f"{signal.name} has {signal.length} bits; here a signal may have 1 to {max_bits}"
        )
    return signal


def value_names(signal: Signal) -> dict[int, str]:
    """The signal's value table, by raw value."""
    size = 1 << signal.length
    choices = signal.choices.items() if signal.choices else ()
    return {int(raw) % size: str(name).strip() for raw, name in choices if -size // 2 <= raw < size}


def raw_values(signal: Signal, values: Iterable[Raw]) -> tuple[int, ...]:
    """A name stands for every raw value that bears it."""
    return tuple(raw for value in values for raw in _raw_values(signal, value))


def _raw_values(signal: Signal, value: Raw) -> list[int]:
    size = 1 << signal.length
    if isinstance(value, int):
        if not (-size // 2 if signal.is_signed else 0) <= value < size:
            raise ValueError(f"{value} does not fit the {signal.length} bits of {signal.name}")
        return [value % size]
    names = value_names(signal)
    if found := [raw for raw, name in names.items() if name.lower() == value.strip().lower()]:
        return found
    remedy = _remedy(value, names.values()) if names else "give its raw number, without quotes"
    raise ValueError(f"{signal.name} has no value {excerpt(value)}; {remedy}")


def multiplexing(message: Message, signals: Iterable[Signal | None]) -> tuple[Condition, ...]:
    """What the multiplexers must read for one frame to carry all of `signals`."""
    pages: dict[str, frozenset[int]] = {}
    for signal in signals:
        seen = set()
        while signal is not None and signal.multiplexer_signal and signal.name not in seen:
            seen.add(signal.name)
            name, ids = signal.multiplexer_signal, frozenset(signal.multiplexer_ids or ())
            pages[name] = pages.get(name, ids) & ids
            if not pages[name]:
                raise ValueError(
                    f"{name} never puts {signal.name} into one frame with the other signals named"
                )
            signal = sibling(message, name)
    switches = [(sibling(message, name), ids) for name, ids in pages.items()]
    return tuple(Condition(switch, frozenset(raw_values(switch, ids))) for switch, ids in switches)
