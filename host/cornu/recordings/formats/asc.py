"""Vector's ASC. python-can's reader loses frames after a short header and misreads intervals."""

import re

from cornu.errors import excerpt
from cornu.frame import CLASSIC_BYTES, MAX_STANDARD_ID
from cornu.recordings.formats.lines import LineFormat
from cornu.recordings.record import (
    ERROR_FRAME,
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

_TIME = re.compile(r"-?\d+([.,]\d+)?")
_ID_NOTE = re.compile(r"\bID = (\d+)(x?)", re.I)
_DIRECTIONS = ("rx", "tx")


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
        return checked(self._micros, identity[0], data, identity[1], channel)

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
