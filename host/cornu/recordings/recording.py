"""A recording as a stream of frames: steady in time, with its channels mapped to buses."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import count, islice
from pathlib import Path

from cornu.bus.dbc import dbcs_in, find_dbc, load_dbc
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.recordings.clock import Clock
from cornu.recordings.formats.asc import Asc
from cornu.recordings.formats.detection import open_source
from cornu.recordings.record import Findings
from cornu.vehicle import Vehicle

MAX_CHANNELS = 64
SURVEY_FRAMES = 5000  # a second or so of traffic, in which the messages that matter all show


class Recording:
    """Iterate as often as needed. `count`, `channels` and `warnings` describe the latest pass."""

    def __init__(self, path: Path, chosen: Sequence[str] = (), dbcs: Sequence[Path] = ()) -> None:
        self.path = path
        self.chosen = tuple(chosen)  # the channel of each bus; empty for all channels
        self.channels: dict[str, int | None] = {}  # each channel met, and its bus
        self.findings = Findings()
        self.count = 0  # of data frames, on every channel
        self._message_ids: dict[str, tuple[int, bool]] = {}
        self._notes: list[str] = []
        with open_source(path, self.findings, self._message_ids) as source:
            self.format = source.format
        for dbc in reversed(dbcs) if self.format == Asc.name else ():
            try:
                messages = load_dbc(dbc).database.messages
            except InputError as error:  # a folder may also hold ARXML that describes no bus
                self._notes.append(f"no names were taken from {error}")
                continue
            for message in messages:
                identity = message.frame_id, message.is_extended_frame
                self._message_ids[message.name.lower()] = identity

    @property
    def warnings(self) -> list[str]:
        return self._notes + self.findings.lines()

    def __iter__(self) -> Iterator[Frame]:
        self.findings = Findings()
        self.channels = buses = {}
        as_frame = partial(tuple.__new__, Frame)  # three times as quick as Frame(...)
        clock = Clock(self.findings)
        steady = clock.steady
        with open_source(self.path, self.findings, self._message_ids) as source:
            for self.count, record in enumerate(source.records, start=1):
                micros, identifier, data, extended, channel = record
                if channel not in buses:
                    buses[channel] = self._bus_of(channel, source.first_channel)
                if (bus := buses[channel]) is not None:
                    yield as_frame((steady(micros), identifier, data, extended, bus))
        self._require_frames()
        clock.check_rate(sum(bus is not None for bus in buses.values()))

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

    def choose_channels(self, wanted: Collection[tuple[int, bool, int]]) -> None:
        """For each bus, take the channel that carries most of its (id, extended, bus) messages."""
        heard: dict[str, set[tuple[int, bool]]] = defaultdict(set)
        with open_source(self.path, Findings(), self._message_ids) as source:
            for _, identifier, _, extended, channel in islice(source.records, SURVEY_FRAMES):
                heard[channel].add((identifier, extended))
        scores: dict[int, dict[str, int]] = defaultdict(dict)
        for bus in range(1 + max((bus for *_, bus in wanted), default=0)):
            messages = {(identifier, extended) for identifier, extended, on in wanted if on == bus}
            scores[bus] = {channel: len(heard[channel] & messages) for channel in sorted(heard)}
        for channels in scores.values():
            free = [channel for channel in channels if channel not in self.chosen]
            self.chosen += (max(free, key=channels.__getitem__, default=""),)
        rivals = [name for name, score in scores[0].items() if score and name not in self.chosen]
        if rivals:
            self._notes.append(
                f"channel {self.chosen[0]} was read, but channel {' and '.join(rivals)} has some "
                "of the same ids; choose with --channel"
            )


def _number(channel: str) -> int | None:
    digits = re.search(r"\d{1,9}$", channel)
    return int(digits[0]) if digits else None


def _is_called(channel: str, wanted: str) -> bool:
    return channel.lower() == wanted.lower() or wanted == str(_number(channel))


def read_log(
    path: Path | str,
    channel: str | int | None = None,
    vehicle: Vehicle | None = None,
    dbc_dir: Path | None = None,
) -> Recording:
    """Open a recording of any known format, gzipped or not.

    `channel` is named as in the file ("can1", or just 1) and becomes bus 0; "can2,can0" makes
    buses 0 and 1. Without it, `vehicle` has the channels chosen that carry its messages. With
    neither, every channel is read, as the bus of its own number. Frames logged by name are
    looked up in the vehicle's DBCs, or without a vehicle, in those of `dbc_dir`.
    """
    chosen = [] if channel is None else [name.strip() for name in str(channel).split(",")]
    if chosen and not any(chosen):
        raise InputError(f"{path}: the channel's name is empty; give one, or leave the option out")
    if vehicle is None:
        paths = dbcs_in(dbc_dir) if dbc_dir else []
        return Recording(Path(path), chosen, paths)
    from cornu.bus.binding.resolve import bind  # here, because cantools is slow to import

    binding = bind(vehicle)
    dbcs = [find_dbc(name, vehicle.dbc_dir) for name in vehicle.dbc]
    recording = Recording(Path(path), chosen, dbcs)
    if not chosen:
        recording.choose_channels([message.place for message in binding.inputs])
    return recording
