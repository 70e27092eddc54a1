"""A tester's line to a lockstep rig, on which time passes only while the tester waits."""

from collections import deque
from collections.abc import Callable, Sequence

from cornu.ecu import STEP_MICROS
from cornu.frame import MICROS_PER_SECOND, Frame

FRAME_MICROS = 270  # an extended frame of 8 bytes at 500 kbit/s

Exchange = Callable[[Sequence[Frame], int], list[Frame]]


class LockstepLine:
    def __init__(self, exchange: Exchange, micros: int = 0) -> None:
        """`micros` is the time of the rig's next step."""
        self._exchange = exchange
        self.micros = micros
        self._waiting: deque[Frame] = deque()
        self._arrived: deque[Frame] = deque()

    @property
    def seconds(self) -> float:
        return self.micros / MICROS_PER_SECOND

    def send(self, frame: Frame) -> None:
        self._waiting.append(frame)

    def receive(self, timeout: float) -> Frame | None:
        deadline = self.seconds + timeout
        while not self._arrived and self.seconds < deadline:
            self._step()
        return self._arrived.popleft() if self._arrived else None

    def _step(self) -> None:
        slots = range(self.micros - STEP_MICROS + FRAME_MICROS, self.micros, FRAME_MICROS)
        frames = [self._waiting.popleft()._replace(micros=at) for at in slots[: len(self._waiting)]]
        self._arrived += self._exchange(frames, self.micros)
        self.micros += STEP_MICROS
