"""The power steering's side of the protocol: its handshake, and its watch on the requests."""

from cornu_hil.clock import STEP

HANDSHAKE_SECONDS = 0.05  # for each step of it
REQUEST_TIMEOUT = 0.1  # s of silence after which it lets go


class Epas:
    def __init__(self) -> None:
        self.state = "off"
        self.broken = False
        self._mode = "idle"
        self._target = 0.0
        self._silence = 0.0
        self._waited = 0.0

    @property
    def target(self) -> float | None:
        """The angle that it steers to, as its sensor would read it."""
        return self._target if self.state == "active" else None

    def request_mode(self, mode: str) -> None:
        self._mode = mode

    def request_angle(self, angle: float) -> None:
        self._target = angle
        self._silence = 0.0

    def step(self) -> None:
        """Off becomes ready on `arm`, and ready becomes active on `active`."""
        self._silence += STEP
        if self.broken:
            self.state = "fault"
        elif self._mode == "idle" or self._silence > REQUEST_TIMEOUT or self.state == "fault":
            self.state, self._waited = "off", 0.0
        elif (self.state, self._mode) in (("off", "arm"), ("ready", "active")):
            self._waited += STEP
            if self._waited >= HANDSHAKE_SECONDS:
                self.state, self._waited = "ready" if self.state == "off" else "active", 0.0
