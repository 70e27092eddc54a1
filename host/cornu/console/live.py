"""A live bus, read by a thread of its own so that a busy screen never costs a frame."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from cornu.bus.adapter import CanBus
from cornu.console.source import Source
from cornu.errors import BenchError, CornuError
from cornu.frame import MICROS_PER_SECOND, Frame

RECEIVE_SECONDS = 0.02
RETRY_SECONDS = 0.5  # between attempts to open a lost adapter again
SEND_GAP_SECONDS = 0.002  # a scene upload then takes an eighth of a 500 kbit/s bus
BEAT_SECONDS = 0.02  # at least, between heartbeats
FROZEN_SECONDS = 0.5  # without a redraw, after which the keys count as dead
DRAIN_SECONDS = 2.0  # on closing, the longest spent on frames still to be read or sent
BACKLOG_FRAMES = 200_000  # if the screen stalls, the oldest go unshown; all are still recorded


class LiveBus(Source):
    """`connect` opens the bus: now, and again whenever the adapter has been lost."""

    def __init__(self, connect: Callable[[], CanBus]) -> None:
        self._connect = connect
        self._bus: CanBus | None = connect()
        self.name = self._bus.name
        self._inbox: deque[Frame] = deque(maxlen=BACKLOG_FRAMES)
        self._outbox: deque[Frame] = deque()
        self._next_send = 0.0
        self.heartbeat: Callable[[], list[Frame]] = list
        self._next_beat = 0.0
        self._closing = threading.Event()
        self._failure: Exception | None = None
        self._began = time.perf_counter()

    @contextmanager
    def listening(self, record: Callable[[Frame], None]) -> Iterator[None]:
        """Within the block, each frame that is heard or sent goes to `record` at once."""
        self._record = record
        thread = threading.Thread(target=self._serve, name="cornu-bus", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._closing.set()
            thread.join()
        self._raise_failure()

    def close(self) -> None:
        if self._bus:
            self._bus.close()

    def advance(self, seconds: float) -> list[Frame]:
        self._raise_failure()
        self.micros = self._now()
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def send(self, frames: Iterable[Frame]) -> None:
        """With the adapter lost they are dropped: a press must not take effect later."""
        if self._bus:
            self._outbox.extend(frames)

    def _raise_failure(self) -> None:
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def _now(self) -> int:
        return round((time.perf_counter() - self._began) * MICROS_PER_SECOND)

    def _serve(self) -> None:
        try:
            while not self._closing.is_set():
                if self._bus:
                    self._exchange(self._bus)
                elif not self._closing.wait(RETRY_SECONDS):
                    self._reconnect()
            deadline = time.perf_counter() + DRAIN_SECONDS
            while self._bus and time.perf_counter() < deadline:
                if not self._exchange(self._bus, wait=0.0) and not self._outbox:
                    break
        except Exception as failure:  # such as a full disk; the console's own thread reports it
            self._failure = failure

    def _exchange(self, bus: CanBus, wait: float = RECEIVE_SECONDS) -> bool:
        """Send a frame if one is due, and take one if it comes. True if one came."""
        try:
            self._beat(bus)
            if self._outbox and time.perf_counter() >= self._next_send:
                bus.send(self._outbox[0])
                self._keep(self._outbox.popleft())
                self._next_send = time.perf_counter() + SEND_GAP_SECONDS
            frame = bus.receive(SEND_GAP_SECONDS if self._outbox else wait)
        except BenchError:
            self._bus, self.trouble = None, "adapter lost; trying again"
            self._outbox.clear()
            bus.close()
            return False
        if frame:
            self._keep(frame)
        return frame is not None

    def _beat(self, bus: CanBus) -> None:
        """It goes ahead of the queue, and vouches for the thread that reads the keys too."""
        is_alive = self._now() - self.micros < FROZEN_SECONDS * MICROS_PER_SECOND
        if is_alive and time.monotonic() >= self._next_beat:
            self._next_beat = time.monotonic() + BEAT_SECONDS
            for frame in self.heartbeat():
                bus.send(frame)
                self._keep(frame)

    def _keep(self, frame: Frame) -> None:
        frame = Frame(self._now(), *frame[1:])  # one clock, however often the bus is reopened
        self._record(frame)
        self._inbox.append(frame)

    def _reconnect(self) -> None:
        with suppress(CornuError):
            self._bus, self.trouble = self._connect(), ""
