"""Frames as CSV, from any logger that heads its columns, also after a spreadsheet has saved it."""

import csv
import re
from itertools import takewhile

from cornu.frame import CLASSIC_BYTES
from cornu.recordings.formats.headings import Headings, find_headings
from cornu.recordings.formats.lines import MAX_LINE_LENGTH, LineFormat
from cornu.recordings.formats.notation import byte_base, data_reader, id_base, time_reader
from cornu.recordings.record import (
    ERROR_FRAME,
    LENGTH_OF_DLC,
    REMOTE_FRAME,
    Findings,
    MessageIds,
    Record,
    checked,
    data_bytes,
)

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's #VALUE! and its kin
_EXPONENT_FORM = re.compile(r"\d[.,]?(\d*)e\+(\d\d)", re.I)
_CHANNEL_NUMBER, _CHANNEL_NAME = re.compile("[0-9]{1,3}"), re.compile(r"\w[\w .:/-]*")
_TRUTH = {
    **dict.fromkeys(("1", "true", "yes", "wahr", "x", "ext"), True),
    **dict.fromkeys(("0", "false", "no", "falsch", "", "std"), False),
}
# By the headings that mark it: a logger's name, its base for ids, and its unit for whole times.
_LOGGERS = {
    ("timestamp", "arbitrationid", "data"): ("python-can CSV", 16, "seconds"),
    ("timestamp", "id", "len", "d1"): ("SavvyCAN CSV", 16, "microseconds"),
    ("time", "addr", "bus", "data"): ("Cabana CSV", 10, "seconds"),
    ("timestampepoch", "buschannel", "id"): ("CANedge CSV", 16, "seconds"),
    (): ("CSV", None, None),
}


class Csv(LineFormat):
    @classmethod
    def recognises(cls, head: str) -> bool:
        return find_headings(head) is not None

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        headings = find_headings(head)
        assert headings is not None
        self._headings: Headings = headings
        self._started = False
        self.name, usual_base, whole_unit = next(
            logger for marks, logger in _LOGGERS.items() if set(marks) <= set(headings.names)
        )
        lines = head.partition(headings.line)[2].split("\n")
        rows = [cells for cells in map(self._cells, lines) if _is_row(cells)]
        rows = [cells for cells in rows if len(cells) > max(headings.places.values())]
        columns = {key: [row[place] for row in rows] for key, place in headings.places.items()}
        notes, named = headings.notes, columns.get("channel", ["0"])
        are_numbers = 2 * sum(cell.isdigit() for cell in named) > len(named)
        self._channel_form = _CHANNEL_NUMBER if are_numbers else _CHANNEL_NAME
        channels = len(set(named))
        self._micros = time_reader(columns["time"], notes["time"], channels, whole_unit, findings)
        self._id_base = id_base(columns["id"], notes["id"], usual_base, findings)
        if headings.byte_places:
            words = [word for cells in rows for word in self._byte_cells(cells)]
            self._byte_base = byte_base(words, notes["data"])
        else:
            lengths = columns.get("length", [""] * len(rows))
            is_python_can = headings.name("id") == "arbitrationid"
            self._unpack = data_reader(columns["data"], lengths, notes["data"], is_python_can)

    def _cells(self, line: str) -> list[str]:
        separator = self._headings.separator
        cells = line.split(separator)
        if '"' in line and len(line) < MAX_LINE_LENGTH:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip(' \t"').removesuffix(".0") for cell in cells]

    def parse(self, line: str) -> Record | None:
        if line == self._headings.line:
            self._started = True
        elif self._started and _is_row(cells := self._cells(line)):
            return self._record(cells)
        return None

    def _record(self, cells: list[str]) -> Record | None:
        places = self._headings.places
        row = {meaning: cells[place] for meaning, place in places.items()}
        if _flag(row, "remote") or _flag(row, "error"):
            self.findings.note(ERROR_FRAME if _flag(row, "error") else REMOTE_FRAME)
            return None
        name = row["id"].lower()
        if "e+" in name or _is_rounded(row["time"]):
            raise ValueError("the time or id was rounded by a spreadsheet; export the log again")
        identifier = int(name.rstrip("xh"), 16 if name.startswith("0x") else self._id_base)
        extended = _flag(row, "extended") or name.endswith("x")
        channel = row.get("channel", "0")
        if not self._channel_form.fullmatch(channel):
            raise ValueError("the channel is not like the other rows'")
        data = self._data(row, cells)
        return checked(self._micros(row["time"]), identifier, data, extended, channel)

    def _byte_cells(self, cells: list[str]) -> list[str]:
        places, width = self._headings.byte_places, len(self._headings.names)
        named = [cells[place] for place in places if place < len(cells)]
        return named + cells[width:]  # CAN FD runs on

    def _data(self, row: dict[str, str], cells: list[str]) -> bytes:
        if self._headings.byte_places:
            words = self._byte_cells(cells)
            length = self._length(row, len(list(takewhile(bool, words))))
            return data_bytes(words, length, self._byte_base)
        data = self._unpack(row["data"])
        if len(data) < (length := self._length(row, len(data))):
            raise ValueError(f"{length} data bytes are announced but {len(data)} follow")
        return data[:length]

    def _length(self, row: dict[str, str], present: int) -> int:
        """Above 8, some loggers write the number of bytes, and some CAN FD's code for it."""
        length = int(row.get("length", present))
        if length < 0:
            raise ValueError("the length is negative")
        is_code = CLASSIC_BYTES < length < len(LENGTH_OF_DLC) and LENGTH_OF_DLC[length] == present
        return present if is_code and self._headings.name("length") == "dlc" else length


def _is_row(cells: list[str]) -> bool:
    return any(cells) and not _COMMENT.match(cells[0])


def _is_rounded(time: str) -> bool:
    """As in 1.95E+09, which has lost even whole units."""
    found = _EXPONENT_FORM.fullmatch(time)
    return found is not None and len(found[1]) < int(found[2])


def _flag(row: dict[str, str], column: str) -> bool:
    truth = _TRUTH.get(row.get(column, "0").lower())
    if truth is None:
        raise ValueError(f"the {column} column is neither true nor false")
    return truth
