"""What a signal's definition tells beyond its scaling."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cantools.database.can import Signal

MIN_MARKED_BITS = 8


def bit_mask(signal: Signal) -> int:
    """The signal's bits, as a mask over the data read as one little-endian number."""
    if signal.byte_order == "little_endian":
        return (1 << signal.length) - 1 << signal.start
    first = signal.start ^ 7  # counted from the top of each byte, a big-endian signal is one run
    return sum(1 << (bit ^ 7) for bit in range(first, first + signal.length))


def usual_markers(signal: Signal) -> set[int]:
    """The raw values at the ends of its range, with which makers say that a number is invalid."""
    if signal.is_float or not MIN_MARKED_BITS <= signal.length <= 32:
        return set()
    top = (1 << signal.length - signal.is_signed) - 1
    return {top - 1, top, top + 1} if signal.is_signed else {top - 1, top}


def stated_wrap(signal: Signal) -> int | None:
    """Where a counter wraps, if its range ends before its bits do.

    A range that ends on a round number names the wrap, and any other the last count. One that
    would fit into fewer bits is taken for a placeholder, such as [0|1].
    """
    last = ((signal.maximum or 0) - signal.offset) / signal.scale if signal.scale else 0
    size = 1 << signal.length
    if not (math.isfinite(last) and size // 2 <= round(last) < size - 1):
        return None
    return round(last) + bool(round(last) % 10)
