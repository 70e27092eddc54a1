"""Count a recording's messages, and with a vehicle, judge each role's signal."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np

from cornu.binding.model import STATES, BoundMessage, RoleBinding
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.inspection.sensing import BATCH_FRAMES, Samples, Sensing, TrailPoint, state_name
from cornu.logs import Recording
from cornu.logs.record import ERROR_FRAME, REMOTE_FRAME
from cornu.vehicle import Vehicle

MAX_LISTED_IDS = 4096  # a car has a few hundred; a fuzzed bus has no end of them


@dataclass
class RoleSummary:
    """`low` and `high` are in SI units, or count pulses; a role with states has none."""

    signal: str
    checks: list[str]  # which of counter and checksum its message has
    frames: int = 0
    rate: float = 0.0
    low: float | None = None
    high: float | None = None
    states: list[str] = field(default_factory=list)
    gaps: int = 0  # silences in which the role would time out
    longest_gap: float = 0.0
    failures: dict[str, int] = field(default_factory=dict)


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

    def watch(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        stream = iter(frames)
        while batch := list(islice(stream, BATCH_FRAMES)):
            self._first = batch[0].micros if self._first is None else self._first
            self.duration = (batch[-1].micros - self._first) / MICROS_PER_SECOND
            self.counts.update(map(itemgetter(4, 1, 3), batch))
            if len(self.counts) > MAX_LISTED_IDS:
                self.counts = Counter(dict(self.counts.most_common(MAX_LISTED_IDS)))
            yield from batch


class _RoleTally:
    def __init__(self, message: BoundMessage, binding: RoleBinding) -> None:
        checks = [check for check in ("counter", "checksum") if getattr(message, check)]
        self.summary = RoleSummary(f"{message.name}.{binding.signal.name}", checks)
        self._role = binding.role
        self._timeout = binding.timeout or math.inf
        self._last_heard = 0.0

    def add(self, samples: Samples) -> None:
        summary = self.summary
        summary.frames += len(samples.heard)
        self._note_silences(samples.heard)
        if not len(samples.values):
            return
        if self._role in STATES:
            names = [state_name(self._role, value) for value in dict.fromkeys(samples.values)]
            summary.states += [name for name in names if name not in summary.states]
        else:
            so_far = [] if summary.low is None else [summary.low, summary.high]
            values = np.append(samples.values, so_far)
            summary.low, summary.high = float(values.min()), float(values.max())

    def finish(self, duration: float, failures: dict[str, int]) -> RoleSummary:
        self._note_silences([duration])
        self.summary.rate = self.summary.frames / duration if duration else 0.0
        self.summary.failures = failures
        return self.summary

    def _note_silences(self, heard: Any) -> None:
        if len(heard):
            silences = np.diff(heard, prepend=self._last_heard)
            self._last_heard = heard[-1]
            self.summary.gaps += int(np.count_nonzero(silences > self._timeout))
            self.summary.longest_gap = max(self.summary.longest_gap, float(silences.max()))


def summarise(recording: Recording, vehicle: Vehicle | None = None) -> LogSummary:
    census = _Census()
    if vehicle is None:
        for _ in census.watch(recording):
            pass
        return _log_summary(recording, census)
    sensing = Sensing(vehicle)
    tallies = {
        binding.role: _RoleTally(message, binding)
        for message in sensing.messages
        for binding in message.bindings
    }
    for batch in sensing.play(census.watch(recording)):
        for role, samples in batch.items():
            tallies[role].add(samples)
    summary = _log_summary(recording, census)
    summary.roles = {
        role: tallies[role].finish(census.duration, sensing.failures(role))
        for role in sensing.roles
    }
    summary.forward_distance = sensing.odometry.forward.metres
    summary.reverse_distance = sensing.odometry.reverse.metres
    summary.trail = sensing.trail
    summary.warnings += _advice(summary.roles)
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


_REMEDIES = {
    "bad_checksum": "fail their checksum; check its kind, and the message's length",
    "bad_counter": "fail their counter; check its wrap and step, and the message's period",
    "bad_length": "are too short; set the message's length to what the car sends",
    "invalid": "are invalid; check the role's states and invalid values",
    "implausible": "are implausible; check the role's unit and scale",
}


def _advice(roles: dict[str, RoleSummary]) -> list[str]:
    """Where the vehicle file, rather than the car, is likely to be at fault."""
    silent = [role for role, summary in roles.items() if not summary.frames]
    if len(silent) == len(roles):
        return ["none of the vehicle's messages is in the log; check --vehicle and --channel"]
    advice = [f"no frames for {', '.join(silent)}; check the message and its bus"] if silent else []
    for failure, remedy in _REMEDIES.items():
        failing = [role for role, each in roles.items() if 2 * each.failures[failure] > each.frames]
        if failing:
            advice.append(f"most frames of {', '.join(failing)} {remedy}")
    return advice
