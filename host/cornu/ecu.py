"""The C core, running in this process."""

import struct
from typing import NamedTuple

from cornu._core import ffi, lib
from cornu.frame import MICROS_PER_SECOND, Frame, frame_of
from cornu.geometry.pose import Pose

STEP_MICROS: int = lib.CORNU_STEP_MICROS
STEP_SECONDS = STEP_MICROS / MICROS_PER_SECOND
MEMORY_BYTES: int = lib.CORNU_MIN_MEMORY_BYTES + lib.CORNU_PLAN_FULL_WORKSPACE
MOST_DATA_BYTES: int = lib.CORNU_MAX_FRAME_BYTES
CLOCK_MASK = 0xFFFF_FFFF  # the core's clock wraps

_HEAD = struct.Struct("=I?BB")  # of a cornu_frame: id, extended, bus and length; then the data
_FRAME_BYTES = ffi.sizeof("cornu_frame")
_allocate = ffi.new_allocator(should_clear_after_alloc=False)  # the workspace is large


class Summary(NamedTuple):
    """`cornu_summary` of cornu/ecu.h, with names in place of numbers."""

    state: str
    reason: str
    engaged: bool
    moving: bool
    pose: Pose
    speed: float
    forward_distance: float
    reverse_distance: float


def names_of(enumeration: str) -> dict[int, str]:
    """One of the core's enumerations, such as `state`, spelt as on the bus."""
    prefix = f"CORNU_{enumeration.upper()}_"
    return {
        number: name.removeprefix(prefix).lower().replace("_", "-")
        for number, name in ffi.typeof(f"cornu_{enumeration}").elements.items()
    }


STATES = names_of("state")
REASONS = names_of("reason")


class Ecu:
    """One controller. Call `receive` for each frame, `step` every 10 ms, and `think` between."""

    def __init__(self, config: bytes, memory_bytes: int = MEMORY_BYTES) -> None:
        self._memory = _allocate("uint64_t[]", memory_bytes // 8)
        self._handle = lib.cornu_init(self._memory, ffi.sizeof(self._memory), config, len(config))
        if self._handle == ffi.NULL:
            raise ValueError(f"the core needs at least {lib.CORNU_MIN_MEMORY_BYTES} bytes")
        self._tables = ffi.NULL
        self._incoming = ffi.new("cornu_frame *")
        self._outgoing = ffi.new("cornu_frame[]", lib.CORNU_MAX_STEP_FRAMES)
        # Frames cross as bytes, which is several times quicker than field by field.
        self._inbox = memoryview(ffi.buffer(self._incoming))[: _HEAD.size + MOST_DATA_BYTES]
        self._outbox = ffi.buffer(self._outgoing)

    def provide_tables(self, tables: bytes) -> None:
        """Lend the two-step planner its distance tables."""
        self._tables = ffi.from_buffer(tables)
        lib.cornu_provide_tables(self._handle, self._tables, len(tables))

    def receive(self, frame: Frame) -> None:
        micros, frame_id, data, extended, bus = frame
        packed = _HEAD.pack(frame_id, extended, bus, len(data)) + data
        self._inbox[: len(packed)] = packed
        lib.cornu_receive(self._handle, self._incoming, micros & CLOCK_MASK)

    def step(self, micros: int) -> list[Frame]:
        count = lib.cornu_step(self._handle, micros & CLOCK_MASK, self._outgoing)
        packed, frames = self._outbox[: count * _FRAME_BYTES], []
        for start in range(_HEAD.size, len(packed), _FRAME_BYTES):
            frame_id, extended, bus, length = _HEAD.unpack_from(packed, start - _HEAD.size)
            data = packed[start : start + length]
            frames.append(frame_of((micros, frame_id, data, extended, bus)))
        return frames

    def step_silently(self, micros: int) -> None:
        """`step`, for a caller that wants only the odometry."""
        lib.cornu_step(self._handle, micros & CLOCK_MASK, self._outgoing)

    def think(self) -> bool:
        """Plan, if a step has asked for that. It may run in a thread of its own."""
        return bool(lib.cornu_think(self._handle))

    def stop(self) -> None:
        """End any manoeuvre safely. Keep stepping until the summary no longer says `engaged`."""
        lib.cornu_stop(self._handle, lib.CORNU_STOP_SHUTDOWN)

    def summary(self) -> Summary:
        core = lib.cornu_summarise(self._handle)
        return Summary(
            STATES[core.state],
            REASONS[core.reason],
            core.engaged,
            core.moving,
            Pose(core.pose.x, core.pose.y, core.pose.heading),
            core.speed,
            core.forward_distance,
            core.reverse_distance,
        )
