"""One role's value to and from its bits."""

import math
from collections.abc import Callable
from enum import Enum
from functools import cache
from itertools import count
from typing import Any

from cornu.bus.binding.model import SWITCH_REQUESTS, Condition, RoleBinding
from cornu.bus.coding.bits import Bits

FARTHEST = 99.0  # m: beyond any sonar's range


class _Marker(Enum):
    INVALID = "invalid"


INVALID = _Marker.INVALID
"""The value of a role whose sender marks it as not to be used."""


class RoleCoder:
    """Values are SI numbers, pulse counts, the names of states, or for on and off a bool.

    A sonar without an echo reads an infinite range.
    """

    def __init__(self, binding: RoleBinding, length: int) -> None:
        def placed(conditions: tuple[Condition, ...]) -> list[tuple[Bits, frozenset[int]]]:
            return [(Bits(each.signal, length), each.raws) for each in conditions]

        self.role = binding.role
        self._binding = binding
        self._bits = Bits(binding.signal, length)
        self._plus = Bits(binding.plus, length) if binding.plus else None
        self._sign = Bits(binding.sign, length) if binding.sign else None
        self._pages, self._flags = placed(binding.present_if), placed(binding.valid_if)
        self.raws: dict[Any, int] = {}
        self._states: dict[int, Any] = {}
        for name, raws in binding.states.items():
            state = name == "on" if self.role in SWITCH_REQUESTS else name
            self.raws[state] = raws[0]
            self._states |= dict.fromkeys(raws, state)
        self.steps = binding.steps
        for raw in self.steps:
            self._states.setdefault(raw, "arm")
        if self.role == "gear_request":
            self._states.setdefault(binding.idle, "idle")
        self._guards = placed(binding.only_if)
        if binding.spans:
            self.raws = {on: self._sample(on) for on in (False, True)}
        self.is_multiplexed = bool(self._pages)
        self.page = sum({bits.place(min(raws)) for bits, raws in self._pages})
        self._valid = sum({bits.place(min(raws)) for bits, raws in self._flags})
        self._guard = sum({bits.place(min(raws)) for bits, raws in self._guards})
        self.encode: Callable[[Any], int] = self._encode_number
        if self.raws:
            self.encode = cache(self._encode_state)
        elif binding.wrap:
            self.encode = self._encode_count
        elif self.role.startswith("sonar"):
            self.encode = self._encode_range

    def _switch(self, raw: int) -> Any:
        fitting = (span.on for span in self._binding.spans if span.low <= raw <= span.high)
        return INVALID if raw in self._binding.invalid else next(fitting, INVALID)

    def _sample(self, on: bool) -> int:
        """A raw value for a switch's state, as near to zero as there is one."""
        spans = [span for span in self._binding.spans if span.on == on]
        raws = (raw for span in spans for raw in range(span.low, span.high + 1))
        return next((raw for raw in raws if self._switch(raw) == on), spans[0].low)

    def is_in(self, word: int) -> bool:
        return not self._pages or all(bits.read(word) in raws for bits, raws in self._pages)

    def decode(self, word: int) -> Any:
        binding = self._binding
        raw = self._bits.read(word)
        is_flagged = self._flags and any(bits.read(word) not in ok for bits, ok in self._flags)
        if is_flagged or raw in binding.invalid:
            return INVALID
        if self._guards and any(bits.read(word) not in ok for bits, ok in self._guards):
            return False if binding.spans else "off"
        if binding.spans:
            return self._switch(raw)
        if binding.states:
            return self._states.get(raw, INVALID)
        if binding.wrap:
            return raw if raw < binding.wrap else INVALID
        if raw in binding.no_echo:
            return math.inf
        value = self._bits.value_of(raw)
        if self._plus:
            value += self._plus.value_of(self._plus.read(word))
        if self._sign and self._sign.read(word) == binding.negative:
            value = -value
        return value * binding.factor + binding.offset

    def fitting(self, word: int) -> set[Any]:
        """A request's states, and the numbers of the handshake's steps, that share its value."""
        raw = self._bits.read(word)
        return {key for key, own in (*self.raws.items(), *enumerate(self.steps)) if own == raw}

    def _encode_state(self, value: Any) -> int:
        if self.role == "epas_state" and value is not INVALID:
            value = self._own_share(value)
        if value not in self.raws:
            return self._encode_invalid()
        guard = 0 if value in (False, "off") else self._guard
        return self._bits.place(self.raws[value]) | self._valid | guard

    def _encode_count(self, value: Any) -> int:
        if value is INVALID:
            return self._encode_invalid()
        return int(value) % self._binding.likely_wrap << self._bits.shift | self._valid

    def _encode_number(self, value: Any) -> int:
        if value is INVALID:
            return self._encode_invalid()
        binding = self._binding
        word, value = self._valid, value - binding.offset
        if self._sign:
            word |= self._sign.place(binding.negative ^ (value * binding.factor >= 0))
            value = abs(value / binding.factor)
        else:
            value /= binding.factor
        raw = self._bits.raw_of(value)
        if self._plus:
            word |= self._plus.place(self._plus.raw_of(value - self._bits.value_of(raw)))
        return word | raw << self._bits.shift

    def _encode_range(self, value: Any) -> int:
        """An echo takes the nearest value that is no marker."""
        binding, bits = self._binding, self._bits
        if value is INVALID:
            return self._encode_invalid()
        if value == math.inf and binding.no_echo:
            return bits.place(binding.no_echo[0]) | self._valid
        raw = bits.raw_of((min(value, FARTHEST) - binding.offset) / binding.factor)
        step = -1 if (raw ^ bits.sign) > bits.mask // 2 else 1
        while raw in binding.invalid or raw in binding.no_echo:
            raw = (raw + step) & bits.mask
        return bits.place(raw) | self._valid

    def _own_share(self, state: str) -> str:
        """What this signal shows of an EPAS state that it has no value for."""
        stand_ins = {"active": ("ready", "off"), "off": ("ready",)}.get(state, ("off", "ready"))
        return next((each for each in (state, *stand_ins) if each in self.raws), state)

    def _encode_invalid(self) -> int:
        """By a marker, a flag or a state without meaning; failing all three, the largest value."""
        if self._binding.invalid:
            return self._bits.place(max(self._binding.invalid)) | self._valid
        meaningful = [(self._bits, frozenset(self._states))] if self._states else []
        for bits, raws in self._flags + meaningful:
            if len(raws) <= bits.mask:
                return bits.place(next(raw for raw in count() if raw not in raws))
        return self._bits.place(self._bits.highest)
