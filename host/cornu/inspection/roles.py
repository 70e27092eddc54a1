"""Each role's signal over a recording: its rate, range, gaps and failed checks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cornu.binding.model import STATES, BoundMessage, RoleBinding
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
    states: list[str] = field(default_factory=list)
    gaps: int = 0  # silences in which the role would time out
    longest_gap: float = 0.0
    failures: dict[str, int] = field(default_factory=dict)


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
            names = [
                state_name(self._role, value) for value in dict.fromkeys(samples.values.tolist())
            ]
            summary.states += [name for name in names if name not in summary.states]
        else:
            so_far = [] if summary.low is None else [summary.low, summary.high]
            values = np.append(samples.values, so_far)
            summary.low, summary.high = float(values.min()), float(values.max())

    def finish(self, duration: float, failures: dict[str, int]) -> RoleSummary:
        self._note_silences(np.array([duration]))
        self.summary.rate = self.summary.frames / duration if duration else 0.0
        self.summary.failures = failures
        return self.summary

    def _note_silences(self, heard: NDArray[np.float64]) -> None:
        if len(heard):
            silences = np.diff(heard, prepend=self._last_heard)
            self._last_heard = heard[-1]
            self.summary.gaps += int(np.count_nonzero(silences > self._timeout))
            self.summary.longest_gap = max(self.summary.longest_gap, float(silences.max()))


def judge_roles(sensing: Sensing, frames: Iterable[Frame]) -> dict[str, RoleSummary]:
    tallies = {
        binding.role: _RoleTally(message, binding)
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


_REMEDIES = {
    "bad_checksum": "fail their checksum; check its kind, and the message's length",
    "bad_counter": "fail their counter; check its wrap and step, and the message's period",
    "bad_length": "are too short; set the message's length to what the car sends",
    "invalid": "are invalid; check the role's states and invalid values",
    "implausible": "are implausible; check the role's unit and scale",
}


def advice(roles: dict[str, RoleSummary]) -> list[str]:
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
