"""What a value table, or a name, says of a gear's positions and of a switch's two states."""

import re
from itertools import takewhile
from typing import Any

from cantools.database.can import Signal

from cornu.bus.binding.catalogue import value_names
from cornu.drafting.vocabulary import GEARS, SWITCH_WORDS, any_of, words

PRESSED_SHARE = 0.02  # of an analogue pedal's travel, to be clear of its noise

_FILLER = re.compile(r"^((\w+ )?gear|lever|position|pos|stufe|in) | (gear|position|selected)$")


def _plain_names(signal: Signal) -> dict[str, str]:
    """Each value's name, and its words without those that all of the names begin with."""
    names = {name: words(name).split() for _, name in sorted(value_names(signal).items())}
    alike = takewhile(lambda column: len(set(column)) == 1, zip(*names.values(), strict=False))
    shared = len(list(alike)) if len(names) > 1 else 0
    own = f"{words(signal.name)} "
    return {name: " ".join(parts[shared:]).removeprefix(own) for name, parts in names.items()}


def gear_states(signal: Signal) -> dict[str, list[str]]:
    """The names of each gear's values, as far as the value table tells them."""
    plain = {name: _FILLER.sub("", text) for name, text in _plain_names(signal).items()}
    found = {
        state: [name for name, text in plain.items() if re.fullmatch(pattern, text)]
        for state, pattern in GEARS.items()
    }
    return {state: names for state, names in found.items() if names}


def switch_keys(role: str, signal: Signal) -> dict[str, Any] | None:
    """The keys that say when the switch is on; None if the DBC leaves that open."""
    if signal.length > 2:
        lowest = max(signal.offset, 0)
        highest = ((1 << signal.length - signal.is_signed) - 1) * signal.scale + signal.offset
        if signal.maximum and signal.maximum > 1:  # a range of [0|1] is mostly a placeholder
            highest = min(highest, signal.maximum)
        travel = highest - lowest
        is_usable = travel > 0 and not signal.is_float
        return {"above": float(f"{lowest + PRESSED_SHARE * travel:.2g}")} if is_usable else None
    meanings = {name: _says_on(role, text) for name, text in _plain_names(signal).items()}
    if (on := [name for name in meanings if meanings[name]]) and False in meanings.values():
        return {"on": on}
    by_name = _says_on(role, words(signal.name))
    if signal.length == 2 or (by_name is None and not role.endswith("pedal")):
        return None
    return {"on": 0} if by_name is False else {}


def _says_on(role: str, text: str) -> bool | None:
    on, off = (bool(re.search(any_of(pattern), text)) for pattern in SWITCH_WORDS[role])
    return None if on == off else on != bool(re.search(any_of("not|no|nicht"), text))
