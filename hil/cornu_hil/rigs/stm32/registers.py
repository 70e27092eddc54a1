"""What every modelled peripheral has: a bank of 32-bit registers."""

from collections import defaultdict
from collections.abc import Callable


class Registers:
    """A register holds what was written, unless a reader or writer is given for its offset."""

    def __init__(self, reset_values: dict[int, int] | None = None) -> None:
        self.values: dict[int, int] = defaultdict(int, reset_values or {})
        self.readers: dict[int, Callable[[], int]] = {}
        self.writers: dict[int, Callable[[int], None]] = {}

    def read(self, offset: int) -> int:
        reader = self.readers.get(offset)
        return reader() if reader else self.values[offset]

    def write(self, offset: int, value: int) -> None:
        if writer := self.writers.get(offset):
            writer(value)
        else:
            self.values[offset] = value


def field(value: int, lowest: int, width: int = 1) -> int:
    return value >> lowest & (1 << width) - 1
