"""The tests, and one run of a test. A trial follows from its own few numbers alone."""

import math
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, NamedTuple

import numpy as np

from cornu.bus.binding.needs import why_it_cannot_park
from cornu.bus.binding.resolve import bind
from cornu.scenario import Scenario, ScenarioFault
from cornu.scenario.scene import Side
from cornu.vehicle import Vehicle
from cornu_hil.assessment.changes import CHANGES
from cornu_hil.assessment.limits import count_gear_changes, failures
from cornu_hil.assessment.sites import Layout, Site, draw_site, scale_of
from cornu_hil.campaign.cases import MOST_RUNS
from cornu_hil.checks.equipment import sides_heard
from cornu_hil.record.truth import Truth
from cornu_hil.rigs.rig import RigOptions
from cornu_hil.running import run
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.traits import DRIVE_LAG, draw_traits, with_traits

SLOT = Layout("parallel", 1.25)
BAY = Layout("perpendicular", 1.45)
STEEPEST = {"slope": 0.15, "cross_slope": 0.05}
VISITS, VISIT_SECONDS, VISIT_PERIODS = 4, 4.0, (9.0, 13.0)
FIRST_VISITS = 3.0, 20.0  # s: early in the search, up to the way in
TRACK_STEP = 0.04  # car lengths between the points that are kept for a picture
UNCHANGED = "none"

# Traits that would overrule a key of the vehicle file. Where the file gives the key, it stands.
DRAWN_FOR = {
    "metres_per_pulse": ("counts",),
    "creep_speed": ("creep_speed",),
    "drive_delay": ("dead_time",),
    "steering_map": ("ratio_drop", "lock_mismatch"),
}
# On a model car, by these powers of its scale. Gravity stays, so times go by the root.
SHRINKING = dict.fromkeys(("twist_length", "creep_speed", "bump", "wheel_stop"), 1.0) | (
    dict.fromkeys(("take_up", "dead_time", "shift_time"), 0.5)
)


class Test(NamedTuple):
    title: str
    layouts: tuple[Layout, ...]  # taken in turn
    steep: bool = False
    people: bool = False


TESTS = {
    "kerb": Test("Parallel, along a kerb", (SLOT,)),
    "no-kerb": Test("Parallel, without a kerb", (replace(SLOT, kerb=False),)),
    "perpendicular": Test("Perpendicular bay", (BAY,)),
    "angled": Test("Angled bay", (replace(BAY, kind="angled"),)),
    "pillar": Test("Bay beside a pillar", (replace(BAY, extra="pillar"),)),
    "slope": Test("Parallel, on a 15% slope", (SLOT,), steep=True),
    "blocked": Test(
        "A post in the slot: refuse it", (replace(SLOT, extra="post"), replace(BAY, extra="post"))
    ),
    "people": Test("People step in: stop for them", (SLOT, BAY), people=True),
    "leaving": Test("Leaving a slot", (replace(SLOT, leave=True), replace(BAY, leave=True))),
}


class Trial(NamedTuple):
    test: str
    number: int
    size: float | None = None  # of the slot, in place of the test's own
    change: str | None = None  # to the car; with any, even UNCHANGED, the noise is drawn afresh

    @property
    def key(self) -> str:
        return " ".join(str(part) for part in self if part is not None)


@dataclass(frozen=True)
class Outcome:
    key: str
    ending: str  # the verdict's outcome
    failures: list[str]
    moves: int
    gear_changes: int
    seconds: float
    track: list[list[float]]  # x, y, heading and direction

    @property
    def passed(self) -> bool:
        return not self.failures


@dataclass(frozen=True)
class Subject:
    """The car that is assessed, and the bench that it is tried on."""

    vehicle: Vehicle
    mode: str
    seed: int = 0
    plant: str = "kinematic"
    rig: RigOptions = field(default_factory=RigOptions)

    @property
    def is_told(self) -> bool:
        """It cannot search, and is told the scene."""
        return not sides_heard(self.vehicle)

    @property
    def has_own_ecu(self) -> bool:
        """A physical ECU holds one configuration, so no trial may alter the vehicle file."""
        return self.rig.name == "bus"

    @property
    def tests(self) -> list[str]:
        return [name for name, test in TESTS.items() if self.vehicle.sonars or not test.people]

    @property
    def stated(self) -> list[str]:
        """The keys that no trait overrules."""
        return [k for k in DRAWN_FOR if self.has_own_ecu or k in self.vehicle.model_fields_set]

    def facts(self) -> list[Any]:
        bench = self.mode, self.seed, self.plant, self.rig.name
        return ["assessment", self.vehicle.to_table(), self.stated, bench]

    def seed_of(self, trial: Trial) -> int:
        return (self.seed * len(TESTS) + list(TESTS).index(trial.test)) * MOST_RUNS + trial.number

    def site(self, trial: Trial) -> Site:
        test, seed = TESTS[trial.test], self.seed_of(trial)
        random = Random(f"{seed} site")
        layout = test.layouts[trial.number % len(test.layouts)]
        layout = replace(layout, size=trial.size or layout.size)
        sides: list[Side] = sides_heard(self.vehicle) or ["right", "left"]
        site = draw_site(layout, self.vehicle, random.choice(sides), self.is_told, random)
        scenario = replace(site.scenario, name=f"{trial.test}-{trial.number}")
        if test.people:
            scenario = replace(scenario, faults=_visits(random))
        scenario = with_traits(scenario, self._traits(test, seed), Deviations.draw(seed))
        if trial.change in CHANGES:
            scenario = _changed(scenario, CHANGES[trial.change].keys(scenario.vehicle))
        return replace(site, scenario=scenario)

    def run(self, trial: Trial) -> Outcome:
        site, seed = self.site(trial), self.seed_of(trial)
        done = run(
            site.scenario,
            mode=self.mode,
            rig="native" if trial.change and self.has_own_ecu else self.rig,
            seed=seed + MOST_RUNS // 2 * bool(trial.change),
            deviations=Deviations.draw(seed),
            plant=self.plant,
        )
        gear_changes = count_gear_changes(done)
        is_drawn = trial.size is None and trial.change is None
        return Outcome(
            trial.key,
            done.verdict.outcome,
            failures(site, done, gear_changes),
            done.trace.moves,
            gear_changes,
            round(float(done.truth.time[-1]), 2),
            _track(done.truth, TRACK_STEP * self.vehicle.length) if is_drawn else [],
        )

    def _traits(self, test: Test, seed: int) -> dict[str, Any]:
        traits = draw_traits(seed)
        for key, power in SHRINKING.items():
            traits[key] *= min(scale_of(self.vehicle), 1.0) ** power
        if test.steep:
            traits |= {key: math.copysign(most, traits[key]) for key, most in STEEPEST.items()}
        overruled = {trait for key in self.stated for trait in DRAWN_FOR[key]}
        return {key: value for key, value in traits.items() if key not in overruled}


def usual_mode(vehicle: Vehicle) -> str:
    return "assisted" if why_it_cannot_park(bind(vehicle).roles, "automatic") else "automatic"


def _visits(random: Random) -> tuple[ScenarioFault, ...]:
    first, period = random.uniform(*FIRST_VISITS), random.uniform(*VISIT_PERIODS)
    times = (round(first + visit * period, 2) for visit in range(VISITS))
    return tuple(ScenarioFault(name="intruder", at=at, duration=VISIT_SECONDS) for at in times)


def _changed(scenario: Scenario, keys: dict[str, Any]) -> Scenario:
    """The car itself changes with its file."""
    vehicle, traits = scenario.vehicle.model_copy(update=keys), scenario.traits
    drawn: dict[str, Any] = {}
    if "creep_speed" in keys:
        drawn["creep_speed"] = vehicle.creep_speed
    if "drive_delay" in keys:
        drawn["dead_time"] = max(vehicle.drive_delay - DRIVE_LAG, 0.0)
    if "max_steer" in keys and (traits.ratio_drop or traits.lock_mismatch):
        linkage = traits.model_dump(include={"ratio_drop", "lock_mismatch"})
        bare = replace(scenario, vehicle=vehicle, traits=type(traits)())
        vehicle = with_traits(bare, linkage, Deviations()).vehicle
    return replace(scenario, vehicle=vehicle, traits=traits.model_copy(update=drawn))


def _track(truth: Truth, step: float) -> list[list[float]]:
    moving = np.flatnonzero(truth.speed)
    marks = np.column_stack([truth.travelled // step, np.sign(truth.speed)])[moving]
    rows = [0, *moving[1:][np.diff(marks, axis=0).any(axis=1)], -1]
    columns = np.column_stack([truth.x, truth.y, truth.heading, np.sign(truth.speed)])
    return columns[rows].round(3).tolist()
