"""Render a report's content. The template escapes all text; only its own files go in raw."""

import math
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import jinja2
import numpy as np

from cornu.pictures.style import PALETTE
from cornu_hil.checks.verdict import Check
from cornu_hil.record.trace import Change
from cornu_hil.report.chart import Axis, Series
from cornu_hil.report.content import Content, Event
from cornu_hil.report.scene import svg_path

MOST_CHANGES = 500  # listed; a damaged recording may hold any number


class Phase(NamedTuple):
    change: Change
    until: float


def render(content: Content) -> str:
    motion, changes = content.scene.motion, content.changes[:MOST_CHANGES]
    over_time = Axis("time", "s", motion.time, motion.time)
    over_distance = Axis("distance", "m", motion.time, motion.distance)
    has_moved = content.has_distance and motion.distance[-1] > 0.1
    ends = [*(change.time for change in changes[1:]), float(motion.time[-1])]
    failures = [
        Event(check.time, f"failed: {check.name}")
        for check in content.verdict.failures
        if check.time is not None
    ]
    return template("report.html").render(
        content=content,
        axes=[over_distance, over_time] if has_moved else [over_time],
        timeline=over_time,
        phases=[Phase(*phase) for phase in zip(changes, ends, strict=False)],
        events=sorted([*content.events, *failures]),
        data={"motion": content.scene.animation(), "changes": changes},
        version=version("cornu"),
    )


def _has_values(series: Series) -> bool:
    return bool(np.isfinite(series.values).any())


def _quantity(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    number = f"{value:.3f}" if abs(value) < 1 else f"{value:.2f}"
    return f"{number} {unit}".replace(" deg", "°").strip()


def _relation(check: Check) -> str:
    """Which side of its limit a value has to be on, as the check's own result tells."""
    if check.value is None or check.limit is None:
        return ""
    return "≤" if check.passed == (check.value <= check.limit) else ">"


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "svg_path": svg_path,
        "degrees": math.degrees,
        "quantity": _quantity,
        "relation": _relation,
    }
    environment.tests["has_values"] = _has_values
    environment.globals["palette"] = PALETTE
    return environment.get_template(name)
