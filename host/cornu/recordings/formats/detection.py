"""Tell a recording's format from its content, and open it with the right reader."""

import gzip
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from cornu.errors import InputError, excerpt
from cornu.files.text import reading
from cornu.recordings.formats.asc import Asc
from cornu.recordings.formats.busmaster import Busmaster
from cornu.recordings.formats.candump import Candump
from cornu.recordings.formats.canhacker import CanHacker
from cornu.recordings.formats.lines import MAX_LINE_LENGTH, LineFormat, decode, read_lines
from cornu.recordings.formats.spreadsheet import Csv
from cornu.recordings.formats.trc import Trc
from cornu.recordings.record import Findings, MessageIds, Record

BLOCK_BYTES = 1 << 16  # the format must show within the first block
KNOWN_FORMATS = "candump, ASC, BLF, TRC, MF4, BUSMASTER, CANHacker, or CSV headed time, id, data"

_LINE_FORMATS: tuple[type[LineFormat], ...] = (Csv, Busmaster, CanHacker, Trc, Asc, Candump)
_GZIP_ERRORS = (EOFError, gzip.BadGzipFile, zlib.error)
_CUT_GZIP = "the gzip data is cut short or damaged, and was read as far as it goes"


class Source(NamedTuple):
    format: str
    first_channel: int  # the number that this format gives its first channel
    records: Iterator[Record]


@contextmanager
def open_source(path: Path, findings: Findings, message_ids: MessageIds) -> Iterator[Source]:
    with reading(path) as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        stream = cast(BinaryIO, gzip.GzipFile(fileobj=file)) if packed else file
        blocks = _blocks(stream, findings)
        head = next(blocks)
        if head.startswith(b"LOGG"):
            from cornu.recordings.formats.blf import read_blf  # python-can is slow to import

            stream.seek(0)
            yield Source("BLF", 1, read_blf(stream, findings))
        elif head.startswith((b"MDF ", b"UnFinMF")):
            yield Source("MF4", 1, _mf4_records(path, chain([head], blocks), findings))
        else:
            yield _text_source(path, decode(chain([head], blocks)), findings, message_ids)


def _blocks(stream: BinaryIO, findings: Findings) -> Iterator[bytes]:
    """At least one block. Small reads keep what comes before a break in gzip data."""
    block = b""
    try:
        while piece := stream.read1(BLOCK_BYTES):  # type: ignore[attr-defined]
            block += piece
            if len(block) >= BLOCK_BYTES:
                yield block
                block = b""
    except _GZIP_ERRORS:
        findings.note(_CUT_GZIP)
    yield block


def _mf4_records(path: Path, blocks: Iterator[bytes], findings: Findings) -> Iterator[Record]:
    """From a copy, because asammdf seeks to and fro, and writes to a file that is unfinished."""
    from cornu.recordings.formats.mf4 import read_mf4

    with tempfile.TemporaryFile() as copy:
        copy.writelines(blocks)
        copy.seek(0)
        yield from read_mf4(path, copy, findings)


def _text_source(
    path: Path, texts: Iterator[str], findings: Findings, message_ids: MessageIds
) -> Source:
    start = next(texts)
    head = "\n".join(line for line in start.split("\n") if len(line) < MAX_LINE_LENGTH)
    for form in _LINE_FORMATS:
        if form.recognises(head):
            reader = form(head, findings, message_ids)
            return Source(
                reader.name, form.first_channel, read_lines(chain([start], texts), reader)
            )
    if not start.strip():
        raise InputError(f"{path}: {'; '.join(findings.lines()) or 'the file is empty'}")
    if start.startswith("PK\x03\x04"):
        raise InputError(f"{path}: is a zip archive or a workbook; unpack it, or save it as CSV")
    raise InputError(
        f"{path}: not a CAN log that Cornu knows ({KNOWN_FORMATS}); it begins {excerpt(start)}"
    )
