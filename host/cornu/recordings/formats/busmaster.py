"""BUSMASTER's log: hex or decimal, with the time of day, the time so far, or intervals."""

import re
from datetime import datetime

from cornu.recordings.dates import Dial, dated, micros_at
from cornu.recordings.formats.lines import LineFormat
from cornu.recordings.record import (
    DAY_MICROS,
    ERROR_FRAME,
    REMOTE_FRAME,
    Findings,
    MessageIds,
    Record,
    checked,
    data_bytes,
)

_START = re.compile(r"START DATE AND TIME (\d+):(\d+):(\d+) (\d+):(\d+):(\d+):(\d+)", re.I)


class Busmaster(LineFormat):
    name = "BUSMASTER"
    signature = re.compile(r"^[ \t]*(\*\*\*BUSMASTER|\d+:\d+:\d+:\d+ [RT]x \d+ )", re.I | re.M)
    first_channel = 1

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        self._base = 16
        self._mode = "system"
        self._begin(0)

    def _begin(self, start: int) -> None:
        """A file may hold several sessions, each with its own header."""
        self._start, self._elapsed = start, 0
        self._day = Dial(DAY_MICROS)
        if start:
            self._day.unwind(start % DAY_MICROS)

    def parse(self, line: str) -> Record | None:
        if not line.strip() or line.lstrip().startswith("*"):
            self._read_setting(line.strip("* \t").lower())
            return None
        time, _, channel, name, kind, *words = line.lower().split()
        micros = self._micros(time)
        if kind.startswith("err") or name.startswith("err"):
            self.findings.note(ERROR_FRAME)
        elif kind in ("sr", "xr"):
            self.findings.note(REMOTE_FRAME)
        else:
            data = data_bytes(words[1:], int(words[0]), self._base)
            return checked(micros, int(name, self._base), data, kind[0] == "x", str(int(channel)))
        return None

    def _read_setting(self, setting: str) -> None:
        if setting in ("hex", "dec"):
            self._base = 16 if setting == "hex" else 10
        elif setting.endswith(" mode"):
            self._mode = setting.split()[0]
        elif found := _START.match(setting):
            day, month, year, hour, minute, second, millis = map(int, found.groups())
            self._begin(micros_at(datetime(year, month, day, hour, minute, second)) + 1000 * millis)

    def _micros(self, time: str) -> int:
        hours, minutes, seconds, tenths_of_millis = map(int, time.split(":"))
        micros = ((hours * 60 + minutes) * 60 + seconds) * 1_000_000 + 100 * tenths_of_millis
        if self._mode == "system":
            return dated(self._day.unwind(micros), self._start - self._start % DAY_MICROS)
        self._elapsed = micros + (self._elapsed if self._mode == "relative" else 0)
        return dated(self._elapsed, self._start)
