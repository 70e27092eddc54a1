"""What the reader of each format hands on: frames as the logger wrote them, and findings."""

from collections import Counter
from collections.abc import Mapping

from cornu.frame import MAX_EXTENDED_ID, MAX_STANDARD_ID

MAX_MICROS = 10**17
DAY_MICROS = 86_400_000_000
LENGTH_OF_DLC = (0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64)

Record = tuple[int, int, bytes, bool, str]
"""Microseconds by the logger's clock, id, data, whether the id is extended, and the channel."""

MessageIds = Mapping[str, tuple[int, bool]]
"""The id of each message, and whether it is extended, by the message's name in lower case."""

REMOTE_FRAME = "remote frames carry no data and were left out"
ERROR_FRAME = "error frames were left out"


class Findings:
    """Warnings, with only the first few of each kind kept, so that memory stays flat."""

    EXAMPLES = 3

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._examples: dict[str, list[str]] = {}

    def note(self, kind: str, example: str | None = None) -> None:
        self.counts[kind] += 1
        examples = self._examples.setdefault(kind, [])
        if example and len(examples) < self.EXAMPLES and example not in examples:
            examples.append(example)

    def lines(self) -> list[str]:
        lines = []
        for kind, examples in self._examples.items():
            count = f" ({self.counts[kind]} in all)" if self.counts[kind] > 1 else ""
            lines.append(f"{kind}{count}: {'; '.join(examples)}".removesuffix(": "))
        return lines


def checked(micros: int, identifier: int, data: bytes, extended: bool, channel: str) -> Record:
    """The record, or a ValueError if no CAN frame could look like it."""
    if not 0 <= identifier <= MAX_EXTENDED_ID:
        raise ValueError("the id has more than 29 bits")
    if abs(micros) > MAX_MICROS:
        raise ValueError("the time is thousands of years off")
    if len(data) > LENGTH_OF_DLC[-1]:
        raise ValueError("there are more than 64 data bytes")
    return micros, identifier, data, extended or identifier > MAX_STANDARD_ID, channel


def to_micros(text: str, micros_per_unit: float = 1e6) -> int:
    """A double holds a Unix time to a quarter of a microsecond, so rounding is exact."""
    return round(float(text.replace(",", ".")) * micros_per_unit)


def data_bytes(words: list[str], length: int, base: int = 16) -> bytes:
    """The first `length` words as bytes."""
    if not 0 <= length <= len(words):
        raise ValueError(f"{length} data bytes are announced but {len(words)} follow")
    is_wide = base == 16 and max(map(len, words[:length]), default=0) > 2
    if is_wide and any(len(word.lower().removeprefix("0x")) > 2 for word in words[:length]):
        raise ValueError("the data is not in bytes")
    return bytes([int(word, base) for word in words[:length]])
