"""A CAN data frame, as every part of the host passes it around."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

MICROS_PER_SECOND = 1_000_000
MAX_STANDARD_ID = 0x7FF
MAX_EXTENDED_ID = 0x1FFF_FFFF
CLASSIC_BYTES = 8  # a longer frame is CAN FD


class Frame(NamedTuple):
    """Time is in whole microseconds, so that a recording replays exactly."""

    micros: int
    id: int
    data: bytes
    extended: bool = False
    bus: int = 0

    @property
    def seconds(self) -> float:
        return self.micros / MICROS_PER_SECOND


# From all five fields, in half the time that the class takes: for loops that make every frame.
frame_of: Callable[[tuple[int, int, bytes, bool, int]], Frame] = partial(tuple.__new__, Frame)
