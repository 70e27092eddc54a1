"""Make steady time of a logger's clock, which may stall, be set, or run back."""

from cornu.recordings.record import Findings

JITTER_MICROS = 100_000  # channels and echoes are logged out of order by less than this
HOLE_MICROS = 200_000  # a running car's bus is never silent for so long
HOLE_INTERVALS = 20  # in a sparse log, a hole must also be this many mean intervals
FIRST_HOLE_MICROS = 2_000_000  # before there is a mean interval to compare with
CLOCK_SET_MICROS = 3_600_000_000  # a longer silence is taken for the clock being set
SHORTEST_FRAME_MICROS = 47  # one without data, at 1 Mbit/s; CAN FD's are hardly shorter
MIN_RATE_FRAMES = 8  # fewer may be one burst, which the logger stamped at once

TOO_FAST = "no CAN bus carries frames so fast; check the unit of the log's times"
HOLE = "the recording has holes"
JUMP = "the clock jumps, and time was carried on from the frame before"


def is_too_fast(frames: float, micros: float) -> bool:
    """Whether one bus could not have carried so many frames in that time."""
    return frames >= MIN_RATE_FRAMES and micros < (frames - 1) * SHORTEST_FRAME_MICROS


class Clock:
    """Times stay the logger's own until its clock jumps, and never fall."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._first: int | None = None
        self._latest = 0
        self._count = 0
        self._offset = 0
        self._other_offset = 0

    def steady(self, logged: int) -> int:
        if self._first is None:
            self._first = self._latest = logged
        step = logged + self._offset - self._latest
        if not -JITTER_MICROS <= step <= HOLE_MICROS:
            step = self._bridge(logged, step, self._latest - self._first)
        if step > 0:
            self._latest += step
        self._count += 1
        return self._latest

    def check_rate(self, buses: int) -> None:
        """At the end of the recording."""
        elapsed = self._latest - (self._first or 0)
        if is_too_fast(self._count / buses, elapsed):
            self._findings.note(TOO_FAST, f"{self._count:,} frames in {elapsed / 1e6:.6f} s")

    def _bridge(self, logged: int, step: int, elapsed: int) -> int:
        resumed = logged + self._other_offset - self._latest
        if -JITTER_MICROS <= resumed <= HOLE_MICROS:  # the jump was one stray time, or two clocks
            self._offset, self._other_offset = self._other_offset, self._offset
            return resumed
        place = f"{elapsed / 1e6:.3f} s into the log"
        if not 0 < step < CLOCK_SET_MICROS:
            way = "back" if step < 0 else "forward"
            self._findings.note(JUMP, f"{way} by {abs(step) / 1e6:.3f} s, {place}")
            self._offset, self._other_offset = self._offset - step, self._offset
            return 0
        usual = HOLE_INTERVALS * elapsed / (self._count - 1) if elapsed else FIRST_HOLE_MICROS
        if step > min(usual, FIRST_HOLE_MICROS):
            self._findings.note(HOLE, f"no frames for {step / 1e6:.3f} s, {place}")
        return step
