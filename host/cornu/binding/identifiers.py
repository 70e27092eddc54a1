"""Keeps what Cornu sends off the ids that the car uses."""

from collections.abc import Iterable, Sequence

from cantools.database.can import Message

from cornu.binding.model import BoundMessage, Place
from cornu.dbc import Dbc, load_dbc
from cornu.vehicle import CORNU_DBC, OWN_FIRST_ID, OWN_ID_COUNT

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
    bound = inputs | outputs
    taken = _unbound_messages(dbcs, bound)
    for message in inputs.values():
        taken.pop(message.place, None)
    for definition, message in bound.items():
        other = taken.get(message.place)
        is_twin = other is not None and other not in bound and message.id == definition.frame_id
        if other is not None and not (is_twin and _same_file(dbcs, other, definition)):
            raise ValueError(
                f"messages.{message.name}: id {message.id:#x} clashes with {other.name}; "
                "set id to a free one"
            )
        taken[message.place] = definition
    standard = {n: each for (n, extended, bus), each in taken.items() if not extended and bus == 0}
    for number in range(first_id, first_id + OWN_ID_COUNT):
        if number in standard:
            free = free_first_id(standard)
            remedy = "no block is free" if free is None else f"set first_id = {free:#x}"
            raise ValueError(
                f"first_id: Cornu's own ids {first_id:#x} to {first_id + OWN_ID_COUNT - 1:#x} "
                f"clash with {standard[number].name} ({number:#x}); {remedy}"
            )


def _same_file(dbcs: Sequence[Dbc], one: Message, other: Message) -> bool:
    """Some DBCs describe one id twice, for two variants of a car."""
    return any({one, other} <= set(dbc.database.messages) for dbc in dbcs)


def _unbound_messages(dbcs: Sequence[Dbc], bound: Bound) -> dict[Place, Message]:
    """A DBC is taken to describe each bus on which one of its messages is bound.

    Of Cornu's own DBC, only the bound messages are on the bus.
    """
    ours = {(each.name, each.frame_id) for each in load_dbc(CORNU_DBC).database.messages}
    taken = {}
    for dbc in dbcs:
        messages = dbc.database.messages
        buses = {bound[message].bus for message in messages if message in bound} or {0}
        for message in messages:
            if message not in bound and (message.name, message.frame_id) not in ours:
                for bus in buses:
                    taken[message.frame_id, message.is_extended_frame, bus] = message
    return taken
