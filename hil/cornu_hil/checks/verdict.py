"""The judgement on a run or a replay."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Check:
    """One question with its answer. The time and distance say where the value was found."""

    name: str
    passed: bool
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    detail: str = ""
    time: float | None = None
    distance: float | None = None

    def __str__(self) -> str:
        facts = [self.detail] if self.detail else []
        if self.value is not None:
            limit = "" if self.limit is None else f" (limit {self.limit:.3g})"
            facts.insert(0, f"{self.value:.3g} {self.unit}{limit}")
        if self.time is not None:
            metres = "" if self.distance is None else f"{self.distance:.2f} m, "
            facts.append(f"at {metres}{self.time:.2f} s")
        return f"{self.name}: {', '.join(facts)}"


def at_most(name: str, value: float, limit: float, unit: str, **place: Any) -> Check:
    """Values in rad and rad/s are shown in degrees."""
    scale, unit = (math.degrees(1), "deg" + unit[3:]) if unit.startswith("rad") else (1.0, unit)
    return Check(
        name, bool(value <= limit), float(value * scale), float(limit * scale), unit, **place
    )


@dataclass(frozen=True)
class Verdict:
    """`outcome` is what happened, and `passed` whether that is what should have happened.

    The outcome is parked, aborted, no-plan, no-slot or contact; for a replay, also passive or
    unfinished. `reason` is the ECU's own, by its name in cornu.dbc, and `summary` a sentence.
    """

    outcome: str
    reason: str
    summary: str
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1, "passed": self.passed} | asdict(self)

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2) + "\n"

    def __str__(self) -> str:
        lines = [f"  {'ok  ' if check.passed else 'FAIL'}  {check}" for check in self.checks]
        return "\n".join([f"{'PASSED' if self.passed else 'FAILED'}: {self.summary}", *lines])
