"""Each role's signal over a recording: its rate, range, gaps and failed checks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cornu.bus.binding.model import OPTIONAL_ROLES, STATES, BoundMessage, RoleBinding
from cornu.frame import Frame
from cornu.inspection.sensing import Samples, Sensing, state_name

MIN_COMPARED = 50.0  # m; over less, the creeping that speeds cannot see counts for too much
MAX_DISAGREEMENT = 0.08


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
        self._last_heard = self._last_good = 0.0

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
        if role not in ("acceleration", "slope")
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
    silent = [role for role in silent if role not in OPTIONAL_ROLES or role == "yaw_rate"]
    advice = [f"no frames for {', '.join(silent)}; check the message and its bus"] if silent else []
    for failure, remedy in _REMEDIES.items():
        failing = [role for role, each in roles.items() if 2 * each.failures[failure] > each.frames]
        if failing:
            advice.append(f"most frames of {', '.join(failing)} {remedy}")
    return advice + _disagreement(roles)


def _disagreement(roles: dict[str, RoleSummary]) -> list[str]:
    distances = {role: summary.distance or 0 for role, summary in roles.items()}
    counted = distances.get("pulses_rl", distances.get("pulses_axle"))
    rolled = distances.get("speed_rl", 0)
    if counted and rolled > MIN_COMPARED and abs(counted / rolled - 1) > MAX_DISAGREEMENT:
        return [
            f"the pulses give {counted:.0f} m and the wheel speeds {rolled:.0f} m; "
            "run cornu calibrate, or check metres_per_pulse and the speeds' unit"
        ]
    return []
