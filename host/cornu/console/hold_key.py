"""A key as a hold-to-run switch. A terminal tells of no release, only of a held key's repeats."""

import math
import time
from collections.abc import Callable

REPEAT_GAP = 0.1  # s: keyboards repeat 15 to 40 times a second
FIRST_DELAY = 0.15, 1.0  # s from a press to its first repeat


class HoldKey:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._times = (-math.inf,) * 3
        self._holding = False

    @property
    def held(self) -> bool:
        return self._holding and self._clock() - self._times[-1] <= REPEAT_GAP

    def strike(self) -> bool:
        """Take a press or a repeat. True if it shows that the key has been pressed anew and is
        held: one strike, a delay, and then repeats. Those that a busy terminal has saved up come
        without that pattern."""
        before, press, repeat = self._times
        now = self._clock()
        is_new = (
            press - before > REPEAT_GAP
            and FIRST_DELAY[0] <= repeat - press <= FIRST_DELAY[1]
            and now - repeat <= REPEAT_GAP
        )
        self._holding = is_new or self.held
        self._times = press, repeat, now
        return is_new
