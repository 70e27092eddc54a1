"""Which signals of a DBC could fill a role, going by the words in their names and their units."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from cantools.database.can import Message, Signal

from cornu.bus.binding.units import si_factor

# Patterns are matched against a name cut into lower-case words: "WhlRl_W_Meas" is "whl rl w meas".
_WHEELS = {
    "fl": r"\b(fl|lf|vl|fr l|front left|left front)\b",
    "fr": r"\b(fr(?! [lr]\b)|rf|vr|fr r|front right|right front)\b",
    "rl": r"\b(rl|lr|hl|re l|rr l|rear left|left rear|back left)\b",
    "rr": r"\b(rr(?! l\b)|hr|re r|rear right|right rear|back right)\b",
}
_PULSES = r"\b(pul|pulses?|rotat|ticks?|tics|edges?|encoder|odometer pulse)\b|impuls"
_WHEEL_SPEED = r"\b(wh(ee)?l|rad).*\b(speeds?|spd|vel\w*|w)\b|radgeschw|\bspeeds?\b.*\bwh(ee)?l"
_STEERING = r"\b(ste|steer\w*|str|strg|sas|eps|epas|pinion)\b"
_NEVER = (
    r"\b(req\w*|rq|cmd|command|target|trg|tgt|desired|soll|ziel|max|mx|min|mn|limit|offse?t"
    r"|check\w*|chk\w*|cs|crc|valid\w*|qf|fault|error|sign|vz|dir|direction|trlr|trailer|reserv\w*)\b"
)
_PREFERRED = r"\b(sensors?|sns|meas\w*|act\w*|ist|current|shifter|lever|lvr|prndl|selector)\b"
_BARE = re.compile("|".join([*_WHEELS.values(), "angle", "rate", "driver torque"]))
_SECOND_BEST = r"\b(rough|est\w*|filt\w*|unknown|related|alt|hybrid|radar|cam|\d+)\b"


class _Rule(NamedTuple):
    needs: tuple[str, ...]  # each must be in the name; a bare name borrows its message's
    min_bits: int
    never: str = _NEVER
    usual_unit: str | None = None  # None for a role that is no quantity


_RULES = {
    **{f"pulses_{wheel}": _Rule((_PULSES, place), 6) for wheel, place in _WHEELS.items()},
    "pulses_axle": _Rule((_PULSES,), 6, "|".join([_NEVER, *_WHEELS.values()])),
    **{
        f"speed_{wheel}": _Rule((_WHEEL_SPEED, place), 10, f"{_NEVER}|{_PULSES}", "km/h")
        for wheel, place in _WHEELS.items()
    },
    "steering_angle": _Rule(
        (rf"{_STEERING}.*\b(angle|ang|an)\b|lenk(rad)?winkel",),
        11,
        rf"{_NEVER}|\b(rate|speed|spd|vel\w*|geschw\w*)\b",
        "deg",
    ),
    "driver_torque": _Rule(
        (r"\b(driver|drv|col|column|hand|torsion)\b|lenkmoment", r"\b(torque|tq|trq)\b|lenkmoment",
         rf"{_STEERING}|lenkmoment"),
        8,
        usual_unit="Nm",
    ),
    "gear": _Rule((r"\b(gear|prndl|shifter)\b|fahrstufe",), 2),
    "yaw_rate": _Rule((r"\byaw\b|gierrate",), 10, rf"{_NEVER}|\b(acc\w*|index)\b", "deg/s"),
}  # fmt: skip
_ANY_ROLE = re.compile("|".join({rule.needs[0] for rule in _RULES.values()}))

_GEAR_NAMES = {
    "park": r"p|park\w*",
    "reverse": r"r|rev\w*|r[üu]e?ckw\w*",
    "neutral": r"n|neutral",
    "drive": r"d|drive\w*|s|sport.*|b|l|low|eco|manual|[1-9]",
}


class Candidate(NamedTuple):
    message: Message
    signal: Signal
    unit: str | None  # to be assumed, where the DBC's will not do

    @property
    def name(self) -> str:
        return f"{self.message.name}.{self.signal.name}"


def words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-zà-ÿ]+|\d+", name)).lower()


def gear_states(signal: Signal) -> dict[str, list[str]]:
    """The names of each gear's values, as far as the value table tells them."""
    states: dict[str, list[str]] = {}
    for raw, name in sorted((signal.choices or {}).items()):
        plain = re.sub(r"^((\w+ )?gear|lever|position|pos|stufe) ", "", words(str(name)))
        for state, pattern in _GEAR_NAMES.items():
            if re.fullmatch(pattern, plain) and 0 <= raw < 2**signal.length:
                states.setdefault(state, []).append(str(name))
    return states


def rank_candidates(messages: Iterable[Message]) -> dict[str, list[Candidate]]:
    """Each role's candidates, the likeliest first."""
    scored: dict[str, list[tuple[float, Candidate]]] = {role: [] for role in _RULES}
    for message in messages:
        context = words(message.name)
        for signal in message.signals:
            name = words(signal.name)
            text = f"{context} {name}" if _BARE.fullmatch(name) else name
            for role, rule in _RULES.items() if _ANY_ROLE.search(text) else ():
                if rule.min_bits <= signal.length <= 32 and _fits(rule, name, text):
                    unit = _assumed_unit(role, signal)
                    score = _score(role, signal, name, context) - 3 * bool(unit)
                    if not (unit and _has_other_unit(signal)):
                        scored[role].append((score, Candidate(message, signal, unit)))
    return {
        role: [candidate for _, candidate in sorted(found, key=lambda pair: -pair[0])]
        for role, found in scored.items()
    }


def _fits(rule: _Rule, name: str, text: str) -> bool:
    return all(re.search(need, text) for need in rule.needs) and not re.search(rule.never, name)


def _assumed_unit(role: str, signal: Signal) -> str | None:
    usual = _RULES[role].usual_unit
    try:
        if usual:
            si_factor(role, signal.unit, wheel_radius=1.0)
    except ValueError:
        return usual
    return None


def _has_other_unit(signal: Signal) -> bool:
    return (signal.unit or "").strip(" -").lower() not in ("", "unitless")


def _score(role: str, signal: Signal, name: str, context: str) -> float:
    both = f"{context} {name}"
    score = bool(re.search(_PREFERRED, both)) - 0.5 * len(re.findall(_SECOND_BEST, both))
    score += 0.5 * any(re.search(need, context) for need in _RULES[role].needs)
    score -= 4 * bool(re.search(r"\b(req\w*|cmd|command|control|lkas?|ipas|spas)\b", context))
    if role == "gear":
        score += 2 * len(gear_states(signal))
    return score - 0.01 * len(name)
