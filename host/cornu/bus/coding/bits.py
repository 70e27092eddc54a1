"""Signals as shifts and masks.

cantools says where each signal's bits lie, once. After that a frame is one integer, which is some
ten times quicker to work on than going through cantools for every frame.
"""

import math
import struct
from functools import cache

from cantools.database.can import Message, Signal

_FLOATS = {32: struct.Struct("<f"), 64: struct.Struct("<d")}


def to_word(data: bytes) -> int:
    """The frame and then its mirror image, so that a signal of either byte order is one run."""
    return int.from_bytes(data + data[::-1], "little")


def to_data(word: int, length: int) -> bytes:
    """The frame with every signal that was put into either half of `word`."""
    size = 8 * length
    if word >> size:
        mirror = (word >> size).to_bytes(length, "big")
        word = (word & ((1 << size) - 1)) | int.from_bytes(mirror, "little")
    return word.to_bytes(length, "little")


@cache
def _shift(start: int, bits: int, big_endian: bool, length: int) -> int:
    probe = Signal("probe", start, bits, "big_endian" if big_endian else "little_endian")
    data = Message(0, "probe", length, [probe]).encode({"probe": 1})
    lowest = int.from_bytes(data, "big" if big_endian else "little").bit_length() - 1
    return lowest + 8 * length if big_endian else lowest


class Bits:
    """One signal, in frames of `length` bytes."""

    def __init__(self, signal: Signal, length: int) -> None:
        self.signal = signal
        self.shift = _shift(signal.start, signal.length, signal.byte_order == "big_endian", length)
        self.mask = (1 << signal.length) - 1
        self.highest = self.mask >> signal.is_signed
        self.lowest = self.highest - self.mask
        self._float = _FLOATS[signal.length] if signal.is_float else None
        self._scale, self._offset = signal.scale, signal.offset
        self.sign = self.highest + 1 if signal.is_signed else 0

    def read(self, word: int) -> int:
        return word >> self.shift & self.mask

    def place(self, raw: int) -> int:
        return (raw & self.mask) << self.shift

    def value_of(self, raw: int) -> float:
        if self._float:
            number = self._float.unpack(raw.to_bytes(self._float.size, "little"))[0]
        else:
            number = (raw ^ self.sign) - self.sign
        return number * self._scale + self._offset

    def raw_of(self, value: float) -> int:
        """The nearest raw value that the signal has."""
        steps = (value - self._offset) / self._scale
        if self._float:
            return int.from_bytes(self._float.pack(steps), "little")
        if self.lowest <= steps <= self.highest:
            return round(steps) & self.mask
        if math.isnan(steps):
            raise ValueError(f"{self.signal.name} cannot carry a NaN")
        return self.highest if steps > 0 else self.lowest & self.mask


class SplitBits:
    """A number in one signal or two, low bits first; with none it reads as zero."""

    def __init__(self, signals: tuple[Signal, ...], length: int) -> None:
        self._pieces = []
        self.width = 0
        for signal in signals:
            bits = Bits(signal, length)
            self._pieces.append((bits.shift, bits.mask, self.width))
            self.width += signal.length

    def read(self, word: int) -> int:
        number = 0
        for shift, mask, position in self._pieces:
            number |= (word >> shift & mask) << position
        return number

    def place(self, number: int) -> int:
        word = 0
        for shift, mask, position in self._pieces:
            word |= (number >> position & mask) << shift
        return word
