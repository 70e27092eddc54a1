"""Write the draft: a vehicle file that loads as it is, with each guess marked REVIEW."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cantools.database.can import Message, Signal

from cornu.bus.binding.identifiers import free_first_id
from cornu.bus.binding.units import si_factor
from cornu.bus.dbc import Dbc, bit_mask
from cornu.drafting.behaviour import judge
from cornu.drafting.candidates import Candidate, Ranking, rank_candidates
from cornu.drafting.protection import find_checksum, find_counter, suspects
from cornu.drafting.traffic import Traffic, survey
from cornu.errors import InputError
from cornu.vehicle import Vehicle, built_in_vehicles, load_vehicle
from cornu.vehicle.model import CORNU_DBC, OWN_FIRST_ID

ALTERNATIVES = 2
USUAL_PERIOD = 0.02  # s
USUAL_WHEEL_RADIUS = 0.33  # m
MAX_FRAME_BYTES = 64

_IN_HEX = ("invalid", "polynomial", "initial", "final_xor", "data_id", "data_ids")
_BODY = {
    "length": "m",
    "width": "m, without the mirrors",
    "wheelbase": "m",
    "rear_overhang": "m, from the rear axle to the bumper",
    "track": "m, between the middles of the rear tyres",
}


def draft_vehicle(dbc: Dbc, log: Path | None, channel: str | None, folder: Path) -> str:
    """The text of a file that is to lie in `folder`. With a log, only recorded messages count."""
    messages = [each for each in dbc.database.messages if 0 < each.length <= MAX_FRAME_BYTES]
    standard_ids = {each.frame_id for each in dbc.database.messages if not each.is_extended_frame}
    traffic = {}
    if log:
        recorded = survey(log, channel, dbc)
        standard_ids |= {identifier for identifier, extended in recorded if not extended}
        for message in messages:
            if frames := recorded.get((message.frame_id, message.is_extended_frame)):
                traffic[message] = Traffic(message, frames)
        if not (messages := list(traffic)):
            raise InputError(f"{log}: has no message of {dbc.path.name}; is it the same car's?")
    ranked = _rank(messages, traffic)
    if ranked["pulses_rl"] and ranked["pulses_rr"]:
        del ranked["pulses_axle"]
    chosen = {role: found[0] for role, found in ranked.items() if found and not found[0].open_keys}

    lines = [*_preamble(dbc, chosen), "", f"dbc = {_toml(dbc.path.name)}"]
    if dbc.path.exists() and dbc.path.parent.resolve() != folder.resolve():
        lines.append(f"dbc_dir = {_toml(str(dbc.path.parent.resolve()))}")
    first_id = free_first_id(standard_ids)
    if first_id not in (None, OWN_FIRST_ID) and dbc.path.name != CORNU_DBC.name:
        lines.append(f"first_id = {first_id:#x} # of Cornu's own messages, clear of the car's")
    lines += ["", "[inputs]"]
    for role, found in ranked.items():
        lines += _input(role, found) if found else []
    if lacking := [role for role, found in ranked.items() if not found]:
        lines.append(f"# REVIEW: no likely signal was found for {', '.join(lacking)}")
    by_message = defaultdict(list)
    for candidate in chosen.values():
        by_message[candidate.message].extend(candidate.signals)
    for message, signals in by_message.items():
        lines += ["", *_message(message, signals, traffic.get(message))]
    return "\n".join(lines) + "\n"


def _rank(messages: list[Message], traffic: dict[Message, Traffic]) -> Ranking:
    ranked = rank_candidates(messages)
    if traffic:
        judge(ranked, traffic)
        return ranked
    return {
        role: [each for each in found if not bit_mask(each.signal) >> 8 * each.message.length]
        for role, found in ranked.items()
    }


def _preamble(dbc: Dbc, chosen: dict[str, Candidate]) -> Iterator[str]:
    reference = Vehicle()
    yield "# A draft. Settle each REVIEW, then check it: cornu inspect LOG --vehicle THIS_FILE"
    yield "# It only listens. To steer, add epas_state and [outputs]; see docs/actuators.md."
    for name in built_in_vehicles():
        if dbc.path.name != CORNU_DBC.name and dbc.path.name in load_vehicle(name).dbc:
            yield f'# Cornu has a finished file for this DBC; to start from it: based_on = "{name}"'
    yield ""
    yield "# REVIEW: these are the reference car's; take yours from its data sheet."
    for key, meaning in _BODY.items():
        yield f"{key} = {getattr(reference, key)} # {meaning}"
    yield f"max_steer_deg = {math.degrees(reference.max_steer):.0f} # of the road wheels, at lock"
    if any(_needs_radius(role, candidate) for role, candidate in chosen.items()):
        yield f"wheel_radius = {USUAL_WHEEL_RADIUS} # m, rolling"
    yield ""
    yield "# `cornu calibrate` finds these. Until then, distances and angles are off."
    yield f"steering_ratio = {reference.steering_ratio}"
    yield "steering_zero_deg = 0"
    yield f"metres_per_pulse = {reference.metres_per_pulse}"


def _needs_radius(role: str, candidate: Candidate) -> bool:
    try:
        if role.startswith("speed"):
            si_factor(role, candidate.keys.get("unit", candidate.signal.unit), wheel_radius=None)
    except ValueError:
        return True
    return False


def _input(role: str, found: list[Candidate]) -> Iterator[str]:
    best, doubts = found[0], found[0].doubts.copy()
    if best.open_keys:
        doubts.append("the DBC does not name the values")
    if others := [other.name for other in found[1 : 1 + ALTERNATIVES]]:
        doubts.append(f"or {' or '.join(others)}")
    keys = best.keys | dict.fromkeys(best.open_keys, "?")
    value = _toml({"signal": best.name} | keys if keys else best.name)
    review = f"REVIEW{': ' * bool(doubts)}{'; '.join(doubts)}"
    yield f"{'# ' * bool(best.open_keys)}{role} = {value} # {review}"


def _message(message: Message, bound: list[Signal], traffic: Traffic | None) -> Iterator[str]:
    is_bare_key = re.fullmatch("[A-Za-z0-9_]+", message.name)
    yield f"[messages.{message.name if is_bare_key else _toml(message.name)}]"
    millis = message.cycle_time or 0
    stated = millis / 1000 if 1 <= millis <= 10_000 else None
    if period := traffic and traffic.period(stated):
        yield f"period = {period} # s, as recorded" + (
            f"; the DBC says {stated:g}" if stated else ""
        )
    elif not stated:
        yield f"period = {USUAL_PERIOD} # s, REVIEW"
    if traffic and traffic.length != message.length:
        yield f"length = {traffic.length} # as recorded; the DBC says {message.length}"
    options = suspects(message, bound)
    counter = find_counter(traffic, bound) if traffic else None
    proven = {"counter": counter, "checksum": traffic and find_checksum(traffic, bound, counter)}
    for check, table in proven.items():
        if table:
            yield f"{check} = {_toml(table)} # fits the recording"
    if skipped := [check for check, table in proven.items() if not table]:
        names = [
            option[0].name for check in skipped for option in options[check] if len(option) == 1
        ]
        lead = "not confirmed by the recording" if traffic else "give --log to try"
        hint = f"{lead}: {', '.join(names[:4])}" if names else "no likely signal was found"
        yield f"skip = {_toml(skipped)} # REVIEW: {hint}"


def _toml(value: Any, in_hex: bool = False) -> str:
    """On one line, which a TOML writer would not keep to."""
    if isinstance(value, dict):
        return (
            "{ "
            + ", ".join(f"{key} = {_toml(item, key in _IN_HEX)}" for key, item in value.items())
            + " }"
        )
    if isinstance(value, list):
        items = [_toml(item, in_hex) for item in value]
        return items[0] if len(items) == 1 else f"[{', '.join(items)}]"
    return f"0x{value:02X}" if in_hex else json.dumps(value, ensure_ascii=False)
