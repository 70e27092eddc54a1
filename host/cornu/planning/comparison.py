"""Every planner on one scenario, on equal terms."""

from dataclasses import dataclass
from typing import Any

from cornu.planning.core import PLANNERS, Plan
from cornu.planning.planner import NoPlan, plan
from cornu.scenario import Scenario

TIMINGS = 3  # the best is kept, so that no planner pays for cold caches
PATIENCE = 0.5  # s; a planner that takes longer is timed once
HEADINGS = "moves", "length", "duration", "clearance", "standstill steers", "planning"


@dataclass(frozen=True)
class Entry:
    """A planner's plan, or its reason for having none."""

    planner: str
    outcome: Plan | NoPlan

    def to_dict(self) -> dict[str, Any]:
        if isinstance(self.outcome, NoPlan):
            facts = {"status": self.outcome.status, "error": str(self.outcome)}
        else:
            facts = {"status": "found"} | self.outcome.to_dict()
            del facts["version"], facts["scenario"]
        return {"planner": self.planner} | facts


@dataclass(frozen=True)
class Comparison:
    scenario: Scenario
    entries: tuple[Entry, ...]

    @property
    def best(self) -> str | None:
        """The planner with the fewest moves, then no steering at standstill, then least time."""
        plans = [entry.outcome for entry in self.entries if isinstance(entry.outcome, Plan)]
        return min(plans, key=_rank).planner if plans else None

    def to_dict(self) -> dict[str, Any]:
        """What `cornu compare --json` prints."""
        return {
            "version": 1,
            "scenario": self.scenario.name,
            "best": self.best,
            "planners": [entry.to_dict() for entry in self.entries],
        }


def compare(scenario: Scenario) -> Comparison:
    return Comparison(scenario, tuple(Entry(name, _timed(scenario, name)) for name in PLANNERS))


def _timed(scenario: Scenario, planner: str) -> Plan | NoPlan:
    try:
        plans = [plan(scenario, planner)]
    except NoPlan as refusal:
        return refusal
    while len(plans) < TIMINGS and plans[0].planning_seconds < PATIENCE:
        plans.append(plan(scenario, planner))
    return min(plans, key=lambda each: each.planning_seconds)


def _rank(found: Plan) -> tuple[int, bool, float]:
    return found.path.moves, found.path.standstill_steers > 0, round(found.seconds, 1)


def figures(found: Plan) -> tuple[str, ...]:
    """One for each of HEADINGS."""
    return (
        str(found.path.moves),
        f"{found.path.length:.2f} m",
        f"{found.seconds:.1f} s",
        f"{found.clearance:.3f} m" if found.scenario.obstacles else "-",
        str(found.path.standstill_steers),
        f"{1000 * found.planning_seconds:.2f} ms",
    )
