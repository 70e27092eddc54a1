"""Count a recording's messages, and with a vehicle, judge each role's signal."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from itertools import chain, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.recordings import Recording
from cornu.recordings.record import ERROR_FRAME, REMOTE_FRAME
from cornu.vehicle import Vehicle

if TYPE_CHECKING:
    from cornu.inspection.roles import RoleSummary
    from cornu.inspection.sensing import TrailPoint

BATCH_FRAMES = 512
MAX_LISTED_IDS = 4096  # a car has a few hundred; a fuzzed bus has no end of them


@dataclass
class LogSummary:
    format: str
    frames: int
    duration: float
    channels: dict[str, int | None]  # the bus that each was read as
    remote_frames: int
    error_frames: int
    ids: list[dict[str, Any]]
    warnings: list[str]
    roles: dict[str, RoleSummary] | None = None
    forward_distance: float | None = None
    reverse_distance: float | None = None
    trail: list[TrailPoint] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in asdict(self).items()
            if value is not None and key != "trail"
        }


class _Census:
    """Counts frames as they pass."""

    def __init__(self) -> None:
        self.counts: Counter[tuple[int, int, bool]] = Counter()
        self._first: int | None = None
        self.duration = 0.0

    def batches(self, frames: Iterable[Frame]) -> Iterator[list[Frame]]:
        stream = iter(frames)
        while batch := list(islice(stream, BATCH_FRAMES)):
            self._first = batch[0].micros if self._first is None else self._first
            self.duration = (batch[-1].micros - self._first) / MICROS_PER_SECOND
            self.counts.update(map(itemgetter(4, 1, 3), batch))
            if len(self.counts) > MAX_LISTED_IDS:
                self.counts = Counter(dict(self.counts.most_common(MAX_LISTED_IDS)))
            yield batch


def summarise(recording: Recording, vehicle: Vehicle | None = None) -> LogSummary:
    census = _Census()
    frames = chain.from_iterable(census.batches(recording))
    if vehicle is None:
        deque(frames, maxlen=0)
        return _log_summary(recording, census)
    # Imported here, because cantools is slow to load.
    from cornu.inspection.roles import advice, judge_roles
    from cornu.inspection.sensing import Sensing

    sensing = Sensing(vehicle)
    roles = judge_roles(sensing, frames)
    summary = _log_summary(recording, census)
    summary.roles, summary.trail = roles, sensing.trail
    summary.forward_distance = sensing.odometry.forward.metres
    summary.reverse_distance = sensing.odometry.reverse.metres
    summary.warnings += advice(roles)
    return summary


def _log_summary(recording: Recording, census: _Census) -> LogSummary:
    ids = [
        {"bus": bus, "id": identifier, "extended": extended, "frames": count}
        for (bus, identifier, extended), count in sorted(census.counts.items())
    ]
    left_out = recording.findings.counts
    return LogSummary(
        format=recording.format,
        frames=recording.count,
        duration=census.duration,
        channels=recording.channels,
        remote_frames=left_out[REMOTE_FRAME],
        error_frames=left_out[ERROR_FRAME],
        ids=ids,
        warnings=recording.warnings,
    )
