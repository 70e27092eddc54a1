"""One run boiled down to a row."""

from dataclasses import dataclass, field, replace
from functools import partial
from random import Random
from typing import Any

from cornu_hil.campaign.cases import Recipe
from cornu_hil.campaign.contacts import Contact, contacts_of
from cornu_hil.campaign.people import draw_people
from cornu_hil.running import run
from cornu_hil.world.deviations import Deviations

FIGURES = {
    "across": "final error across",
    "heading": "final heading error",
    "clearance": "clearance",
}


@dataclass(frozen=True)
class Result:
    number: int
    scenario: str
    mode: str
    ground: str
    fault: str
    passed: bool
    outcome: str
    reason: str
    failures: list[str]
    figures: dict[str, float]  # in the units of the checks; the errors only if it parked
    people: list[dict[str, Any]] = field(default_factory=list)  # those that were drawn
    contacts: list[Contact] = field(default_factory=list)

    @property
    def key(self) -> int:
        return self.number


def run_case(recipe: Recipe, number: int) -> Result:
    case = recipe.case(number)
    deviations = Deviations.draw(case.seed)
    drive = partial(
        run,
        mode=case.mode,
        planner=recipe.planner,
        tracker=recipe.tracker,
        seed=case.seed,
        deviations=deviations,
        plant=recipe.plant,
    )
    scenario, people = case.scenario, []
    if case.has_people:
        drawn = draw_people(Random(f"{case.seed} people"), scenario, drive(scenario).truth)
        scenario = replace(scenario, people=scenario.people + drawn)
        people = [person.model_dump(mode="json") for person in drawn]
    done = drive(scenario, faults=case.faults)
    verdict = done.verdict
    checks = {check.name: check for check in verdict.checks if check.value is not None}
    figures = {key: checks[name].value or 0.0 for key, name in FIGURES.items() if name in checks}
    if along := checks.get("final error along"):
        figures["along"] = max((along.value or 0.0) - case.scenario.tolerance.along, 0.0)
    if verdict.outcome == "parked":
        figures |= {"seconds": float(done.truth.time[-1]), "moves": done.trace.moves}
    return Result(
        number,
        case.scenario.name,
        case.mode,
        deviations.ground,
        " ".join(map(str, case.faults)),
        verdict.passed,
        verdict.outcome,
        verdict.reason,
        [str(check) for check in verdict.failures],
        figures,
        people,
        contacts_of(done),
    )
