"""A log's summary, for the terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cornu.inspection.roles import RoleSummary
    from cornu.inspection.summary import LogSummary

# By the start of a role's name: the unit that engineers read it in, and its size in SI.
_UNITS = {
    "pulses": (" pulses", 1.0),
    "speed": (" km/h", 1 / 3.6),
    "steering": ("°", math.radians(1)),
    "driver_torque": (" Nm", 1.0),
    "acceleration": (" m/s²", 1.0),
    "slope": ("°", math.radians(1)),
    "air_temperature": (" °C", 1.0),
    "sonar": (" m", 1.0),
    "yaw": ("°/s", math.radians(1)),
}


def describe(name: str, summary: LogSummary) -> Iterator[str]:
    frames = f"{summary.frames:,} frame{'s' * (summary.frames != 1)}"
    start = f", from {summary.start.partition('.')[0]}" if summary.start else ""
    yield f"{name}: {summary.format}, {frames} in {summary.duration:.3f} s{start}"
    if len(summary.channels) > 1:
        uses = {
            channel: "not read" if bus is None else f"read as bus {bus}"
            for channel, bus in sorted(summary.channels.items())
        }
        yield "; ".join(f"channel {channel} {use}" for channel, use in uses.items())
    yield ""
    if summary.roles is None:
        yield from columns([("bus", "id", "frames", "rate"), *_id_rows(summary)])
    else:
        rows = [_role_row(role, each) for role, each in summary.roles.items()]
        yield from columns([("role", "rate", "range", "gaps", "checks"), *rows])
        yield ""
        yield _travel(summary)
    yield from (f"warning: {warning}" for warning in summary.warnings)


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _id_rows(summary: LogSummary) -> Iterator[tuple[str, ...]]:
    for entry in summary.ids:
        identifier = f"0x{entry['id']:0{8 if entry['extended'] else 3}X}"
        rate = f"{entry['rate']:.1f} Hz" if entry["rate"] else "-"
        yield str(entry["bus"]), identifier, f"{entry['frames']:,}", rate


def _role_row(role: str, summary: RoleSummary) -> tuple[str, ...]:
    if not summary.frames:
        return role, "-", "no frames", "", ""
    gaps = f"{summary.gaps}, up to {summary.longest_gap:.2f} s" if summary.gaps else "none"
    verdicts = [
        f"{count:,} {failure.replace('_', ' ')}"
        for failure, count in summary.failures.items()
        if count
    ]
    verdicts += [f"{check} ok" for check in summary.checks if not summary.failures[f"bad_{check}"]]
    return role, f"{summary.rate:.0f} Hz", _range(role, summary), gaps, ", ".join(verdicts) or "-"


def _range(role: str, summary: RoleSummary) -> str:
    if summary.low is None or summary.high is None:
        return ", ".join(summary.states) or (
            "no echo" if role.startswith("sonar") else "no good value"
        )
    unit, size = next(entry for start, entry in _UNITS.items() if role.startswith(start))
    if role.startswith("pulses"):
        return f"{summary.high:,.0f}{unit}"
    return f"{summary.low / size:z.1f} to {summary.high / size:z.1f}{unit}"


def _travel(summary: LogSummary) -> str:
    forward, reverse = summary.forward_distance, summary.reverse_distance
    if forward or reverse:
        return f"odometry: {forward:.2f} m forward, {reverse:.2f} m in reverse"
    roles = (summary.roles or {}).items()
    heard = any(each.low is not None for role, each in roles if role.endswith(("_rl", "_axle")))
    return f"odometry: {'standing still' if heard else 'none, without a rear wheel signal'}"
