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
from cornu.recordings.dates import date_at, is_date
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
    start: str | None  # the date and time of the first frame, if the recording has them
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
        self._spans: dict[tuple[int, int, bool], tuple[int, int]] = {}
        self.first: int | None = None
        self.duration = 0.0

    def batches(self, frames: Iterable[Frame]) -> Iterator[list[Frame]]:
        stream = iter(frames)
        while batch := list(islice(stream, BATCH_FRAMES)):
            self.first = batch[0].micros if self.first is None else self.first
            self.duration = (batch[-1].micros - self.first) / MICROS_PER_SECOND
            keys, times = list(map(itemgetter(4, 1, 3), batch)), list(map(itemgetter(0), batch))
            self.counts.update(keys)
            for key, last in dict(zip(keys, times, strict=True)).items():
                first = self._spans[key][0] if key in self._spans else times[keys.index(key)]
                self._spans[key] = first, last
            if len(self.counts) > MAX_LISTED_IDS:
                self.counts = Counter(dict(self.counts.most_common(MAX_LISTED_IDS)))
                self._spans = {key: self._spans[key] for key in self.counts}
            yield batch

    def rows(self) -> Iterator[dict[str, Any]]:
        for key, count in sorted(self.counts.items()):
            first, last = self._spans[key]
            rate = (count - 1) * MICROS_PER_SECOND / (last - first) if last > first else None
            yield dict(zip(("bus", "id", "extended"), key, strict=True), frames=count, rate=rate)


def summarise(recording: Recording, vehicle: Vehicle | None = None) -> LogSummary:
    census = _Census()
    if vehicle is None:
        deque(census.batches(recording), maxlen=0)
        return _log_summary(recording, census)
    # Imported here, because cantools is slow to load.
    from cornu.bus.coding import BusCodec
    from cornu.inspection.advice import advice, raw_advice
    from cornu.inspection.rivals import rivals
    from cornu.inspection.roles import judge_roles
    from cornu.inspection.sensing import Sensing
    from cornu.inspection.specimens import Specimens

    sensing, codec = Sensing(vehicle), BusCodec(vehicle)
    status = codec.own_id("EcuStatus"), False, 0
    specimens = Specimens([status, *(message.place for message in sensing.messages)])
    roles = judge_roles(sensing, chain.from_iterable(specimens.watch(census.batches(recording))))
    summary = _log_summary(recording, census)
    summary.roles, summary.trail = roles, sensing.trail
    summary.forward_distance = sensing.odometry.forward.metres
    summary.reverse_distance = sensing.odometry.reverse.metres
    counts = {(row["id"], row["extended"], row["bus"]): row["frames"] for row in summary.ids}
    summary.warnings += rivals(codec, vehicle.first_id, counts, specimens)
    summary.warnings += [*raw_advice(sensing.messages, specimens), *advice(roles)]
    return summary


def _log_summary(recording: Recording, census: _Census) -> LogSummary:
    first = census.first or 0
    left_out = recording.findings.counts
    return LogSummary(
        format=recording.format,
        frames=recording.count,
        duration=census.duration,
        start=f"{date_at(first):%Y-%m-%d %H:%M:%S.%f}" if is_date(first) else None,
        channels=recording.channels,
        remote_frames=left_out[REMOTE_FRAME],
        error_frames=left_out[ERROR_FRAME],
        ids=list(census.rows()),
        warnings=recording.warnings,
    )
