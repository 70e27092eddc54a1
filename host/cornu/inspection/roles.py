"""Each role's signal over a recording: its rate, range, gaps and failed checks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cornu._core import lib
from cornu.bus.binding.model import STATES, BoundMessage, RoleBinding
from cornu.frame import Frame
from cornu.inspection.sensing import Samples, Sensing, state_name


@dataclass
class RoleSummary:
    """`low` and `high` are in SI units, or count pulses; a role with states has none."""

    signal: str
    checks: list[str]  # which of counter and checksum its message has
    frames: int = 0
    rate: float = 0.0
    low: float | None = None
    high: float | None = None
    distance: float | None = None  # m that a wheel rolls, by its pulses or by its speed
    states: list[str] = field(default_factory=list)
    gaps: int = 0  # silences in which the role would time out
    longest_gap: float = 0.0
    failures: dict[str, int] = field(default_factory=dict)


class _RoleTally:
    def __init__(
        self, message: BoundMessage, binding: RoleBinding, metres_per_pulse: float
    ) -> None:
        checks = [check for check in ("counter", "checksum") if getattr(message, check)]
        self.summary = RoleSummary(f"{message.name}.{binding.signal.name}", checks)
        self._role = binding.role
        self._timeout = binding.timeout or math.inf
        self._metres_per_pulse = metres_per_pulse
        self._first_heard: float | None = None
        self._last_heard = self._last_good = 0.0

    def add(self, samples: Samples) -> None:
        summary = self.summary
        summary.frames += len(samples.heard)
        if self._first_heard is None and len(samples.heard):
            self._first_heard = float(samples.heard[0])
        self._note_silences(samples.heard)
        if self._role.startswith("sonar"):
            samples = samples._replace(values=samples.values[samples.values < lib.CORNU_NO_ECHO])
        if not len(samples.values):
            return
        if self._role in STATES:
            names = [
                state_name(self._role, value) for value in dict.fromkeys(samples.values.tolist())
            ]
            summary.states += [name for name in names if name not in summary.states]
        else:
            so_far = [limit for limit in (summary.low, summary.high) if limit is not None]
            values = np.append(samples.values, so_far)
            summary.low, summary.high = float(values.min()), float(values.max())
        if self._role.startswith("pulses"):
            summary.distance = float(samples.values[-1]) * self._metres_per_pulse
        elif self._role.startswith("speed"):
            intervals = np.diff(samples.seconds, prepend=self._last_good)
            summary.distance = (summary.distance or 0) + float(np.abs(samples.values) @ intervals)
            self._last_good = samples.seconds[-1]

    def finish(self, duration: float, failures: dict[str, int]) -> RoleSummary:
        if self._first_heard is not None and (span := self._last_heard - self._first_heard):
            self.summary.rate = (self.summary.frames - 1) / span
        self._note_silences(np.array([duration]))
        self.summary.failures = failures
        return self.summary

    def _note_silences(self, heard: NDArray[np.float64]) -> None:
        if len(heard):
            silences = np.diff(heard, prepend=self._last_heard)
            self._last_heard = float(heard[-1])
            self.summary.gaps += int(np.count_nonzero(silences > self._timeout))
            self.summary.longest_gap = max(self.summary.longest_gap, float(silences.max()))


def judge_roles(sensing: Sensing, frames: Iterable[Frame]) -> dict[str, RoleSummary]:
    tallies = {
        binding.role: _RoleTally(message, binding, sensing.vehicle.metres_per_pulse)
        for message in sensing.messages
        for binding in message.bindings
    }
    for batch in sensing.play(frames):
        for role, samples in batch.items():
            tallies[role].add(samples)
    return {
        role: tallies[role].finish(sensing.seconds, sensing.failures(role))
        for role in sensing.roles
    }
