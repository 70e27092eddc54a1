"""The headings that loggers and people give to the columns of a table of frames."""

import re
from dataclasses import dataclass, field

MAX_TITLE_LINES = 50  # above the headings

_UNIT = r"s|secs?|seconds|ms|msec|millis|milliseconds|us|µs|μs|usec|micros|microseconds|ns|nanos"
_BASE = r"hex|h|0x|dec|decimal"
# Matched against a heading in lower case, without its spaces and punctuation. The group is a
# unit or a number base. Where several columns fit a meaning, the earlier spelling wins.
_SPELLINGS = {
    "time": [
        rf"(?:{name})(?:in)?({_UNIT})?"
        for name in (
            "timestamp(?:epoch)?s?|zeitstempel",
            "(?:abs|absolute|rel|relative|elapsed|unix|epoch|date)?time(?:offset)?|zeit",
            "t|ts",
        )
    ],
    "id": [
        rf"(?:can|arb|arbitration|frame|msg|message)(?:id|identifier)({_BASE})?",
        rf"(?:id|identifier|addr|address)({_BASE})?",
    ],
    "data": [rf"(?:can|raw|hex)?(?:data|databytes|datafield|payload|daten|bytes)({_BASE})?"],
    "length": [r"(?:data)?(?:len|length|size)|länge", r"dlc|datalengthcode"],
    "channel": [r"bus|(?:bus|can)?channel|canbus|chn?|kanal|interface|iface"],
    "extended": [r"(?:is)?(?:extended|ext|xtd)(?:id|frame)?|ide"],
    "remote": [r"(?:is)?(?:remote|rtr)(?:frame)?"],
    "error": [r"(?:is)?(?:error|err)(?:frame)?"],
}
_BYTE = re.compile(rf"(?:d|b|db|data|byte|databyte)(\d\d?)({_BASE})?")


@dataclass
class Headings:
    line: str
    separator: str
    names: list[str]  # of every column, in lower case and without punctuation
    places: dict[str, int] = field(default_factory=dict)  # by meaning
    notes: dict[str, str] = field(default_factory=dict)  # the unit or base that a heading gives
    byte_places: list[int] = field(default_factory=list)

    def name(self, meaning: str) -> str:
        return self.names[self.places[meaning]] if meaning in self.places else ""


def find_headings(head: str) -> Headings | None:
    """The first line that names a time, an id and data."""
    for line in head.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES]:
        headings = _read(line)
        if {"time", "id"} <= headings.places.keys() and (
            "data" in headings.places or headings.byte_places
        ):
            return headings
    return None


def _read(line: str) -> Headings:
    separator = max(",;\t|", key=line.count)
    cells = line.lower().replace("can_dataframe.", "").split(separator)
    headings = Headings(line, separator, [re.sub(r"[\W_]", "", cell) for cell in cells])
    for meaning, spellings in _SPELLINGS.items():
        for spelling in reversed(spellings):
            for place, name in reversed(list(enumerate(headings.names))):
                if found := re.fullmatch(spelling, name):
                    headings.places[meaning] = place
                    headings.notes[meaning] = found[1] if found.lastindex else ""
    numbered = {}
    for place, name in enumerate(headings.names):
        if found := _BYTE.fullmatch(name):
            numbered[int(found[1])] = place
            headings.notes["data"] = found[2] or ""
    first = min(numbered, default=0)
    while first <= 1 and first + len(headings.byte_places) in numbered:
        headings.byte_places.append(numbered[first + len(headings.byte_places)])
    return headings
