"""Keeps what Cornu sends off the ids that the car uses."""

from collections.abc import Iterable, Iterator, Sequence

from cantools.database.can import Message

from cornu.bus.binding.model import BoundMessage, Place
from cornu.bus.dbc import Dbc, load_dbc
from cornu.vehicle.model import CORNU_DBC, OWN_FIRST_ID, OWN_ID_COUNT

FIRST_DIAGNOSTIC_ID = 0x700  # testers use the ids from here on, and few DBCs list them
Bound = dict[Message, BoundMessage]


def free_first_id(taken: Iterable[int]) -> int | None:
    """The nearest place for Cornu's own block among these standard ids, rather above than below."""
    used = set(taken)
    above = range(OWN_FIRST_ID, FIRST_DIAGNOSTIC_ID, OWN_ID_COUNT)
    for first in (*above, *range(OWN_FIRST_ID - 1, -1, -1)):
        if used.isdisjoint(range(first, first + OWN_ID_COUNT)):
            return first
    return None


def check_identifiers(first_id: int, dbcs: Sequence[Dbc], inputs: Bound, outputs: Bound) -> None:
    read = {message.place for message in inputs.values()}
    taken = {place: name for place, name in _unbound(dbcs, inputs | outputs) if place not in read}
    for message in (*inputs.values(), *outputs.values()):
        if message.place in taken:
            raise ValueError(
                f"messages.{message.name}: id {message.id:#x} clashes with {taken[message.place]}; "
                "set id to a free one"
            )
        taken[message.place] = message.name
    standard = {n: name for (n, extended, bus), name in taken.items() if not extended and bus == 0}
    block = range(first_id, first_id + OWN_ID_COUNT)
    if clashes := sorted(standard.keys() & block):
        free = free_first_id(standard)
        remedy = "no block is free" if free is None else f"set first_id = {free:#x}"
        raise ValueError(
            f"first_id: Cornu's own ids {block[0]:#x} to {block[-1]:#x} "
            f"clash with {standard[clashes[0]]} ({clashes[0]:#x}); {remedy}"
        )


def _unbound(dbcs: Sequence[Dbc], bound: Bound) -> Iterator[tuple[Place, str]]:
    """The car's other messages. A DBC describes each bus on which one of its messages is bound."""
    ours = {(each.name, each.frame_id) for each in load_dbc(CORNU_DBC).database.messages}
    for dbc in dbcs:
        used = [message for message in dbc.database.messages if message in bound]
        buses = {bound[message].bus for message in used} or {0}
        # Some DBCs describe one id twice, for two variants of a car.
        own_ids = {(message.frame_id, message.is_extended_frame) for message in used}
        for message in dbc.database.messages:
            frame_id, extended = message.frame_id, message.is_extended_frame
            if (frame_id, extended) not in own_ids and (message.name, frame_id) not in ours:
                yield from (((frame_id, extended, bus), message.name) for bus in buses)
