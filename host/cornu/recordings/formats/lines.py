"""Walk a text log line by line, setting damaged and cut lines aside."""

import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import ClassVar

from cornu.errors import excerpt
from cornu.files.text import text_decoder, tidy
from cornu.recordings.record import Findings, MessageIds, Record

MAX_LINE_LENGTH = 4096  # an ASC line with 64 data bytes takes about 400
RECENT_FRAMES = 4096  # a second or more of any bus: enough to know each message's length

DAMAGED_LINE = "damaged lines were left out"
CUT_LINE = "the last line is cut short and was left out"

_UNREADABLE = (ValueError, IndexError, OverflowError)


class LineFormat(ABC):
    """A text format. An instance reads one file once, and may remember its header."""

    name: str
    signature: ClassVar[re.Pattern[str]]  # found in the file's first lines
    first_channel: ClassVar[int] = 0

    @classmethod
    def recognises(cls, head: str) -> bool:
        return bool(cls.signature.search(head))

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        self.findings = findings
        self.message_ids = message_ids

    @abstractmethod
    def parse(self, line: str) -> Record | None:
        """The line's data frame, if it has one. A damaged line is a ValueError or IndexError."""

    def parse_plain(self, lines: list[str]) -> list[Record] | None:
        """A short way through many lines at once, if each is a data frame of the usual kind."""
        return None


def decode(blocks: Iterator[bytes]) -> Iterator[str]:
    head = next(blocks, b"")
    decoder = text_decoder(head)
    held = ""
    for block in chain([head], blocks):
        text = held + decoder.decode(block)
        held = "\r" if text.endswith("\r") else ""  # its line feed may be in the next block
        yield tidy(text.removesuffix(held)).replace("\0", "")
    yield tidy(held)


def read_lines(texts: Iterable[str], form: LineFormat) -> Iterator[Record]:
    recent: deque[Record] = deque(maxlen=RECENT_FRAMES)
    number, rest = 0, ""
    for text in texts:
        *lines, rest = (rest + text).split("\n")
        rest = rest[:MAX_LINE_LENGTH]
        records = form.parse_plain(lines) or list(_sound_records(lines, number + 1, form))
        number += len(lines)
        recent.extend(records)
        yield from records
    try:
        if record := _whole_record(rest, form, recent):
            yield record
    except _UNREADABLE:
        form.findings.note(CUT_LINE, f"line {number + 1}, {excerpt(rest)}")


def _sound_records(lines: list[str], first_number: int, form: LineFormat) -> Iterator[Record]:
    for number, line in enumerate(lines, first_number):
        try:
            if record := form.parse(line):
                yield record
        except _UNREADABLE as error:
            form.findings.note(DAMAGED_LINE, f"line {number}, {excerpt(line)}{_cause(error)}")


def _whole_record(line: str, form: LineFormat, recent: deque[Record]) -> Record | None:
    """Parse a last line that has no line end: a cut can leave one that still looks sound."""
    record = form.parse(line)
    if record is None:
        return None
    _, identifier, data, _, channel = record
    lengths = [len(other[2]) for other in recent if (other[1], other[4]) == (identifier, channel)]
    if lengths and len(data) < min(lengths):
        raise ValueError("shorter than the message's other frames")
    try:
        continued = form.parse(line + "1")
    except _UNREADABLE:
        return record
    if continued and continued[2] != data:
        raise ValueError("the last byte lacks a digit")
    return record


def _cause(error: Exception) -> str:
    """The formats' own complaints help a user; those of int() and its kin do not."""
    cause = str(error)
    is_ours = isinstance(error, ValueError) and re.match(r"the|it |\d", cause)
    return f" ({cause})" if is_ours else ""
