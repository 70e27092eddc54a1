"""A run's values over time, with the assertions that a bench test makes of them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from cornu.bus.coding import BusCodec
from cornu.errors import InputError, excerpt
from cornu.files.schema import suggestion
from cornu.scenario.clearance import clearances
from cornu_hil.record.run import RunRecord

Condition = Callable[[Any], object] | str | float
"""A test of one value, or the value that is looked for."""

Points = tuple[tuple[float, Any], ...]
_SHORT_NAMES = {
    "state": "EcuStatus.State",
    "reason": "EcuStatus.Reason",
    "prompt": "DriverPrompt.Action",
}


@dataclass(frozen=True)
class Signal:
    """Pairs of seconds and value. An assertion on no values at all fails; use `len` for silence."""

    name: str
    points: Points

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        span = f" from {self.points[0][0]:.2f} to {self.points[-1][0]:.2f} s" if self else ""
        return f"<{self.name}: {len(self)} values{span}>"

    @property
    def values(self) -> list[Any]:
        return [value for _, value in self.points]

    def between(self, since: float, until: float) -> Self:
        return replace(self, points=tuple(p for p in self.points if since <= p[0] <= until))

    def after(self, since: float) -> Self:
        return self.between(since, math.inf)

    def before(self, until: float) -> Self:
        return self.between(-math.inf, until)

    def always(self, condition: Condition) -> None:
        __tracebackhide__ = True
        self._refuse(self._first(condition, holds=False))

    def never(self, condition: Condition) -> None:
        __tracebackhide__ = True
        self._refuse(self._first(condition, holds=True))

    def reaches(self, condition: Condition) -> float:
        """Assert that the condition holds at some time, and return the first."""
        __tracebackhide__ = True
        if point := self._first(condition, holds=True):
            return point[0]
        wanted = "meets the condition" if callable(condition) else f"is {condition!r}"
        raise AssertionError(f"{self!r} never {wanted}; it ends as {self.points[-1][1]!r}")

    def _first(self, condition: Condition, holds: bool) -> tuple[float, Any] | None:
        __tracebackhide__ = True
        if not self.points:
            raise AssertionError(f"{self.name} has no value in that span of time")
        test = condition if callable(condition) else lambda value: value == condition
        return next((point for point in self.points if bool(test(point[1])) == holds), None)

    def _refuse(self, point: tuple[float, Any] | None) -> None:
        __tracebackhide__ = True
        if point:
            raise AssertionError(f"{self.name} is {point[1]!r} at {point[0]:.2f} s")


def signal_of(run: RunRecord, name: str) -> Signal:
    """A column of the truth, `clearance`, a role on the bus, or `Message.Signal` of Cornu's own."""
    truth = run.truth
    if name in truth._fields or name == "clearance":
        poses = truth.x, truth.y, truth.heading
        column = clearances(run.scenario, *poses) if name == "clearance" else getattr(truth, name)
        return Signal(name, tuple(zip(truth.time.tolist(), column.tolist(), strict=True)))
    codec, wanted = BusCodec(run.scenario.vehicle), _SHORT_NAMES.get(name, name)
    known = {role for each in (*codec.car_messages, *codec.request_messages) for role in each.roles}
    points = []
    for seconds, values in _decoded(run, codec):
        known.update(values)
        if wanted in values:
            points.append((seconds, values[wanted]))
    if wanted not in known:
        names = [*truth._fields[1:], "clearance", *_SHORT_NAMES, *sorted(known)]
        raise InputError(f"the run has no signal {excerpt(name)}; {suggestion(name, names)}")
    return Signal(name, tuple(points))


def _decoded(run: RunRecord, codec: BusCodec) -> Iterator[tuple[float, dict[str, Any]]]:
    for frame in run.frames:
        if own := codec.decode_own(frame):
            message, signals = own
            yield frame.seconds, {f"{message}.{key}": value for key, value in signals.items()}
        elif roles := codec.decode(frame):
            yield frame.seconds, roles
