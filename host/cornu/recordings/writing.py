"""Write a recording in the format that its suffix names."""

import gzip
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Protocol, Self, TextIO

from cornu.errors import InputError
from cornu.files.atomic import replacing, writing
from cornu.frame import Frame
from cornu.recordings.dates import is_date
from cornu.recordings.formats.asc import AscWriter
from cornu.recordings.formats.candump import candump_line

SUFFIXES = (".log", ".asc", ".blf", ".mf4", ".log.gz", ".asc.gz")


class _Sink(Protocol):
    def write(self, frame: Frame) -> None: ...
    def close(self) -> None: ...


def _open_text(path: Path) -> TextIO:
    if path.suffix.lower() == ".gz":
        return gzip.open(path, "wt", encoding="utf-8", newline="\n")
    return path.open("w", encoding="utf-8", newline="\n")


class _CandumpSink:
    def __init__(self, path: Path) -> None:
        self._file = _open_text(path)

    def write(self, frame: Frame) -> None:
        self._file.write(candump_line(frame))

    def close(self) -> None:
        self._file.close()


class _BlfSink:
    """Left alone, python-can would move the first frame of an undated recording to time 0."""

    def __init__(self, path: Path) -> None:
        import can

        from cornu.bus.adapter import to_message

        self._to_message = to_message
        self._writer = can.BLFWriter(path)
        self._started = False
        self._shift = 0

    def write(self, frame: Frame) -> None:
        if not self._started and not is_date(frame.micros):
            self._writer.log_event("// written by Cornu", 0.0)
            self._shift = max(-frame.micros, 0)  # python-can would pile negative times up at 0
        self._started = True
        message = self._to_message(frame._replace(micros=frame.micros + self._shift))
        message.channel = frame.bus
        self._writer.on_message_received(message)

    def close(self) -> None:
        self._writer.stop()


def check_suffix(path: Path) -> str:
    """The suffix that names the format, or an InputError that lists them."""
    for suffix in SUFFIXES:
        if path.name.lower().endswith(suffix):
            return suffix.removesuffix(".gz")
    raise InputError(f"{path}: a recording's name must end in one of {', '.join(SUFFIXES)}")


def _open_sink(path: Path) -> _Sink:
    suffix = check_suffix(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if suffix == ".mf4":
        from cornu.recordings.formats.mf4 import Mf4Writer

        return Mf4Writer(path)
    if suffix == ".asc":
        return AscWriter(_open_text(path))
    return _CandumpSink(path) if suffix == ".log" else _BlfSink(path)


class LogWriter:
    """Record frames as they come. However the block ends, the file holds those written so far."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        with writing(self.path):
            self._sink = _open_sink(self.path)

    def write(self, frame: Frame) -> None:
        with writing(self.path):
            self._sink.write(frame)

    def close(self) -> None:
        with writing(self.path):
            self._sink.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def write_log(path: Path | str, frames: Iterable[Frame]) -> None:
    """Write the whole recording, or leave `path` as it was."""
    check_suffix(Path(path))
    with replacing(Path(path)) as scratch, closing(_open_sink(scratch)) as sink:
        for frame in frames:
            sink.write(frame)
