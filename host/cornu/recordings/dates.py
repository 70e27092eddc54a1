"""A recording's date. Most headers name no zone, so they are read and written as if in UTC.

That keeps the logger's wall-clock time through any conversion, wherever it is made.
"""

from datetime import UTC, datetime, timedelta

EARLIEST_DATE = 631_152_000_000_000  # 1990, in microseconds; an earlier time is no date

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_LATEST_DATE = (datetime(9999, 1, 1, tzinfo=UTC) - _EPOCH) // _MICROSECOND


def micros_at(date: datetime) -> int:
    return (date.replace(tzinfo=date.tzinfo or UTC) - _EPOCH) // _MICROSECOND


def is_date(micros: int) -> bool:
    return EARLIEST_DATE <= micros < _LATEST_DATE


def date_at(micros: int) -> datetime:
    return _EPOCH + micros * _MICROSECOND


def dated(micros: int, start: int) -> int:
    """A frame's time, if the header says that the recording began at `start`."""
    return micros + start if micros < EARLIEST_DATE and is_date(start) else micros


class Dial:
    """Unwinds a time that starts from zero again, every minute or every day."""

    def __init__(self, turn_micros: int) -> None:
        self._turn = turn_micros
        self._latest: int | None = None

    def unwind(self, micros: int) -> int:
        if self._latest is not None and micros < self._turn:
            # A small step back is disorder; anything more is a step forward, round the dial.
            earliest = self._latest - self._turn // 20
            micros = earliest + (micros - earliest) % self._turn
        self._latest = micros
        return micros
