"""One run boiled down to a row, and the journal that keeps the rows across an interruption."""

import hashlib
import json
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from cornu.errors import InputError
from cornu.files.atomic import write_text
from cornu_hil.campaign.cases import Recipe
from cornu_hil.running import run
from cornu_hil.world.deviations import Deviations

JOURNAL_VERSION = 1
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


def run_case(recipe: Recipe, number: int) -> Result:
    case = recipe.case(number)
    deviations = Deviations.draw(case.seed)
    done = run(
        case.scenario,
        mode=case.mode,
        planner=recipe.planner,
        tracker=recipe.tracker,
        faults=case.faults,
        seed=case.seed,
        deviations=deviations,
        plant=recipe.plant,
    )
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
    )


class Journal:
    """A line of JSON for each finished run, after one that identifies the recipe."""

    def __init__(self, path: Path, recipe: Recipe) -> None:
        self._path = path
        header = {"version": JOURNAL_VERSION, "recipe": _fingerprint(recipe)}
        self.results: dict[int, Result] = {}
        if path.is_file():
            self._read(header)
        rows = [header, *map(asdict, self.results.values())]
        write_text(path, "".join(json.dumps(row) + "\n" for row in rows))

    def add(self, result: Result) -> None:
        self.results[result.number] = result
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(asdict(result)) + "\n")

    def _read(self, header: dict[str, object]) -> None:
        first, *lines = self._path.read_text(encoding="utf-8", errors="replace").split("\n")
        if first != json.dumps(header) and any(lines):  # a header alone holds no work
            raise InputError(
                f"{self._path} is from a campaign with other settings or another release;"
                " repeat that command to resume it, or choose another --out"
            )
        for line in lines:
            try:
                result = Result(**json.loads(line))
            except (ValueError, TypeError):
                continue  # cut short by the interruption; that run is done again
            self.results[result.number] = result


def _fingerprint(recipe: Recipe) -> str:
    """The number of runs is left out, so that a campaign can be extended."""
    scenarios = [scenario.to_toml() for scenario in recipe.scenarios]
    choices = recipe.seed, recipe.modes, recipe.planner, recipe.tracker, recipe.fault_share
    facts = [version("cornu"), recipe.vehicle.to_table(), scenarios, choices]
    facts += [recipe.plant] if recipe.plant != Recipe.plant else []
    facts += ["traits"] if recipe.traits else []
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()
