"""The power steering's side of the protocol: its handshake, and its watch on the requests."""

from collections.abc import Container

from cornu.bus.binding.model import STATES, Binding
from cornu_hil.clock import STEP

HANDSHAKE_SECONDS = 0.05  # for each step of it
REQUEST_TIMEOUT = 0.1  # s of silence after which it lets go
WAIT_TOLERANCE = 0.03  # s by which the bus may shorten a step of a sequence
RANKS = STATES["epas_state"]


class Epas:
    """It is armed by the vehicle file's `arm`, or by its steps in their order and with their
    waits. Where the file has neither, it is ready by itself."""

    def __init__(self, binding: Binding) -> None:
        modes = [b for each in binding.outputs for b in each.bindings if b.role == "steer_mode"]
        signals = [{*mode.steps, *mode.states["arm"]} - {*mode.states["idle"]} for mode in modes]
        self._rest = "off" if any(signals) or not binding.outputs else "ready"
        self._steps = binding.handshake if any(signals) else ()
        self.state = self._rest
        self.broken = False
        self._mode = "idle"
        self._target = 0.0
        self._silence = 0.0
        self._waited = 0.0
        self._is_in_step = False
        self._step = -1  # the last of the sequence that has come in its turn

    @property
    def target(self) -> float | None:
        """The angle that it steers to, as its sensor would read it."""
        is_armed = self._step >= len(self._steps) or not self._steps
        return self._target if self.state == "active" and is_armed else None

    def request_mode(self, mode: str, steps: Container[int] = ()) -> None:
        """`steps` are those of the sequence that the request's values stand for."""
        self._mode = (
            "arm" if self._steps and mode == "idle" and max(self._step, 0) in steps else mode
        )
        self._is_in_step = self._step in steps
        if self._step < len(self._steps) and self._has_waited():
            is_last = self._step == len(self._steps) - 1
            if mode == "active" if is_last else self._step + 1 in steps:
                self._step, self._waited = self._step + 1, 0.0
                self._is_in_step = True

    def request_angle(self, angle: float) -> None:
        self._target = angle
        self._silence = 0.0

    def step(self, enabled: bool = True, timed_out: bool = False) -> None:
        """Off becomes ready on `arm`, and ready becomes active on `active`."""
        self._silence += STEP
        is_asked = enabled and self._mode != "idle" and self._silence <= REQUEST_TIMEOUT
        if self.broken or timed_out:
            self.state = "fault"
        elif not is_asked or self.state == "fault":
            self.state, self._waited, self._step = self._rest, 0.0, -1
        elif self._steps:
            self._follow_sequence()
        elif (self.state, self._mode) in (("off", "arm"), ("ready", "active")):
            self._waited += STEP
            if self._waited >= HANDSHAKE_SECONDS:
                self.state, self._waited = "ready" if self.state == "off" else "active", 0.0

    def _has_waited(self) -> bool:
        if self._step < 0:
            return bool(self._steps)
        wait, until = self._steps[self._step]
        return self._waited >= wait - WAIT_TOLERANCE and RANKS.index(self.state) >= RANKS.index(
            until
        )

    def _follow_sequence(self) -> None:
        is_over = self._step == len(self._steps)
        self._waited += STEP if self._is_in_step or is_over else 0.0
        if self._step >= 0 and self._waited >= HANDSHAKE_SECONDS:
            answer = "active" if is_over else self._steps[self._step].until
            self.state = max(self.state, answer, key=RANKS.index)
