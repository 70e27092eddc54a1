"""ASAM MDF 4 bus logs, through asammdf, many records at a time.

python-can's reader takes every id for extended in a file that has no IDE channel.
"""

import gc
import heapq
import logging
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from operator import itemgetter
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

import numpy as np

from cornu.errors import InputError
from cornu.frame import CLASSIC_BYTES, MAX_EXTENDED_ID, Frame
from cornu.recordings.dates import micros_at
from cornu.recordings.record import (
    ERROR_FRAME,
    LENGTH_OF_DLC,
    REMOTE_FRAME,
    Findings,
    Record,
    checked,
)

BATCH = 10_000  # records in memory at once
DATA_FRAME = "CAN_DataFrame"
_MARKS = (DATA_FRAME, f"{DATA_FRAME}.ID")  # of a group that holds data frames
_FIELDS = ("BusChannel", "ID", "IDE", "DLC", "DataLength", "DataBytes")
_OTHER_FRAMES = {"CAN_RemoteFrame": REMOTE_FRAME, "CAN_ErrorFrame": ERROR_FRAME}
_LAYOUT = np.dtype(
    [
        (f"{DATA_FRAME}.{name}", kind)
        for name, kind in (
            ("BusChannel", "u1"),
            ("ID", "<u4"),
            ("IDE", "u1"),
            ("DLC", "u1"),
            ("DataLength", "u1"),
            ("DataBytes", "(64,)u1"),
            ("Dir", "u1"),
            ("EDL", "u1"),
        )
    ]
)


def _asammdf() -> ModuleType:
    try:
        import asammdf
    except ImportError as error:
        raise InputError("MF4 needs asammdf; install it: pip install 'cornu[mf4]'") from error
    logging.getLogger("asammdf").setLevel(logging.CRITICAL)
    return asammdf


def read_mf4(path: Path, stream: BinaryIO, findings: Findings) -> Iterator[Record]:
    asammdf = _asammdf()
    try:
        with asammdf.MDF(stream) as mdf:
            for name, kind in _OTHER_FRAMES.items():
                for group, _ in mdf.channels_db.get(name, ()):
                    for _ in range(mdf.groups[group].channel_group.cycles_nr):
                        findings.note(kind)
            places = [place for name in _MARKS for place in mdf.channels_db.get(name, ())]
            groups = [_read_group(mdf, group) for group in sorted({group for group, _ in places})]
            if not groups:
                findings.note("it has no CAN_DataFrame channel; export raw frames, not signals")
            yield from heapq.merge(*groups, key=itemgetter(0))
    except Exception:  # asammdf meets a damaged file with errors of every type
        previous_hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    else:
        return
    gc.collect()  # the half-opened file fails again as it is collected, and would print that
    sys.unraisablehook = previous_hook
    raise InputError(f"{path}: the MF4 file is cut short or damaged; export it again")


def _read_group(mdf: Any, group: int) -> Iterator[Record]:
    start = micros_at(mdf.header.start_time)
    for offset in range(0, mdf.groups[group].channel_group.cycles_nr, BATCH):
        times, columns = _columns(mdf, group, offset)
        payloads = columns.pop("DataBytes")
        if payloads.ndim == 1 and payloads.dtype.kind == "u":  # eight bytes, stored as a number
            payloads = payloads.astype("<u8").view(np.uint8).reshape(-1, CLASSIC_BYTES)
        # A column may be stored as arrays of one element, or as floats.
        numbers = {name: column.reshape(-1).astype(np.uint32) for name, column in columns.items()}
        ids = numbers["ID"]
        if "DataLength" not in numbers:
            numbers["DataLength"] = np.take(LENGTH_OF_DLC, numbers["DLC"])
        for seconds, identifier, payload, length, extended, channel in zip(
            times.tolist(),
            (ids & MAX_EXTENDED_ID).tolist(),
            payloads,
            numbers["DataLength"].tolist(),
            numbers.get("IDE", ids >> 31).astype(bool).tolist(),
            numbers.get("BusChannel", np.ones_like(ids)).tolist(),
            strict=True,
        ):
            data = payload.tobytes()[:length]
            yield checked(start + round(seconds * 1e6), identifier, data, extended, str(channel))


def _columns(mdf: Any, group: int, offset: int) -> tuple[Any, dict[str, Any]]:
    """A batch's times and fields, whether they are one structure or each a channel of its own."""
    places = {channel.name: index for index, channel in enumerate(mdf.groups[group].channels)}
    get = partial(mdf.get, group=group, record_offset=offset, record_count=BATCH, raw=True)
    if DATA_FRAME in places and (whole := get(index=places[DATA_FRAME])).samples.dtype.names:
        times, fields = whole.timestamps, {n: whole.samples[n] for n in whole.samples.dtype.names}
    else:
        signals = [get(index=index) for name, index in places.items() if DATA_FRAME + "." in name]
        times, fields = signals[0].timestamps, {each.name: each.samples for each in signals}
    named = {name.split(".")[-1]: column for name, column in fields.items()}
    return times, {name: named[name] for name in _FIELDS if name in named}


class Mf4Writer:
    def __init__(self, path: Path) -> None:
        asammdf = _asammdf()
        self._file = path.open("w+b")
        self._pending: list[Frame] = []
        self._origin: int | None = None
        self._mdf = asammdf.MDF(version="4.10")
        constants = asammdf.blocks.v4_constants
        source = asammdf.blocks.v4_blocks.SourceInformation(
            source_type=constants.SOURCE_BUS, bus_type=constants.BUS_TYPE_CAN
        )
        empty = asammdf.Signal(np.zeros(0, _LAYOUT), np.zeros(0), name=DATA_FRAME, source=source)
        self._mdf.append(empty)

    def write(self, frame: Frame) -> None:
        self._pending.append(frame)
        if len(self._pending) == BATCH:
            self._flush()

    def _flush(self) -> None:
        if self._origin is None:
            self._origin = max(self._pending[0].micros // 1_000_000, 0)
            self._mdf.header.start_time = datetime.fromtimestamp(self._origin, UTC)
        times = np.array([frame.micros for frame in self._pending]) - self._origin * 1_000_000
        rows = np.array([_row(frame) for frame in self._pending], _LAYOUT)
        self._mdf.extend(0, [(times / 1e6, None), (rows, None)])
        self._pending.clear()

    def close(self) -> None:
        with self._file, self._mdf:
            if self._pending:
                self._flush()
            self._mdf.save(self._file, compression=2)


def _row(frame: Frame) -> tuple[Any, ...]:
    length = len(frame.data)
    code = next(code for code, room in enumerate(LENGTH_OF_DLC) if room >= length)
    padded = np.frombuffer(frame.data.ljust(LENGTH_OF_DLC[-1], b"\0"), np.uint8)
    return frame.bus + 1, frame.id, frame.extended, code, length, padded, 0, length > CLASSIC_BYTES
