"""Vector's BLF, through python-can, with guards for what that misreads."""

import re
import struct
import zlib
from collections.abc import Iterator
from gzip import BadGzipFile
from typing import BinaryIO

import can
from can.io.blf import BLFParseError, BLFReader

from cornu.recordings.record import ERROR_FRAME, REMOTE_FRAME, Findings, Record, checked

# An object's time is a signed count of nanoseconds, or of tens of microseconds, read as unsigned.
_WRAP_SECONDS = (2**64 * 1e-5, 2**64 * 1e-9)
_SIZELESS_OBJECT = re.compile(rb"LOBJ.{4}\0{4}", re.S)


class _Reader(BLFReader):
    def _parse_container(self, data: bytes) -> Iterator[can.Message]:
        sizeless = _SIZELESS_OBJECT.search(data)  # python-can would read it over and over
        yield from super()._parse_container(data[: sizeless.start()] if sizeless else data)
        if sizeless:
            raise BLFParseError


def read_blf(stream: BinaryIO, findings: Findings) -> Iterator[Record]:
    count = 0
    try:
        reader = _Reader(stream)
        promised = reader.object_count and reader.file_size
        reader.stop = lambda: None  # type: ignore[method-assign]  # the stream is the caller's
        for message in reader:
            count += 1
            if message.is_error_frame or message.is_remote_frame:
                findings.note(ERROR_FRAME if message.is_error_frame else REMOTE_FRAME)
            else:
                yield _record(message, reader.start_timestamp)
        if stream.tell() < promised:
            raise EOFError
    except (BLFParseError, BadGzipFile, EOFError, ValueError, struct.error, zlib.error):
        findings.note("the file is cut short or damaged", f"{count} frames could be read")


def _record(message: can.Message, start: float) -> Record:
    seconds = message.timestamp
    for wrap in _WRAP_SECONDS:
        if seconds - start > wrap / 2:
            seconds -= wrap
    assert isinstance(message.channel, int)
    identifier, data = message.arbitration_id, bytes(message.data)
    channel = str(message.channel + 1)  # as Vector's tools show it
    return checked(round(seconds * 1e6), identifier, data, message.is_extended_id, channel)
