"""How a table writes its times, ids and data, which its headings seldom say.

Each is judged once, from the first rows. Where they leave a doubt, a warning names the guess.
"""

import base64
import re
from collections.abc import Callable
from datetime import datetime

from cornu.recordings.clock import is_too_fast
from cornu.recordings.dates import Dial, micros_at
from cornu.recordings.record import DAY_MICROS, Findings, data_bytes, to_micros

MANY_IDS = 12  # among so many in hex, one would have a letter

_UNITS = {"nanoseconds": 0.001, "microseconds": 1, "milliseconds": 1000, "seconds": 1_000_000}
_UNIT_NAMES = {"n": "nanoseconds", "s": "seconds", "mic": "microseconds", "m": "milliseconds"}
_NUMBER = re.compile(r"-?\d+([.,]\d+)?([eE][-+]\d\d)?")
_TIME_OF_DAY = re.compile(r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)")


def time_reader(
    cells: list[str], note: str, channels: int, whole_unit: str | None, findings: Findings
) -> Callable[[str], int]:
    """`whole_unit` is the one in which the table's logger, if known, writes whole numbers."""
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    if note:
        unit = _UNIT_NAMES.get(note[:3]) or _UNIT_NAMES.get(note[0], "microseconds")
    else:
        unit = _time_unit(numbers, channels, whole_unit, findings) if numbers else "seconds"
    scale, day = _UNITS[unit], Dial(DAY_MICROS)

    def read(cell: str) -> int:
        if ":" not in cell:
            return int(cell) // 1000 if scale < 1 and cell.isdigit() else to_micros(cell, scale)
        if found := _TIME_OF_DAY.fullmatch(cell):
            minutes = 60 * int(found[1] or 0) + int(found[2])
            return day.unwind(60_000_000 * minutes + to_micros(found[3]))
        try:
            return micros_at(datetime.fromisoformat(cell))
        except ValueError:
            raise ValueError("the time is neither a number nor like 2025-03-04 13:00:00") from None

    return read


def _time_unit(cells: list[str], channels: int, whole_unit: str | None, findings: Findings) -> str:
    times = [float(cell.replace(",", ".")) for cell in cells]
    are_whole = 2 * sum(map(_has_fraction, cells, times)) <= len(cells)
    is_too_dense = is_too_fast(len(times) / channels, max(times) - min(times))
    middle = sorted(times)[len(times) // 2]
    dates = (unit for unit, size in _UNITS.items() if _is_unix_time(middle * size / 1e6))
    # Microseconds since switching on look like a date in seconds after 17 minutes, and like one
    # in milliseconds after 12 days.
    may_be_micros = {
        "seconds": are_whole,
        "milliseconds": whole_unit == "microseconds" and not is_too_dense,
    }
    if (unit := next(dates, None)) and not may_be_micros.get(unit):
        return unit
    if not are_whole or whole_unit == "seconds":
        return "seconds"
    if is_too_dense:
        unit, reason = "milliseconds", "no bus carries so many frames in so many microseconds"
    elif whole_unit:
        return whole_unit
    else:
        is_fine = max(times) - min(times) > 100 * len(times)  # in ms, under 10 frames a second
        unit, reason = "microseconds" if is_fine else "milliseconds", "they are whole numbers"
    findings.note(
        f"the times were taken for {unit}, since {reason}; "
        "to be sure, head their column Time (s), Time (ms) or Time (us)"
    )
    return unit


def _has_fraction(cell: str, time: float) -> bool:
    return time % 1 > 0 or bool(re.search(r"[.,]\d+$", cell))


def _is_unix_time(seconds: float) -> bool:
    return 1e9 < seconds < 4e9  # the years 2001 to 2096


def id_base(cells: list[str], note: str, usual: int | None, findings: Findings) -> int:
    if note:
        return 10 if note.startswith("d") else 16
    if any(re.fullmatch(r"(0x|0|\d*[a-f])[\da-f]+[xh]?|\d+[a-f]", cell, re.I) for cell in cells):
        return 16
    if usual or not cells:
        return usual or 16
    is_decimal = len(set(cells)) >= MANY_IDS or any(len(cell) in (4, 9) for cell in cells)
    findings.note(
        f"the ids were taken for {'decimal' if is_decimal else 'hexadecimal'}; "
        "to be sure, head their column ID (hex) or ID (dec)"
    )
    return 10 if is_decimal else 16


def byte_base(words: list[str], note: str) -> int:
    if note:
        return 10 if note.startswith("d") else 16
    # A damaged cell or two must not turn hex into decimal.
    too_long = sum(len(word) == 3 and word.isdigit() for word in words)
    like_hex = sum(bool(re.fullmatch(r"0x.*|0\d|\d?[a-f]\d?|[a-f]{2}", w, re.I)) for w in words)
    return 10 if too_long > like_hex else 16


def data_reader(
    cells: list[str], lengths: list[str], note: str, usually_base64: bool
) -> Callable[[str], bytes]:
    """For data in one cell: the notation in which most rows have the length that they announce."""
    base = byte_base([word for cell in cells for word in _words(cell)], note)

    def from_words(cell: str) -> bytes:
        return data_bytes(words := _words(cell), len(words), base)

    def score(read: Callable[[str], bytes]) -> int:
        points = 0
        for cell, length in zip(cells, lengths, strict=True):
            try:
                points += 1 + (str(len(read(cell))) == length)
            except ValueError:
                continue
        return points

    readers = [_from_hex, from_words] if base == 16 else [from_words, _from_hex]
    return max([_from_base64, *readers] if usually_base64 else readers, key=score)


def _words(cell: str) -> list[str]:
    return re.findall(r"[^\s,;:.\[\]-]+", cell)


def _from_hex(cell: str) -> bytes:
    try:
        return bytes.fromhex(cell.lower().replace("0x", ""))
    except ValueError:
        raise ValueError("the data is not in whole bytes") from None


def _from_base64(cell: str) -> bytes:
    return base64.b64decode(cell, validate=True)
