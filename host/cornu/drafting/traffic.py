"""What a recording shows of a message: its period and length, its counter and its checksum."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from pathlib import Path
from statistics import fmean, mode
from typing import Any

from cantools.database.can import Message, Signal

from cornu.bus.binding.model import Checksum
from cornu.bus.binding.protection import CRC_8H2F, SAE_J1850, bind_checksum
from cornu.bus.coding.bits import SplitBits, to_word
from cornu.bus.coding.checksums import checksum_function
from cornu.bus.dbc import Dbc, bit_mask
from cornu.drafting.candidates import words
from cornu.frame import Frame
from cornu.recordings import Recording
from cornu.vehicle.signal_tables import ChecksumTable

SURVEY_FRAMES = 200_000  # a minute or more of a busy bus
KEPT_FRAMES = 4000  # of each message
MIN_DISTINCT = 8  # frames that differ; fewer would fit a wrong checksum by chance
MAX_DISTINCT = 400
AGREEMENT = 0.98  # real recordings have a few bad frames
HOLE_INTERVALS = 3
SMBUS = 0x07  # the third CRC-8 polynomial that cars commonly use

_COUNTER = r"\b(counter|cnt|count|alive\w*|bz|seq\w*|rolling)\b|z[aä]e?hler"
_CHECKSUM = r"\b(check ?sum|chk ?sum|chks?m?|cs|crc)\b|pr[uü]e?fsumme"

Table = dict[str, Any]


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


def suspects(message: Message, taken: list[Signal]) -> dict[str, list[list[Signal]]]:
    """Signals named like a counter or a checksum: each alone, and two halves together."""
    found = {}
    for check, pattern in (("counter", _COUNTER), ("checksum", _CHECKSUM)):
        signals = [
            signal
            for signal in message.signals
            if re.search(pattern, words(signal.name))
            and signal not in taken
            and signal.length <= 8
            and not signal.multiplexer_signal
        ]
        found[check] = [signals, signals[::-1]] if len(signals) == 2 else []
        found[check] += [[signal] for signal in signals]
    return found


class Traffic:
    """The recorded frames of one message."""

    def __init__(self, message: Message, frames: list[Frame]) -> None:
        self._message = message
        self.length = mode(len(frame.data) for frame in frames)
        self._times = [frame.seconds for frame in frames]
        self._data = [frame.data for frame in frames if len(frame.data) == self.length]

    def period(self) -> float | None:
        """The mean interval, without the holes."""
        intervals = [later - earlier for earlier, later in pairwise(self._times)]
        if len(intervals) < 2:
            return None
        longest = HOLE_INTERVALS * fmean(intervals)
        period = fmean(interval for interval in intervals if interval <= longest)
        return min(max(float(f"{period:.2g}"), 0.001), 10)

    def holds(self, signal: Signal) -> bool:
        return not bit_mask(signal) >> 8 * self.length

    def values(self, signals: list[Signal]) -> list[int]:
        bits = SplitBits(tuple(signals), self.length)
        return [bits.read(to_word(data)) for data in self._data]

    def counter(self, options: list[list[Signal]]) -> Table | None:
        for signals in filter(lambda option: all(map(self.holds, option)), options):
            counts = self.values(signals)
            wrap, size = max(counts) + 1, 1 << sum(signal.length for signal in signals)
            wrap = size if len(counts) < 2 * size else wrap
            steps = Counter((later - earlier) % wrap for earlier, later in pairwise(counts))
            # Lost frames lengthen steps; but two halves in the wrong order also step by one often.
            share = 0.5 if len(signals) == 1 else 0.9
            if steps[1] > share * len(counts) and steps[0] <= (1 - AGREEMENT) * len(counts):
                return {"signal": _names(signals)} | ({"wrap": wrap} if wrap < size else {})
        return None

    def checksum(self, options: list[list[Signal]], bound: list[Signal]) -> Table | None:
        distinct = list(dict.fromkeys(self._data))
        sample = distinct[:: 1 + len(distinct) // MAX_DISTINCT]
        if len(sample) < MIN_DISTINCT:
            return None
        for signals in filter(lambda option: all(map(self.holds, option)), options):
            for table in _checksum_tables(signals, bound):
                try:
                    checksum = bind_checksum(
                        self._message, ChecksumTable(**table), self._message.frame_id, self.length
                    )
                except ValueError:
                    continue
                if (constants := self._solve(checksum, table["kind"], sample)) is not None:
                    return table | constants
        return None

    def _solve(self, checksum: Checksum, kind: str, sample: list[bytes]) -> Table | None:
        """The constants, if any, with which this checksum fits. One frame fixes them."""
        bits = SplitBits(checksum.signals, self.length)
        sent = [bits.read(to_word(data)) for data in sample]
        if len(set(sent)) < MIN_DISTINCT / 2:
            return None
        compute = checksum_function(checksum)
        pairs = list(zip(sent, (compute(data, 0) for data in sample), strict=True))
        top = (1 << bits.width) - 1
        trials = [("final_xor", 0, [one ^ other for one, other in pairs])]
        if "sum" in kind:
            for flip in (0, top):
                offsets = [(one ^ flip) - other & top for one, other in pairs]
                trials.append(("initial", flip, offsets))
        for key, flip, offsets in trials:
            offset, agreeing = Counter(offsets).most_common(1)[0]
            if agreeing >= AGREEMENT * len(sample) and not (kind == "toyota" and offset):
                constants = {"final_xor": flip} | {key: offset}
                return {name: value for name, value in constants.items() if value}
        return None


def _checksum_tables(signals: list[Signal], bound: list[Signal]) -> Iterator[Table]:
    """A CRC's initial value and a constant data id both come to a final XOR."""
    if sum(signal.length for signal in signals) > 8:
        return
    kinds: list[Table] = [
        {"kind": kind} for kind in ("toyota", "sum", "xor", "nibble-sum", "nibble-xor", "bit-count")
    ]
    kinds += [{"kind": "crc8", "polynomial": each} for each in (SAE_J1850, CRC_8H2F, SMBUS)]
    for covered in ({}, {"over": [signal.name for signal in bound]}):
        for kind in kinds:
            yield kind | {"signal": _names(signals)} | covered


def _names(signals: list[Signal]) -> str | list[str]:
    return signals[0].name if len(signals) == 1 else [signal.name for signal in signals]
