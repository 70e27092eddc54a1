"""CANHacker's trace, whose time is the adapter's and starts again every minute."""

import re

from cornu.recordings.dates import Dial
from cornu.recordings.formats.lines import LineFormat
from cornu.recordings.record import (
    REMOTE_FRAME,
    Findings,
    MessageIds,
    Record,
    checked,
    data_bytes,
    to_micros,
)

MINUTE_MICROS = 60_000_000


class CanHacker(LineFormat):
    name = "CANHacker"
    signature = re.compile(r"^[ \t]*Time +ID +DLC +Data\b", re.I | re.M)

    def __init__(self, head: str, findings: Findings, message_ids: MessageIds) -> None:
        super().__init__(head, findings, message_ids)
        self._minute = Dial(MINUTE_MICROS)

    def parse(self, line: str) -> Record | None:
        if not line.strip() or self.signature.match(line):
            return None
        time, name, length, *words = line.upper().split()
        if words[:1] in (["RTR"], ["R"]):
            self.findings.note(REMOTE_FRAME)
            return None
        identifier, data = int(name, 16), data_bytes(words, int(length))
        return checked(self._minute.unwind(to_micros(time)), identifier, data, len(name) > 4, "0")
