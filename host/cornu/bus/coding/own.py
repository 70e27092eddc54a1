"""Cornu's own messages, by the names of their signals in cornu.dbc."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from cantools.database.can import Message

from cornu.bus.binding.catalogue import value_names
from cornu.bus.binding.protection import E2E_WRAPS, SAE_J1850
from cornu.bus.coding.bits import Bits, to_data, to_word
from cornu.bus.coding.checksums import crc8
from cornu.errors import InputError, excerpt
from cornu.files.schema import suggestion

_CRC = crc8(SAE_J1850)
REMEMBERED = 256  # frames of each message: the status, the plan and the map mostly repeat


class OwnCoder:
    def __init__(self, message: Message) -> None:
        self.name, self._length = message.name, message.length
        self.period = (message.cycle_time or 0) / 1000
        self._signals = {each.name: Bits(each, message.length) for each in message.signals}
        self._names = {each.name: value_names(each) for each in message.signals}
        self._has_crc = self._signals.pop("Crc", None) is not None
        self._crc_of_id = _CRC(message.frame_id.to_bytes(2, "little"), 0)
        self._readers = [
            (name, bits.shift, bits.mask, bits.sign, bits.signal.scale, bits.signal.offset)
            for name, bits in self._signals.items()
        ]
        self._named = [
            (name, bits.shift, bits.mask, self._names[name])
            for name, bits in self._signals.items()
            if self._names[name]
        ]
        self._count = 0
        self.decode = lru_cache(REMEMBERED)(self._decode)

    def encode(self, values: Mapping[str, Any]) -> bytes:
        """Signals that are left out are sent as zero, and Counter counts by itself."""
        if "Counter" in self._signals and "Counter" not in values:
            values = {**values, "Counter": self._count}
            self._count = (self._count + 1) % E2E_WRAPS["e2e-1"]
        word = 0
        for name, value in values.items():
            bits = self._signals[name]
            word |= bits.place(
                self._raw(name, value) if isinstance(value, str) else bits.raw_of(value)
            )
        data = to_data(word, self._length)
        return bytes([_CRC(data[1:], self._crc_of_id)]) + data[1:] if self._has_crc else data

    def _raw(self, signal: str, value: str) -> int:
        names = self._names[signal]
        for raw, name in names.items():
            if name == value.lower():
                return raw
        raise InputError(
            f"unknown {signal.lower()} {excerpt(value)}; {suggestion(value, names.values())}"
        )

    def _decode(self, data: bytes) -> dict[str, Any] | None:
        if self.check(data):
            return None
        word = to_word(data)
        signals: dict[str, Any] = {}
        for name, shift, mask, sign, scale, offset in self._readers:
            signals[name] = ((word >> shift & mask ^ sign) - sign) * scale + offset
        for name, shift, mask, names in self._named:
            signals[name] = names.get(word >> shift & mask) or signals[name]
        return signals

    def count(self, data: bytes) -> int | None:
        counter = self._signals.get("Counter")
        return counter.read(to_word(data)) if counter else None

    def check(self, data: bytes) -> str | None:
        if len(data) != self._length:
            return "bad-length"
        if self._has_crc and data[0] != _CRC(data[1:], self._crc_of_id):
            return "bad-checksum"
        return None
