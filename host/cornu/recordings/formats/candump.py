"""can-utils' candump: the file form of `candump -l`, and what it prints on a screen."""

import re
from binascii import unhexlify
from datetime import datetime
from itertools import pairwise
from statistics import fmean

from cornu.frame import CLASSIC_BYTES, MAX_STANDARD_ID, MICROS_PER_SECOND, Frame
from cornu.recordings.dates import micros_at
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

ERROR_FLAG = 0x20000000  # CAN_ERR_FLAG of SocketCAN
MAX_MEAN_INTERVAL = 2.0  # s; times beyond it are no intervals, however they wander

_PLAIN = re.compile(
    r"^\((\d{1,11}\.\d+)\) (\S+) ([0-7][0-9A-F]{2}|[01][0-9A-F]{7})#(?:#\d)?([0-9A-F]{0,128})"
    r"(?: [RT])?$",
    re.M,
)
_START = r"[ \t]*(?:\((?P<time>[^)\n]+)\)[ \t]*)?(?P<channel>[^\s(]+)[ \t]+"
_ID = r"(?P<id>[0-9A-F]{1,8})"
_FILE_FORM = re.compile(
    _START + _ID + r"#(?:#[0-9A-F])?(?P<data>R\d?|[0-9A-F.]*)(?:_[0-9A-F])?(?:\s+[RT]X?)?\s*", re.I
)
_SCREEN_FORM = re.compile(
    _START + r"(?:[RT]X +\S +\S +)?" + _ID + r"[ \t]+[\[{](?P<length>\d+)[\]}](?P<data>.*)", re.I
)


class Candump(LineFormat):
    name = "candump"
    signature = re.compile(
        rf"^{_START}(?:[RT]X +\S +\S +)?{_ID}(#|[ \t]+[\[{{]\d+[\]}}])", re.I | re.M
    )

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        self._elapsed = 0 if _shows_intervals(head) else None

    def parse_plain(self, lines: list[str]) -> list[Record] | None:
        if self._elapsed is not None:
            return None
        rows = _PLAIN.findall("\n".join(lines))
        try:
            records = [
                (round(float(time) * 1e6), int(name, 16), unhexlify(data), len(name) == 8, channel)
                for time, channel, name, data in rows
            ]
        except ValueError:
            return None
        return records if len(records) == len(lines) else None

    def parse(self, line: str) -> Record | None:
        found = _FILE_FORM.fullmatch(line) or _SCREEN_FORM.fullmatch(line)
        if found:
            return self._record(found)
        if line.strip() and not line.lstrip().startswith(("#", "//", ";")):
            raise ValueError
        return None

    def _record(self, found: re.Match[str]) -> Record | None:
        micros = self._micros(found["time"])
        identifier, text = int(found["id"], 16), found["data"].strip()
        if identifier & ERROR_FLAG and identifier < 2 * ERROR_FLAG:
            self.findings.note(ERROR_FRAME)
            return None
        if text.startswith(("R", "r")):
            self.findings.note(REMOTE_FRAME)
            return None
        if found.re is _SCREEN_FORM:
            data = data_bytes(text.split(), int(found["length"]))
        else:
            data = bytes.fromhex(text.replace(".", ""))
        extended = len(found["id"]) == 8 or identifier > MAX_STANDARD_ID
        return checked(micros, identifier, data, extended, found["channel"])

    def _micros(self, time: str | None) -> int:
        if time is None:
            raise ValueError("it has no time; record with candump -l or candump -ta")
        if ":" in time:
            return micros_at(datetime.fromisoformat(time))
        if self._elapsed is None:
            return to_micros(time)
        self._elapsed += to_micros(time)
        return self._elapsed


def _shows_intervals(head: str) -> bool:
    """`candump -td` looks like `candump -tz`, but its times do not climb."""
    stamps = re.findall(r"^[ \t]*\((\d{3,10}\.\d+)\)", head, re.M)
    times = [float(stamp) for stamp in stamps]
    if len(times) < 3 or not 0 < fmean(times) < MAX_MEAN_INTERVAL:
        return False
    steps = [later - earlier for earlier, later in pairwise(times)]
    falls, rises = [-step for step in steps if step < 0], [step for step in steps if step > 0]
    is_one_period = times[0] == 0 and len(set(times[1:])) == 1
    # The first interval is 0, so the first rise says nothing.
    return is_one_period or (5 * len(falls) >= len(steps) and 2 * sum(falls) >= sum(rises[1:]))


def candump_line(frame: Frame) -> str:
    seconds, micros = divmod(abs(frame.micros), MICROS_PER_SECOND)
    sign = "-" if frame.micros < 0 else ""
    identifier = f"{frame.id:08X}" if frame.extended else f"{frame.id:03X}"
    mark = "##0" if len(frame.data) > CLASSIC_BYTES else "#"
    data = frame.data.hex().upper()
    return f"({sign}{seconds}.{micros:06d}) can{frame.bus} {identifier}{mark}{data}\n"
