"""Vector's ASC.

python-can's reader loses frames after a short header and misreads intervals, and its writer
dates a file by the day of writing.
"""

import re
from datetime import datetime
from typing import TextIO

from cornu.errors import excerpt
from cornu.frame import CLASSIC_BYTES, MAX_STANDARD_ID, Frame
from cornu.recordings.dates import date_at, dated, is_date, micros_at
from cornu.recordings.formats.lines import LineFormat
from cornu.recordings.record import (
    ERROR_FRAME,
    LENGTH_OF_DLC,
    REMOTE_FRAME,
    Findings,
    MessageIds,
    Record,
    checked,
    data_bytes,
    to_micros,
)

UNKNOWN_NAME = (
    "frames that are logged by name were left out; give --vehicle or --dbc-dir to resolve"
)
REMOTE_FLAG = 0x10  # in the flags of a CANFD line
FD_FLAG = 0x1000
UNKNOWN_DATE = "the date in the header cannot be read, so the times count from 0"

_TIME = re.compile(r"-?\d+([.,]\d+)?")
_ID_NOTE = re.compile(r"\bID = (\d+)(x?)", re.I)
_DIRECTIONS = ("rx", "tx")
_CUT_FRAME = re.compile(r"\S+( \d+| canfd( \d+)?| \d+ [\da-f]+x?)?( [rt])?")
_DATE = re.compile(
    r"(?:\S+ +)?(?P<month>[^\W\d]+)\.? +(?P<day>\d\d?) +(?P<hour>\d\d?):(?P<minute>\d\d):"
    r"(?P<second>\d\d)(?:[.,](?P<millis>\d{1,3})\d*)? *(?P<half>[ap]m)? +(?P<year>\d{4})"
)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_GERMAN_MONTHS = {"Mär": "Mar", "Mrz": "Mar", "Mai": "May", "Okt": "Oct", "Dez": "Dec"}


class Asc(LineFormat):
    name = "ASC"
    signature = re.compile(
        r"^[ \t]*(base +(hex|dec)\b|begin +triggerblock"
        r"|\d+[.,]\d+[ \t]+(\d+[ \t]+\S+|canfd[ \t]+\d+)[ \t]+[rt]x[ \t])",
        re.I | re.M,
    )
    first_channel = 1

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        self._base = 16
        self._relative = False
        self._micros = 0
        self._start = _start(head.lower(), findings)

    def parse(self, line: str) -> Record | None:
        words = line.lower().split()
        if words[:1] == ["base"]:
            self._base = 10 if words[1] == "dec" else 16
            self._relative = "relative" in words
        if not words or not _TIME.fullmatch(words[0]):
            if any(direction in words[2:4] for direction in _DIRECTIONS) and words[0][:2] != "//":
                raise ValueError("the time is not a number")
            return None
        # An interval counts from the line before, whatever event that was.
        self._micros = to_micros(words[0]) + (self._micros if self._relative else 0)
        if "errorframe" in words[2:5]:
            self.findings.note(ERROR_FRAME)
        elif len(words) < 5 and _CUT_FRAME.fullmatch(" ".join(words)):
            raise ValueError("it ends too soon")
        elif len(words) < 4:
            return None  # an event, such as OverloadFrame
        elif words[1] == "canfd" and words[2].isdigit() and words[3] in _DIRECTIONS:
            return self._flexible(words[2], words[4], words[5:], line)
        elif words[1].isdigit() and not words[2].endswith(":") and words[3] in _DIRECTIONS:
            return self._classic(words[1], words[2], words[4:], line)
        return None

    def _classic(self, channel: str, name: str, words: list[str], line: str) -> Record | None:
        if words[0] == "r":
            self.findings.note(REMOTE_FRAME)
            return None
        length = min(int(words[1], 16), CLASSIC_BYTES)
        return self._record(channel, name, data_bytes(words[2:], length, self._base), line)

    def _flexible(self, channel: str, name: str, words: list[str], line: str) -> Record | None:
        if not words[0].isdigit():
            words = words[1:]  # the message's name, after its id
        length, words = int(words[3]), words[4:]
        if length == 0 and len(words) > 2 and int(words[2], 16) & REMOTE_FLAG:
            self.findings.note(REMOTE_FRAME)
            return None
        return self._record(channel, name, data_bytes(words, length, self._base), line)

    def _record(self, channel: str, name: str, data: bytes, line: str) -> Record | None:
        identity = self._identify(name, line)
        if identity is None:
            typed = next(word for word in line.split() if word.lower() == name)
            self.findings.note(UNKNOWN_NAME, excerpt(typed))
            return None
        return checked(dated(self._micros, self._start), identity[0], data, identity[1], channel)

    def _identify(self, name: str, line: str) -> tuple[int, bool] | None:
        """A name such as ACC or EEC1 is also a number, so names are tried first."""
        if name[0].isalpha():
            if note := _ID_NOTE.search(line):
                return int(note[1]), bool(note[2])
            if known := self.message_ids.get(name.rpartition("::")[2]):
                return known
        try:
            identifier, extended = int(name.removesuffix("x"), self._base), name.endswith("x")
        except ValueError:
            return None
        is_name = name[0].isalpha() and identifier > MAX_STANDARD_ID and not extended
        return None if is_name else (identifier, extended)


def _start(head: str, findings: Findings) -> int:
    """When the measurement began. A trigger block may begin later, unless it holds that event."""
    keywords = ["date", "begin +triggerblock"]
    if re.search(r"begin +triggerblock.*\s+0[.,]0+\s+start of measurement", head):
        keywords.reverse()
    lines = (re.search(rf"^[ \t]*{keyword} +(\S.*)", head, re.M) for keyword in keywords)
    dates = [line[1] for line in lines if line]
    for found in filter(None, map(_DATE.match, dates)):
        day, hour, minute, second, year = map(
            int, found.group("day", "hour", "minute", "second", "year")
        )
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "pm")
        name = found["month"][:3].title()
        try:
            month = _MONTHS.index(_GERMAN_MONTHS.get(name, name)) + 1
            date = datetime(year, month, day, hour, minute, second)
        except ValueError:
            continue
        return micros_at(date) + 1000 * int(found["millis"] or 0)
    if dates:
        findings.note(UNKNOWN_DATE, excerpt(dates[0]))
    return 0


class AscWriter:
    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._start: int | None = None

    def _begin(self, micros: int) -> int:
        start = micros - micros % 1000 if is_date(micros) else 0
        date = date_at(start)
        text = (
            f"{_WEEKDAYS[date.weekday()]} {_MONTHS[date.month - 1]} {date:%d %H:%M:%S}"
            f".{date.microsecond // 1000:03d} {date.year}"
        )
        self._file.write(
            f"date {text}\nbase hex  timestamps absolute\ninternal events logged\n"
            f"Begin Triggerblock {text}\n   0.000000 Start of measurement\n"
        )
        return start

    def write(self, frame: Frame) -> None:
        if self._start is None:
            self._start = self._begin(frame.micros)
        name, length = f"{frame.id:X}{'x' * frame.extended}", len(frame.data)
        data = frame.data.hex(" ").upper()
        if length > CLASSIC_BYTES:
            code = next(code for code, room in enumerate(LENGTH_OF_DLC) if room >= length)
            event = f"CANFD {frame.bus + 1:3} Rx {name:>9} 0 0 {code:x} {length:2} {data}"
            event += f" 0 0 {FD_FLAG:X} 0 0 0 0 0"
        else:
            event = f"{frame.bus + 1}  {name:<15} Rx   d {length} {data}"
        self._file.write(f"{(frame.micros - self._start) / 1e6:11.6f} {event}\n")

    def close(self) -> None:
        with self._file:
            if self._start is None:
                self._begin(0)
            self._file.write("End TriggerBlock\n")
