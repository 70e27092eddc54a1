"""The three stages of an assessment: the tests, the tightest slots, and changes to the car."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cornu.config import compile_config
from cornu.errors import InputError
from cornu_hil.assessment.changes import CHANGES
from cornu_hil.assessment.trials import TESTS, UNCHANGED, Outcome, Subject, Trial

MOST_TEST_RUNS = 10_000
PASS_SHARE = 0.9
Z = 1.96  # for 95% confidence
LADDERS = {  # in car lengths and in car widths; 15 rungs take four halvings
    "kerb": (1.12, 1.14, 1.16, 1.18, 1.2, 1.225, 1.25, 1.275, 1.3, 1.35, 1.4, 1.45, 1.5, 1.6, 1.8),
    "perpendicular": tuple(round(1.15 + 0.05 * rung, 2) for rung in range(15)),
}
RETRIED = 1.5  # runs for each change, as a multiple of those for each test...
LEAST_RETRIED = 4  # ...but never fewer
ENOUGH_FAILURES = 12  # to tell a cause from luck; so many are retried however few the runs
PROBED = 6  # of those are enough to tell whether a change can be made
LUCK = 0.1  # a change is named as the cure if chance would do as well less often than this

Runner = Callable[[str, Sequence[Trial]], list[Outcome]]
"""Does the trials of a named stage, and gives their outcomes in the same order."""


class Tally(NamedTuple):
    trials: Sequence[Trial]
    outcomes: Sequence[Outcome]

    @property
    def runs(self) -> int:
        return len(self.outcomes)

    @property
    def passed(self) -> int:
        return sum(outcome.passed for outcome in self.outcomes)

    @property
    def contacts(self) -> int:
        return sum(outcome.ending == "contact" for outcome in self.outcomes)

    @property
    def is_met(self) -> bool:
        return self.passed >= PASS_SHARE * self.runs and not self.contacts

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, for the share that passes."""
        middle = self.passed + Z**2 / 2
        spread = Z * math.sqrt(self.passed * (1 - self.passed / self.runs) + Z**2 / 4)
        total = self.runs + Z**2
        return max((middle - spread) / total, 0.0), min((middle + spread) / total, 1.0)

    def ranked(self) -> list[tuple[Trial, Outcome]]:
        """From the best run to the worst."""
        return sorted(zip(self.trials, self.outcomes, strict=True), key=lambda p: _badness(p[1]))


@dataclass(frozen=True)
class Findings:
    subject: Subject
    tests: dict[str, Tally]
    sizes: dict[str, dict[float, Tally]]  # for each ladder, the rungs that were tried
    changes: dict[str, Tally]  # the best first, and UNCHANGED among them

    @property
    def passed(self) -> bool:
        return all(tally.is_met for tally in self.tests.values())

    def tightest(self, ladder: str) -> float | None:
        """In metres."""
        car = self.subject.vehicle
        size = min((size for size, tally in self.sizes[ladder].items() if tally.is_met), default=0)
        return size * (car.length if ladder == "kerb" else car.width) or None

    @property
    def best_change(self) -> str | None:
        best = next(iter(self.changes))
        return None if best == UNCHANGED else best

    @property
    def cause(self) -> str | None:
        """The change that cures the failures, if a sign test tells that from luck."""
        if self.passed or not self.best_change:
            return None
        before, after = (self.changes[name].outcomes for name in (UNCHANGED, self.best_change))
        gains = [new.passed - old.passed for old, new in zip(before, after, strict=True)]
        cured, differing = gains.count(1), len(gains) - gains.count(0)
        as_good = sum(math.comb(differing, count) for count in range(cured, differing + 1))
        return self.best_change if as_good / 2**differing < LUCK else None


def assess(subject: Subject, runs: int, runner: Runner) -> Findings:
    wanted = {test: [Trial(test, number) for number in range(runs)] for test in subject.tests}
    tests = _tallies(runner, "tests", wanted)
    sizes = _climb(runner, tests, math.ceil(runs / 2))
    failed = sum(tally.runs - tally.passed for tally in tests.values())
    retried = max(round(RETRIED * runs), LEAST_RETRIED, min(failed, ENOUGH_FAILURES))
    return Findings(subject, tests, sizes, _try_changes(subject, runner, tests, retried))


def _tallies(runner: Runner, stage: str, groups: dict[str, list[Trial]]) -> dict[str, Tally]:
    outcomes = iter(runner(stage, [trial for trials in groups.values() for trial in trials]))
    return {name: Tally(each, [next(outcomes) for _ in each]) for name, each in groups.items()}


def _climb(runner: Runner, tests: dict[str, Tally], runs: int) -> dict[str, dict[float, Tally]]:
    """Halve each ladder until one rung passes and the next does not."""
    tried: dict[str, dict[float, Tally]] = {name: {} for name in LADDERS}
    left: dict[str, tuple[float, ...]] = dict(LADDERS)
    while sizes := {name: rungs[len(rungs) // 2] for name, rungs in left.items() if rungs}:
        wanted = {
            name: [Trial(name, number, size) for number in range(runs)]
            for name, size in sizes.items()
            if size != TESTS[name].layouts[0].size
        }
        tallies = _tallies(runner, "slot sizes", wanted)
        for name, size in sizes.items():
            tally = tried[name][size] = tallies.get(name, tests[name])
            left[name] = tuple(r for r in left[name] if (r < size if tally.is_met else r > size))
    return {name: dict(sorted(rungs.items())) for name, rungs in tried.items()}


def _try_changes(
    subject: Subject, runner: Runner, tests: dict[str, Tally], count: int
) -> dict[str, Tally]:
    """The worst runs are done again with each change, and with none: the noise is drawn afresh,
    so some would pass anyway. Failures come from each test in turn."""
    turns = [
        (outcome.passed, outcome.passed * -outcome.gear_changes, place, trial)
        for tally in tests.values()
        for place, (trial, outcome) in enumerate(reversed(tally.ranked()))
    ]
    worst = [turn[-1] for turn in sorted(turns, key=lambda turn: turn[:-1])[:count]]
    names = [UNCHANGED, *(name for name in CHANGES if _can_be_made(subject, worst[:PROBED], name))]
    wanted = {name: [trial._replace(change=name) for trial in worst] for name in names}
    tallies = _tallies(runner, "changes to the car", wanted)
    return dict(sorted(tallies.items(), key=lambda item: _merit(item[1], tallies[UNCHANGED])))


def _can_be_made(subject: Subject, trials: Sequence[Trial], name: str) -> bool:
    """A car may have nothing to improve, or signals with no room for the new values."""
    before = [subject.site(trial).scenario.vehicle for trial in trials]
    after = [subject.site(trial._replace(change=name)).scenario.vehicle for trial in trials]
    try:
        for vehicle in after:
            compile_config(vehicle)
    except InputError:
        return False
    return after != before


def _merit(tally: Tally, unchanged: Tally) -> tuple[int, float]:
    """The least is the best: more passes, and then the time saved where both cars parked."""
    pairs = zip(tally.outcomes, unchanged.outcomes, strict=True)
    lost = (new.seconds - old.seconds for new, old in pairs if new.ending == old.ending == "parked")
    return -tally.passed, sum(lost)


def _badness(outcome: Outcome) -> tuple[bool, bool, int, float]:
    return outcome.ending == "contact", not outcome.passed, outcome.gear_changes, outcome.seconds
