"""Line charts, laid out here and drawn by the template as SVG, so the page needs no library."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cornu.geometry.path import Floats

MOST_POINTS = 1200  # of one line


class Series(NamedTuple):
    """Values over time; NaN leaves a gap. `style` is a class in report.css."""

    label: str
    style: str
    time: Floats
    values: Floats


class Limits(NamedTuple):
    """Dotted lines across a chart."""

    label: str
    levels: Sequence[float]


class Scale(NamedTuple):
    low: float
    high: float

    def percent(self, value: Floats | float) -> Floats | float:
        return 100 * (value - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[float]:
        """Multiples of one, two or five times a power of ten."""
        least_step = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least_step))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least_step)
        first, last = math.ceil(self.low / step), math.floor(self.high / step)
        return [round(index * step, 9) for index in range(first, last + 1)]


@dataclass(frozen=True)
class Axis:
    """What the charts run over: it has these `values` at these times."""

    name: str
    unit: str
    time: Floats
    values: Floats

    @cached_property
    def scale(self) -> Scale:
        return Scale(0.0, max(float(self.values[-1]), 0.1))

    def percent_at(self, time: Floats | float) -> Floats | float:
        return self.scale.percent(np.interp(time, self.time, self.values))


@dataclass(frozen=True)
class Chart:
    """`least_span` keeps noise from filling the chart."""

    title: str
    unit: str
    series: Sequence[Series]
    least_span: float
    limits: Limits | None = None
    tall: bool = False

    @cached_property
    def scale(self) -> Scale:
        levels = self.limits.levels if self.limits else ()
        values = np.concatenate([[0.0], levels, *(each.values for each in self.series)])
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        lacking = max(self.least_span - (high - low), 0.0)
        low, high = (low - lacking / 2, high + lacking / 2) if low < 0 else (low, high + lacking)
        room = 0.06 * (high - low)
        return Scale(low - room, high + room)

    def svg_path(self, series: Series, axis: Axis) -> str:
        """In a box of 100 by 100."""
        rows = _telling_rows(series.values)
        across = np.asarray(axis.percent_at(series.time[rows])).tolist()
        down = np.asarray(100 - self.scale.percent(series.values[rows])).tolist()
        steps, pen, last = [], "M", ""
        for x, y in zip(across, down, strict=True):
            point = f"{x:.2f} {y:.1f}"
            if math.isnan(y):
                pen, last = "M", ""
            elif point != last:
                steps.append(pen + point)
                pen, last = "L", point
        return "".join(steps)


def _telling_rows(values: Floats) -> np.ndarray:
    """Of a long series, each stretch's lowest and highest, so that no spike is thinned away."""
    if len(values) <= MOST_POINTS:
        return np.arange(len(values))
    stretch = math.ceil(2 * len(values) / MOST_POINTS)
    table = np.pad(values, (0, -len(values) % stretch), "edge").reshape(-1, stretch)
    firsts = stretch * np.arange(len(table))
    rows = [0, len(values) - 1, *(firsts + table.argmin(1)), *(firsts + table.argmax(1))]
    return np.unique(np.minimum(rows, len(values) - 1))
