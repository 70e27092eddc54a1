"""PEAK's TRC, versions 1.0 to 2.1. python-can's reader lacks 1.2 and takes cut lines for whole."""

import re

from cornu.frame import CLASSIC_BYTES
from cornu.recordings.dates import dated
from cornu.recordings.formats.lines import LineFormat
from cornu.recordings.record import (
    DAY_MICROS,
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

# In the letters of the $COLUMNS line: Number, Offset, Type, Bus, Id, direction, Reserved,
# length in bytes, Length code, Data.
_COLUMNS_OF_VERSION = {
    "1.0": "NOIlD",
    "1.1": "NOTIlD",
    "1.2": "NOBTIlD",
    "1.3": "NOBTIRlD",
    "2.0": "NOTIdlD",
    "2.1": "NOTBIdRLD",
}
_CLASSIC_TYPES = ("RX", "TX", "DT")
_FLEXIBLE_TYPES = ("FD", "FB", "FE", "BI")
_STATUS_ID = "FFFFFFFF"  # version 1.0 has no type column
_UNIX_DAY = 25_569  # $STARTTIME counts days from 30 December 1899
_SETTING = re.compile(r"\s*;\s*\$(FILEVERSION|COLUMNS|STARTTIME)\s*=\s*(\S.*?)\s*", re.I)


class Trc(LineFormat):
    name = "TRC"
    signature = re.compile(r"^[ \t]*(;\$FILEVERSION|\d+\)[ \t]+[\d.]+[ \t]+\w+[ \t])", re.I | re.M)
    first_channel = 1

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        has_types = re.search(r"^ *\d+\) +\S+ +[RT]x ", head, re.I | re.M)
        self._columns = _COLUMNS_OF_VERSION["1.1" if has_types else "1.0"]
        self._start = 0

    def parse(self, line: str) -> Record | None:
        words = line.upper().split()
        if not words or words[0].startswith(";"):
            self._read_setting(line)
            return None
        cells = dict(zip(self._columns, words, strict=False))
        payload = words[len(self._columns) - 1 :]
        kind = cells.get("T", "DT")
        if kind == "RR" or payload[:1] == ["RTR"]:
            self.findings.note(REMOTE_FRAME)
        elif kind in ("ER", "ERROR"):
            self.findings.note(ERROR_FRAME)
        elif kind in _CLASSIC_TYPES + _FLEXIBLE_TYPES and cells.get("I") != _STATUS_ID:
            return _record(cells, payload, kind in _FLEXIBLE_TYPES, self._start)
        return None

    def _read_setting(self, line: str) -> None:
        if setting := _SETTING.fullmatch(line):
            if setting[1].upper() == "COLUMNS":
                self._columns = setting[2].replace(",", "").replace(" ", "")
            elif setting[1].upper() == "STARTTIME":
                self._start = to_micros(setting[2], DAY_MICROS) - _UNIX_DAY * DAY_MICROS
            else:
                self._columns = _COLUMNS_OF_VERSION.get(setting[2], self._columns)


def _record(cells: dict[str, str], payload: list[str], flexible: bool, start: int) -> Record:
    if not {"O", "I"} <= cells.keys() or not {"l", "L"} & cells.keys():
        raise ValueError("it lacks the time, the id or the length")
    length = int(cells["l"]) if "l" in cells else LENGTH_OF_DLC[int(cells["L"])]
    data = data_bytes(payload, length if flexible else min(length, CLASSIC_BYTES))
    micros = dated(to_micros(cells["O"], micros_per_unit=1000), start)
    return checked(micros, int(cells["I"], 16), data, len(cells["I"]) > 4, cells.get("B", "1"))
