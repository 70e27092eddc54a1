"""The charts that any ECU's frames give, whether or not the truth is known."""

import math

import numpy as np

from cornu.geometry.path import Floats
from cornu_hil.record.trace import AT_REST, Sample, Trace
from cornu_hil.report.chart import Chart, Limits, Series
from cornu_hil.report.scene import Motion

CENTIMETRES = 100.0


class Signals:
    """A trace as columns of numbers."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.time = self.column("time")
        self._engaged = np.array([sample.state not in AT_REST for sample in trace.samples], bool)

    def column(self, name: str) -> Floats:
        index = Sample._fields.index(name)
        return np.array([sample[index] for sample in self._trace.samples], dtype=float)

    def while_engaged(self, name: str) -> Floats:
        return np.where(self._engaged, self.column(name), np.nan)

    def motion(self) -> Motion:
        """Where the ECU thought the car was; at the origin if it never said."""
        if not len(self.time):
            return Motion(*np.zeros((len(Motion._fields), 1)))
        names = "time", "travelled", "x", "y", "heading", "measured", "speed"
        motion = Motion(*map(self.column, names))
        return motion._replace(heading=np.unwrap(motion.heading))

    def commands(self, label: str, style: str) -> Series:
        """The requests as they were on the bus, and not the ECU's account of them."""
        times: list[float] = []
        angles: list[float] = []
        for command in self._trace.commands:
            if times and command.time - times[-1] > 0.1:
                times.append(times[-1])
                angles.append(math.nan)
            times.append(command.time)
            angles.append(command.steer if command.active else math.nan)
        return Series(label, style, np.array(times), np.degrees(angles))

    def steering(self, actual: Series, *others: Series, planned: Series | None = None) -> Chart:
        lock = math.degrees(self._trace.vehicle.max_steer)
        reported = np.degrees(self.while_engaged("planned"))
        planned = planned or Series("planned", "planned", self.time, reported)
        series = [planned, self.commands("commanded", "commanded"), actual, *others]
        return Chart(
            "Steering at the road wheels",
            "°",
            series,
            10.0,
            Limits("lock for plans", (-lock, lock)),
            tall=True,
        )

    def speed(self, actual: Series) -> Chart:
        limit = Series("plan's limit", "planned", self.time, self._speed_limits())
        return Chart("Speed", "m/s", [limit, actual], 0.5)

    def errors(self, across: list[Series], heading: list[Series]) -> list[Chart]:
        label = "off the plan, as the ECU sees it"
        own_across = CENTIMETRES * self.while_engaged("error_across")
        own_heading = np.degrees(self.while_engaged("error_heading"))
        return [
            Chart(title, unit, [Series(label, "commanded", self.time, own), *others], span)
            for title, unit, own, others, span in (
                ("Error across", "cm", own_across, across, 4.0),
                ("Heading error", "°", own_heading, heading, 1.0),
            )
        ]

    def _speed_limits(self) -> Floats:
        limits = np.full(len(self.time), np.nan)
        courses, distances = self.while_engaged("course"), self.column("distance")
        for index, course in enumerate(self._trace.courses):
            if course.path:
                poses, rows = course.path.sample(step=1.0), courses == index
                limits[rows] = np.interp(distances[rows], poses.distance, poses.speed_limit)
        return limits
