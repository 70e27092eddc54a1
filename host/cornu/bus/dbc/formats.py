"""The formats that describe a bus: DBC, and the three others that cantools reads."""

import re
from pathlib import Path
from typing import NamedTuple

from cornu.errors import InputError

# cantools needs about 0.15 ms for a signal. opendbc's largest file has under 5,000.
MAX_SIGNALS = 40_000
MAX_MESSAGES = 10_000
MAX_TEXTS = 400_000  # value names, comments and attributes


class Format(NamedTuple):
    name: str
    signature: str  # found near the start of the file
    message: str  # and these once for each message and signal
    signal: str


DBC = Format(
    "DBC", r'^\s?(VERSION +"|(NS|BS|BU)_ *:|BO_ +\d|CM_ +")', r"^[ \t]*BO_\s", r"^[ \t]*SG_\s"
)
FORMATS = {
    ".dbc": DBC,
    ".arxml": Format("ARXML", r"<AUTOSAR\b", "<CAN-FRAME-TRIGGERING[ >]", "<I-SIGNAL[ >]"),
    ".kcd": Format("KCD", r"<NetworkDefinition\b", "<Message ", "<Signal "),
    ".sym": Format("SYM", r"^FormatVersion *=", r"^\[", "^(?:Var|Sig)="),
}
HEAD_LENGTH = 4096


def format_of(text: str) -> Format | None:
    head = text[:HEAD_LENGTH]
    fitting = (each for each in FORMATS.values() if re.search(each.signature, head, re.I | re.M))
    return next(fitting, None)


def check_size(path: Path, text: str, form: Format) -> None:
    """Refuse at once what would take more than seconds to load."""
    texts = max(text.count('"') // 2, text.count("\n") // 2) if form.name in ("DBC", "SYM") else 0
    for things, count, limit in (
        ("messages", len(re.findall(form.message, text, re.I | re.M)), MAX_MESSAGES),
        ("signals", len(re.findall(form.signal, text, re.I | re.M)), MAX_SIGNALS),
        ("value names, comments and attributes", texts, MAX_TEXTS),
    ):
        if count > limit:
            raise InputError(
                f"{path}: has {count:,} {things}, and the limit is {limit:,}; "
                "export only the bus or the messages that Cornu needs"
            )
