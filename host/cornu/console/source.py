"""Where the console's frames come from."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from cornu.frame import Frame


class Key(NamedTuple):
    """Keys that do the same thing, by their names in textual. An empty `hint` shows none."""

    names: tuple[str, ...]
    hint: str
    action: Callable[[], None]


class Source(ABC):
    """Time is in microseconds from the source's beginning, as are the frames' stamps."""

    name = ""
    micros = 0
    finished = False  # no more frames will come
    trouble = ""  # what keeps frames from coming, for now
    jumps = 0  # rises when time has leapt, and what was seen before no longer holds

    @abstractmethod
    def advance(self, seconds: float) -> list[Frame]:
        """The frames that have come, now that `seconds` more have passed. Never waits."""

    def describe(self) -> str:
        """A few words for the title line."""
        return f"{self.micros / 1e6:.1f} s"

    def keys(self) -> list[Key]:
        return []
