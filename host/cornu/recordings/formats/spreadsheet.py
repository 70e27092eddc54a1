"""The CSV files of python-can and SavvyCAN, also after a spreadsheet has saved them again."""

import base64
import re
from abc import abstractmethod
from itertools import takewhile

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

_DATA_COLUMNS = [f"d{number}" for number in range(1, 65)]
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's #VALUE! and its kin
_TIME = re.compile(r"-?\d+([.,]\d+)?")
_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def _heading_with(*columns: str) -> re.Pattern[str]:
    cells = "".join(rf"(?=.*(?<![^\s,;|\"]){column}(?![^\s,;|\"]))" for column in columns)
    return re.compile(rf"^{cells}.*$", re.I | re.M)


class _Csv(LineFormat):
    """Columns are found by their headings. No cell of these formats holds the separator."""

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        heading = self.signature.search(head)
        assert heading is not None
        self._heading = heading[0]
        self._separator = max(",;\t|", key=self._heading.count)
        self._columns = [re.sub(r"\s", "", cell).lower() for cell in self._cells(self._heading)]
        self._started = False

    def _cells(self, line: str) -> list[str]:
        return [cell.strip(' \t"').removesuffix(".0") for cell in line.split(self._separator)]

    def parse(self, line: str) -> Record | None:
        cells = self._cells(line)
        if line == self._heading:
            self._started = True
        elif self._started and any(cells) and not _COMMENT.match(cells[0]):
            try:
                return self._record(dict(zip(self._columns, cells, strict=False)), cells)
            except KeyError as error:
                raise ValueError(f"it has no usable value for {error}") from error
        return None

    @abstractmethod
    def _record(self, row: dict[str, str], cells: list[str]) -> Record | None: ...


def _flag(row: dict[str, str], column: str) -> bool:
    truth = _TRUTH.get(row.get(column, "0").lower())
    if truth is None:
        raise ValueError(f"the {column} column is neither true nor false")
    return truth


def _is_whole(time: str) -> bool:
    return time.lstrip("-").isdigit()


class PythonCanCsv(_Csv):
    name = "python-can CSV"
    signature = _heading_with("timestamp", "arbitration_id", "data")

    def _record(self, row: dict[str, str], cells: list[str]) -> Record | None:
        if _flag(row, "remote") or _flag(row, "error"):
            self.findings.note(ERROR_FRAME if _flag(row, "error") else REMOTE_FRAME)
            return None
        data = base64.b64decode(row["data"], validate=True)
        if len(data) < int(row.get("dlc", "0")):
            raise ValueError(f"{row['dlc']} data bytes are announced but {len(data)} follow")
        identifier = int(row["arbitration_id"], 16)
        return checked(to_micros(row["timestamp"]), identifier, data, _flag(row, "extended"), "0")


class SavvyCanCsv(_Csv):
    name = "SavvyCAN CSV"
    signature = _heading_with("time ?stamp", "id", "len", "d1")

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        """Times are in microseconds; early versions wrote seconds, most with a fraction."""
        super().__init__(head, findings, message_ids)
        rows = (
            dict(zip(self._columns, self._cells(line), strict=False)) for line in head.split("\n")
        )
        times = [time for row in rows if _TIME.fullmatch(time := row.get("timestamp", ""))]
        self._in_seconds = 2 * sum(map(_is_whole, times)) < len(times)

    def _record(self, row: dict[str, str], cells: list[str]) -> Record | None:
        time, length = row["timestamp"], int(row["len"])
        if "e+" in f"{time} {row['id']}".lower():
            raise ValueError("the time or id was rounded by a spreadsheet; export the log again")
        micros = int(time) if _is_whole(time) and not self._in_seconds else to_micros(time)
        payload = [row[name] for name in takewhile(row.__contains__, _DATA_COLUMNS)]
        data = data_bytes(payload + cells[len(self._columns) :], length)  # CAN FD runs on
        channel = str(int(row.get("bus", "0")))
        return checked(micros, int(row["id"], 16), data, _flag(row, "extended"), channel)
