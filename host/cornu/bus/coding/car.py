"""One of the car's messages, or one of Cornu's requests, to and from its roles."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import cycle
from typing import Any

from cornu.bus.binding.model import BoundMessage
from cornu.bus.coding.bits import Bits, SplitBits, to_data, to_word
from cornu.bus.coding.checksums import checksum_function
from cornu.bus.coding.roles import INVALID, RoleCoder
from cornu.bus.coding.spread import SpreadInput, SpreadRequest

REMEMBERED = 512  # frames of each message: most signals stand still for a counter's turn or more


class MessageCoder:
    def __init__(self, message: BoundMessage) -> None:
        self.message = message
        self.name, self.period = message.name, message.period
        length, counter, checksum = message.length, message.counter, message.checksum
        self._roles = [RoleCoder(binding, length) for binding in message.bindings]
        self._counter = SplitBits(counter.signals if counter else (), length)
        self._checksum = SplitBits(checksum.signals if checksum else (), length)
        self._checksum_of = checksum_function(checksum) if checksum else None
        self._count = -counter.step % counter.wrap if counter else 0
        constants = sum({Bits(signal, length).place(raw) for signal, raw in message.constants})
        pages = list(dict.fromkeys(role.page for role in self._roles if role.is_multiplexed)) or [0]
        self._pages = cycle(
            [
                (page | constants, [(r.role, r.encode) for r in self._roles if r.is_in(page)])
                for page in pages
            ]
        )
        self._step, self._wrap = (counter.step, counter.wrap) if counter else (0, 1)
        self._place_count = lru_cache(REMEMBERED)(self._counter.place)
        self._place_checksum = lru_cache(REMEMBERED)(self._checksum.place)
        self._sealed = lru_cache(REMEMBERED)(self._seal)

    def encode(self, values: Mapping[str, Any], freeze_counter: bool) -> bytes:
        """The next frame. A multiplexed message sends its pages in turn."""
        word, roles = next(self._pages)
        for role, encode in roles:
            word |= encode(values[role])
        if not freeze_counter:
            self._count = (self._count + self._step) % self._wrap
        return self._sealed(word, self._count)

    def _seal(self, word: int, count: int) -> bytes:
        word |= self._place_count(count)
        length = self.message.length
        if self._checksum_of:
            word |= self._place_checksum(self._checksum_of(to_data(word, length), count))
        return to_data(word, length)

    def decode(
        self, data: bytes, spread: Mapping[str, SpreadInput | SpreadRequest] | None = None
    ) -> dict[str, Any] | None:
        """The roles in `spread` show only in all of their signals together."""
        if len(data) < self.message.min_length:
            return None
        word = to_word(self._fitted(data))
        values = {}
        for role in self._roles:
            if not role.is_multiplexed or role.is_in(word):
                values[role.role] = role.decode(word)
        for name, reader in spread.items() if spread else ():
            if name in values:
                parts = [role for role in self._roles if role.role == name and role.is_in(word)]
                values |= reader.read(parts, word)
        return values

    def check(self, data: bytes) -> str | None:
        values = self.decode(data)
        if values is None:
            return "bad-length"
        if self._checksum_of:
            word = to_word(data := self._fitted(data))
            if self._checksum.read(word) != self._checksum_of(data, self._counter.read(word)):
                return "bad-checksum"
        return "invalid-signal" if INVALID in values.values() else None

    def count(self, data: bytes) -> int | None:
        return self._counter.read(to_word(self._fitted(data))) if self.message.counter else None

    def _fitted(self, data: bytes) -> bytes:
        length = self.message.length
        return data if len(data) == length else data[:length].ljust(length, b"\0")
