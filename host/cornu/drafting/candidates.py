"""Which signals of a DBC could fill a role, going by their names, units, ranges and values."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from cantools.database.can import Message, Signal

from cornu.bus.binding.units import si_factor
from cornu.bus.dbc import bit_mask, stated_wrap
from cornu.drafting import vocabulary
from cornu.drafting.values import gear_states, switch_keys
from cornu.drafting.vocabulary import RULES, SWITCH_WORDS, words

MAX_GEAR_NAMES = 24  # an alphabet has a P, an R, an N and a D too
COMMENT_LENGTH = 60  # a comment names its signal first, and then goes on to others

_pattern = cache(re.compile)


@dataclass
class Candidate:
    message: Message
    signal: Signal
    score: float
    keys: dict[str, Any] = field(default_factory=dict)  # of its table in the vehicle file
    doubts: list[str] = field(default_factory=list)
    open_keys: tuple[str, ...] = ()  # those that its owner must fill in before it can be bound

    @property
    def name(self) -> str:
        return f"{self.message.name}.{self.signal.name}"

    @property
    def signals(self) -> list[Signal]:
        names = [self.keys[key] for key in ("sign", "plus") if key in self.keys]
        return [self.signal, *map(self.message.get_signal_by_name, names)]


Ranking = dict[str, list[Candidate]]


def rank_candidates(messages: Iterable[Message]) -> Ranking:
    """Each role's candidates, the likeliest first."""
    ranking: Ranking = {role: [] for role in RULES}
    for message in messages:
        context = words(message.name)
        for signal in message.signals:
            name, comment = words(signal.name), words((signal.comment or "")[:COMMENT_LENGTH])
            is_aside = _has(vocabulary.NEVER, name)
            for role, rule in RULES.items():
                fits = rule.bits[0] <= signal.length <= rule.bits[1]
                if not fits or (is_aside and role != "gear") or _has(rule.never, name):
                    continue
                if (score := _evidence(role, signal, name, context, comment)) is not None:
                    score += _preference(role, name, context) - 4 * is_aside
                    ranking[role] += filter(None, [weigh(role, Candidate(message, signal, score))])
    _favour_sets(ranking)
    return {role: sorted(found, key=lambda each: -each.score) for role, found in ranking.items()}


def _has(pattern: str, text: str) -> bool:
    return _pattern(pattern).search(text) is not None


def _evidence(role: str, signal: Signal, name: str, context: str, comment: str) -> float | None:
    """How plainly the signal is called what the role is; None if it is not."""
    rule = RULES[role]
    subject, quantity = _has(rule.subject, name), _has(rule.quantity, name)
    if subject and quantity:
        return 3
    if role == "gear":
        is_short = 0 < len(signal.choices or ()) <= MAX_GEAR_NAMES
        return 2 if is_short and len(gear_states(signal)) == len(vocabulary.GEARS) else None
    if not (rule.subject and rule.quantity):
        return None
    if subject and (_has(rule.quantity, context) or _has_own_unit(role, signal)):
        return 2
    is_of_one_wheel = role[-2:] in vocabulary.WHEELS
    if quantity and not is_of_one_wheel and _has(rule.subject, context):
        return 1.5
    if rule.usual_unit and _has(rule.subject, comment) and _has(rule.quantity, comment):
        return None if _has(f"{vocabulary.NEVER}|{rule.never}", comment) else 0
    return None


def _preference(role: str, name: str, context: str) -> float:
    rule, both = RULES[role], f"{context} {name}"
    score = 2.5 * _has(rule.better, name) or 1.0 * _has(rule.better, context)
    score -= 1.0 * (_has(rule.worse, name) and not _has(rule.better, name))
    score += 0.5 * _has(vocabulary.PREFERRED, both)
    score -= 0.5 * len(_pattern(vocabulary.SECOND_BEST).findall(both))
    score += 0.5 * sum(_has(need, context) for need in (rule.subject, rule.quantity) if need)
    score -= 1.0 * _has(rule.never, context)
    if role not in SWITCH_WORDS:
        score -= 4 * _has(vocabulary.COMMANDS, context)
    return score - 0.01 * len(name)


def _has_own_unit(role: str, signal: Signal) -> bool:
    return bool(RULES[role].usual_unit and signal.unit and unit_factor(role, signal.unit))


@cache
def unit_factor(role: str, unit: str | None) -> float | None:
    try:
        return si_factor(role, unit, wheel_radius=0.33)
    except ValueError:
        return None


def weigh(role: str, candidate: Candidate) -> Candidate | None:
    """With what its unit, range and value table add; None if they rule it out."""
    signal = candidate.signal
    if RULES[role].usual_unit:
        return _weigh_quantity(role, candidate)
    if role.startswith("pulses") and (wrap := stated_wrap(signal)):
        candidate.keys["wrap"] = wrap
    elif role == "gear":
        states = gear_states(signal)
        candidate.score += 2 * len(states)
        candidate.keys |= states
        candidate.open_keys = tuple(key for key in ("reverse", "drive") if key not in states)
    elif role in SWITCH_WORDS:
        keys = switch_keys(role, signal)
        candidate.keys |= keys or {}
        candidate.open_keys = ("on",) if keys is None else ()
        candidate.score -= 1.0 * (keys is None) + 0.5 * (keys == {"on": 0})
    return candidate


def _weigh_quantity(role: str, candidate: Candidate) -> Candidate | None:
    rule, signal = RULES[role], candidate.signal
    factor, usual = unit_factor(role, signal.unit), unit_factor(role, rule.usual_unit)
    assert usual is not None
    if not 1e-9 < abs(signal.scale) < 1e3 or abs(signal.offset) > 1e5:
        return None
    if factor is None:
        if _is_foreign((signal.unit or "").strip()):
            return None
        candidate.keys["unit"] = rule.usual_unit
        candidate.doubts.append("the unit is assumed")
        candidate.score -= 1.5
    top = 1 << signal.length - signal.is_signed
    ends = (-top * signal.is_signed, top)
    reach = max(abs(raw * signal.scale + signal.offset) for raw in ends) * (factor or usual) / usual
    if not signal.is_float and not rule.reach[0] <= reach <= rule.reach[1]:
        # A signal without a unit often has no scale either, and so reaches too far.
        candidate.score -= 2 if reach < rule.reach[0] else 1.5 if factor else 0.5
        if factor is None:
            candidate.doubts.append(f"it reaches {reach:.0f}, so it may need a scale")
    candidate.keys |= _companions(candidate)
    return candidate


def _is_foreign(unit: str) -> bool:
    suits_another = any(unit_factor(role, unit) for role in RULES if RULES[role].usual_unit)
    return suits_another or bool(re.fullmatch(vocabulary.FOREIGN_UNIT, unit))


def _companions(candidate: Candidate) -> dict[str, Any]:
    """A sign bit or a fraction that is named after the signal."""
    signal, keys = candidate.signal, {}
    own = set(words(signal.name).split())
    is_magnitude = not signal.is_signed and signal.offset == 0
    for other in candidate.message.signals:
        if other.multiplexer_signal or bit_mask(other) >> 8 * candidate.message.length:
            continue
        name = words(other.name)
        if is_magnitude and other.length == 1 and _has(vocabulary.SIGN, name):
            if own < set(name.split()):
                keys["sign"] = other.name
        elif _has(r"\b(fraction|hp)$", name) and set(name.split()[:-1]) <= own:
            keys["plus"] = other.name
    return keys


def _favour_sets(ranking: Ranking) -> None:
    """A wheel's signal comes with like ones for the other wheels."""
    for kind in ("speed", "pulses"):
        wheels = [ranking[f"{kind}_{wheel}"] for wheel in vocabulary.WHEELS]
        layouts = [{(each.signal.length, each.signal.scale) for each in found} for found in wheels]
        for each in (each for found in wheels for each in found):
            each.score += sum((each.signal.length, each.signal.scale) in seen for seen in layouts)
