"""How long this machine keeps an ECU that runs on it from running, by the kernel's own accounts.

An ECU that hangs or is slow by itself waits for nobody, so it is not excused.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

STEAL_COLUMN = 8  # of a processor's line in /proc/stat


class Starvation:
    """Call `look` often. The kernel books a wait when it ends, so each shows as one rise."""

    def __init__(self, threads: Iterable[int]) -> None:
        self.longest = 0.0  # s
        self.watch(threads)

    def watch(self, threads: Iterable[int]) -> None:
        self._threads = tuple(threads)
        self._waited = self._waits()

    def look(self) -> None:
        before, self._waited = self._waited, self._waits()
        rises = (total - before.get(name, total) for name, total in self._waited.items())
        self.longest = max((self.longest, *rises))

    def _waits(self) -> dict[str, float]:
        """Seconds in all: of each thread for a processor, and of each virtual processor for a
        real one."""
        waits = {}
        for thread in self._threads:
            with suppress(OSError):  # it has ended, or the kernel keeps no such account
                queued = Path(f"/proc/{thread}/schedstat").read_text().split()[1]
                waits[str(thread)] = int(queued) * 1e-9
        if waits:
            for words in map(str.split, Path("/proc/stat").read_text().splitlines()[1:]):
                if not words[0].startswith("cpu"):
                    break
                waits[words[0]] = int(words[STEAL_COLUMN]) / os.sysconf("SC_CLK_TCK")
        return waits
