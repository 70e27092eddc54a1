"""A recording, played with pause, seek and speed."""

from collections import deque
from collections.abc import Iterator
from functools import partial

from cornu.console.source import Key, Source
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.recordings import Recording

SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8, 16)
SEEK_SECONDS = 5
LEAP_SHARE = 0.1  # of the recording, for the page keys
MEMORY_MICROS = 60 * MICROS_PER_SECOND  # how much is heard again before the point sought
BATCH_FRAMES = 20_000  # the most read in one go, so that keys are answered during a long seek


class Playback(Source):
    """The recording is streamed, so a seek backwards reads it again from its beginning."""

    def __init__(self, recording: Recording) -> None:
        self.name = recording.path.name
        self.paused = False
        self.speed: float = 1
        self._recording = recording
        self._origin = next(iter(recording)).micros
        self.duration = deque(recording, maxlen=1)[0].micros - self._origin
        self.warnings = recording.warnings
        self._target = 0
        self._next: Frame | None = None
        self._rewind()

    def advance(self, seconds: float) -> list[Frame]:
        if not self.paused:
            step = round(seconds * self.speed * MICROS_PER_SECOND)
            self._target = min(self._target + step, self.duration)
        frames: list[Frame] = []
        for _ in range(BATCH_FRAMES):
            if self._next is None or self._next.micros > self._target:
                self.micros = self._target
                break
            self.micros = self._next.micros
            if self.micros >= self._skip_until:
                frames.append(self._next)
            self._next = next(self._frames, None)
        self.finished = self._next is None
        return frames

    def describe(self) -> str:
        pace = "end" if self.finished else "paused" if self.paused else f"{self.speed:g}x"
        return f"{self.micros / 1e6:.1f} of {self.duration / 1e6:.1f} s  {pace}"

    def keys(self) -> list[Key]:
        leap = LEAP_SHARE * self.duration / MICROS_PER_SECOND
        return [
            Key(("space",), "space pause", self._toggle_pause),
            Key(("left",), "←→ seek", partial(self.seek, -SEEK_SECONDS)),
            Key(("right",), "", partial(self.seek, SEEK_SECONDS)),
            Key(("pageup",), "pgup/dn leap", partial(self.seek, -leap)),
            Key(("pagedown",), "", partial(self.seek, leap)),
            Key(("home",), "home/end", partial(self.seek, -self.duration)),
            Key(("end",), "", partial(self.seek, self.duration)),
            Key(("plus", "equals_sign", "up"), "+- speed", partial(self._change_speed, 1)),
            Key(("minus", "down"), "", partial(self._change_speed, -1)),
        ]

    def seek(self, seconds: float) -> None:
        """Move by this much, and stop at either end."""
        self._target = min(max(self._target + round(seconds * MICROS_PER_SECOND), 0), self.duration)
        if not 0 <= self._target - self.micros <= MEMORY_MICROS:
            self.jumps += 1
            if self._target < self.micros:
                self._rewind()
            self._skip_until = self._target - MEMORY_MICROS

    def _rewind(self) -> None:
        self._frames: Iterator[Frame] = (
            Frame(frame.micros - self._origin, *frame[1:]) for frame in self._recording
        )
        self._next = next(self._frames, None)
        self.micros = self._skip_until = 0

    def _toggle_pause(self) -> None:
        self.paused = not self.paused

    def _change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]
