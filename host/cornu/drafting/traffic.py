"""What a recording shows of a message: its period, its length, and each signal's values."""

from collections import defaultdict
from itertools import islice
from pathlib import Path
from statistics import mode

import numpy as np
from cantools.database.can import Message, Signal
from numpy.typing import NDArray

from cornu.bus.binding.catalogue import multiplexing
from cornu.bus.coding.bits import Bits, SplitBits, to_word
from cornu.bus.dbc import Dbc, bit_mask
from cornu.frame import Frame
from cornu.recordings import Recording

SURVEY_FRAMES = 400_000  # two minutes or more of a busy bus
KEPT_FRAMES = 12_000  # of each message
HOLE_INTERVALS = 3
PERIOD_TOLERANCE = 1.3

Series = tuple[NDArray[np.float64], NDArray[np.float64]]  # times, and values


def survey(log: Path, channel: str | None, dbc: Dbc) -> dict[tuple[int, bool], list[Frame]]:
    """The first frames of each id, on the given channel or the one that has most of the DBC."""
    frames = Recording(log, [channel] if channel else [], [dbc.path])
    if not channel:
        messages = dbc.database.messages
        frames.choose_channels([(each.frame_id, each.is_extended_frame, 0) for each in messages])
    kept: dict[tuple[int, bool], list[Frame]] = defaultdict(list)
    for frame in islice(frames, SURVEY_FRAMES):
        if len(earlier := kept[frame.id, frame.extended]) < KEPT_FRAMES:
            earlier.append(frame)
    return kept


class Traffic:
    """The recorded frames of one message."""

    def __init__(self, message: Message, frames: list[Frame]) -> None:
        self.message = message
        self.length = mode(len(frame.data) for frame in frames)
        whole = [frame for frame in frames if len(frame.data) == self.length]
        self.data = [frame.data for frame in whole]
        self._times = np.array([frame.seconds for frame in whole])
        self._words = list(map(to_word, self.data))

    def period(self, stated: float | None) -> float | None:
        """The mean interval without the holes, unless the frames bear the stated period out."""
        intervals = np.diff(self._times)
        if len(intervals) < 2:
            return None
        period = intervals[intervals <= HOLE_INTERVALS * intervals.mean()].mean()
        # Lost frames raise the mean but not the median; stamps in bursts lower only the median.
        low, high = sorted((period, np.median(intervals)))
        if stated and low / PERIOD_TOLERANCE <= stated <= high * PERIOD_TOLERANCE:
            return None
        return min(max(float(f"{period:.2g}"), 0.001), 10)

    def holds(self, signal: Signal) -> bool:
        return not bit_mask(signal) >> 8 * self.length

    def values(self, signals: list[Signal]) -> list[int]:
        """Raw, in every frame."""
        return list(map(SplitBits(tuple(signals), self.length).read, self._words))

    def raws(self, signal: Signal) -> Series:
        """In the frames that carry the signal, if it is multiplexed."""
        present = np.ones(len(self.data), bool)
        for page in multiplexing(self.message, [signal]):
            is_held = self.holds(page.signal)
            present &= is_held and np.isin(self.values([page.signal]), list(page.raws))
        return self._times[present], np.array(self.values([signal]), float)[present]

    def scaled(self, signal: Signal, raws: NDArray[np.float64]) -> NDArray[np.float64]:
        value_of = Bits(signal, self.length).value_of
        return np.nan_to_num(np.array([value_of(int(raw)) for raw in raws], float), posinf=0)
