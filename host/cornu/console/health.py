"""Each message's rate, age and failed checks."""

from collections import deque
from dataclasses import dataclass, field

from cornu.frame import MICROS_PER_SECOND

STALE_PERIODS = 5
STALE_MICROS = 300_000  # at least; a USB adapter delivers in bursts
FAILURE_MICROS = 2_000_000  # how long a failed check stays on show
RATE_FRAMES = 50


@dataclass
class MessageHealth:
    name: str
    period: float  # seconds
    on_demand: bool = False  # a request, which the ECU sends only while it is in charge
    failures: int = 0
    _failure: str = ""
    _failed_at: int = 0
    _times: deque[int] = field(default_factory=lambda: deque(maxlen=RATE_FRAMES))

    def count(self, micros: int, failure: str | None) -> None:
        if self._times and self.is_stale(micros):
            self._times.clear()
        self._times.append(micros)
        if failure:
            self.failures += 1
            self._failure, self._failed_at = failure, micros

    @property
    def rate(self) -> float:
        """Frames a second, of late."""
        span = self._times[-1] - self._times[0] if self._times else 0
        return (len(self._times) - 1) * MICROS_PER_SECOND / span if span > 0 else 0.0

    def is_stale(self, micros: int) -> bool:
        patience = max(STALE_PERIODS * self.period * MICROS_PER_SECOND, STALE_MICROS)
        return not self._times or micros - self._times[-1] > patience

    def complaint(self, micros: int) -> str | None:
        """What is wrong with the message now: `absent`, `stale`, or the check that it fails."""
        if self.is_stale(micros):
            return None if self.on_demand else "stale" if self._times else "absent"
        is_recent = self._failure and micros - self._failed_at < FAILURE_MICROS
        return self._failure.removeprefix("bad-") if is_recent else None
