"""A recording as a stream of frames: steady in time, with its channels mapped to buses."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count, islice
from pathlib import Path

from cornu.errors import InputError
from cornu.frame import Frame
from cornu.logs.clock import Clock
from cornu.logs.formats import open_source
from cornu.logs.record import Findings, MessageIds

MAX_CHANNELS = 64
SURVEY_FRAMES = 20_000  # some seconds of traffic, in which every periodic message shows


class Recording:
    """Iterate as often as needed. `warnings` and `channels` describe the latest pass so far."""

    def __init__(self, path: Path, chosen: Sequence[str], message_ids: MessageIds) -> None:
        self.path = path
        self.chosen = tuple(chosen)  # the channel of each bus; empty for all channels
        self.channels: dict[str, int | None] = {}  # each channel met, and its bus
        self.findings = Findings()
        self._message_ids = message_ids
        self._notes: list[str] = []
        with open_source(path, self.findings, message_ids) as source:
            self.format = source.format

    @property
    def warnings(self) -> list[str]:
        return self._notes + self.findings.lines()

    def __iter__(self) -> Iterator[Frame]:
        self.findings = Findings()
        self.channels = buses = {}
        steady = Clock(self.findings).steady
        with open_source(self.path, self.findings, self._message_ids) as source:
            for micros, identifier, data, extended, channel in source.records:
                if channel not in buses:
                    buses[channel] = self._bus_of(channel, source.first_channel)
                if (bus := buses[channel]) is not None:
                    yield Frame(steady(micros), identifier, data, extended, bus)
        self._require_frames()

    def _bus_of(self, channel: str, first_channel: int) -> int | None:
        if len(self.channels) == MAX_CHANNELS:
            raise InputError(f"{self.path}: has more than the limit of {MAX_CHANNELS} channels")
        if self.chosen:
            matches = (bus for bus, wanted in enumerate(self.chosen) if _is_called(channel, wanted))
            return next(matches, None)
        number = _number(channel)
        preferred = 0 if number is None else max(number - first_channel, 0) % MAX_CHANNELS
        return next(bus for bus in count(preferred) if bus not in self.channels.values())

    def _require_frames(self) -> None:
        if not self.channels:
            raise InputError("; ".join([f"{self.path}: holds no CAN data frames", *self.warnings]))
        for bus, wanted in enumerate(self.chosen):
            if wanted and bus not in self.channels.values():
                known = ", ".join(sorted(self.channels))
                raise InputError(f"{self.path}: has no channel {wanted!r}; choose from {known}")

    def choose_channels(self, wanted: Sequence[Collection[tuple[int, bool]]]) -> None:
        """For each bus, take the channel that carries most of its (id, extended) messages."""
        heard: dict[str, Counter[tuple[int, bool]]] = defaultdict(Counter)
        with open_source(self.path, Findings(), self._message_ids) as source:
            for _, identifier, _, extended, channel in islice(source.records, SURVEY_FRAMES):
                heard[channel][identifier, extended] += 1
        chosen = []
        for messages in wanted:
            scores = {name: len(heard[name].keys() & messages) for name in sorted(heard)}
            best = max(scores, key=scores.__getitem__, default="")
            chosen.append(best)
            rivals = [name for name in scores if name != best and scores[name]]
            heard.pop(best, None)
            if rivals and len(wanted) == 1:
                self._notes.append(
                    f"channel {best} was read, but channel {' and '.join(rivals)} has some of "
                    "the same ids; choose with --channel"
                )
        self.chosen = tuple(chosen)


def _number(channel: str) -> int | None:
    digits = re.search(r"\d{1,9}$", channel)
    return int(digits[0]) if digits else None


def _is_called(channel: str, wanted: str) -> bool:
    return channel.lower() == wanted.lower() or wanted == str(_number(channel))


def read_log(
    path: Path | str, channel: str | int | None = None, message_ids: MessageIds | None = None
) -> Recording:
    """Open a recording of any known format, gzipped or not.

    `channel` is named as in the file ("can1", or just 1) and becomes bus 0; "can2,can0" makes
    buses 0 and 1. Without it every channel is read, as the bus of its own number.
    """
    chosen = [] if channel is None else [name.strip() for name in str(channel).split(",")]
    return Recording(Path(path), chosen, message_ids or {})
