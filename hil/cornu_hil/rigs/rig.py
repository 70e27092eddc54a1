"""What every rig offers the bench."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

from cornu.errors import BenchError
from cornu.frame import CLASSIC_BYTES, Frame


@dataclass(frozen=True)
class RigOptions:
    """Which rig, and how to reach it."""

    name: str = "native"
    interface: str | None = None
    channel: str | None = None
    bitrate: int | None = None
    memory: Path | None = None  # an emulated ECU's flash, kept from one command to the next
    can_options: Mapping[str, Any] = field(default_factory=dict, hash=False)  # for `can.Bus`


class RigTiming(NamedTuple):
    """How late a real-time bench was for its own deadlines, in seconds."""

    late_p99: float
    late_worst: float
    starved: float = 0.0  # the longest that an ECU on this machine waited for a processor


class Rig(ABC):
    """In lockstep the bench's clock is the ECU's, and a run repeats exactly."""

    name: str
    lockstep = True

    @abstractmethod
    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        """Deliver the frames, advance to `micros`, and return what the ECU has sent.

        It is called for 0, 10000, 20000 and so on. The frames are in order of time, and stamped
        after the call before and no later than this one.
        """

    @abstractmethod
    def reset(self) -> None:
        """Cut the ECU's power for a moment."""

    def provide_tables(self, tables: bytes) -> None:  # noqa: B027 (most ECUs have no room)
        """Lend the two-step planner its distance tables, if this ECU can take them."""

    def timing(self) -> RigTiming | None:
        return None

    def close(self) -> None:  # noqa: B027 (a rig in this process holds nothing)
        """End whatever the rig has started."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def refuse_can_fd(rig: str, frames: Sequence[Frame]) -> None:
    for frame in frames:
        if len(frame.data) > CLASSIC_BYTES:
            raise BenchError(f"{rig} has classic CAN only, and {frame.id:#x} is a CAN FD frame")
