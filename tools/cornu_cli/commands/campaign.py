"""`cornu campaign`."""

import json
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from cornu_cli.options import (
    DbcDirOption,
    JobsOption,
    JsonOption,
    PlannerOption,
    PlantOption,
    ResultsOption,
    SchedulerOption,
    SeedOption,
    TrackerOption,
    TraitsOption,
    VehicleOption,
)
from cornu_cli.progress import work_through

ScenariosArgument = Annotated[
    list[str] | None,
    Argument(metavar="SCENARIO", help="Without any, each run gets a random everyday slot."),
]
RunsOption = Annotated[int, Option("--runs", metavar="N", help="How many runs.")]
OneModeOption = Annotated[
    str | None, Option("--mode", metavar="MODE", help="assisted or automatic; both if not given.")
]
FaultShareOption = Annotated[
    float,
    Option("--faults", metavar="SHARE", help="The share of runs with a random fault, 0 to 1."),
]
PeopleShareOption = Annotated[
    float,
    Option("--people", metavar="SHARE", help="The share of runs with people around the car."),
]
SearchShareOption = Annotated[
    float,
    Option("--searches", metavar="SHARE", help="The share of slots that the ECU has to find."),
]


def campaign(
    scenarios: ScenariosArgument = None,
    runs: RunsOption = 100,
    seed: SeedOption = 0,
    out: ResultsOption = Path("campaign"),
    mode: OneModeOption = None,
    faults: FaultShareOption = 0.0,
    people: PeopleShareOption = 0.0,
    searches: SearchShareOption = 0.0,
    planner: PlannerOption = "auto",
    tracker: TrackerOption = "time-scaling",
    plant: PlantOption = "kinematic",
    traits: TraitsOption = False,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
) -> None:
    """Park many seeded cars with tolerances, and sum up."""
    from cornu.config import compile_config
    from cornu.files.schema import one_of
    from cornu.scenario import load_scenario
    from cornu.vehicle import load_vehicle
    from cornu_hil.campaign.cases import Recipe
    from cornu_hil.campaign.journal import Journal
    from cornu_hil.campaign.results import Result, run_case
    from cornu_hil.campaign.summary import summarise, write_summaries
    from cornu_hil.campaign.workers import Workers
    from cornu_hil.settings import MODES

    recipe = Recipe(
        runs,
        seed,
        load_vehicle(vehicle or "reference", dbc_dir),
        tuple(load_scenario(name, vehicle, dbc_dir) for name in scenarios or ()),
        (one_of("mode", mode, MODES),) if mode else MODES,
        planner,
        tracker,
        faults,
        plant,
        traits,
        people,
        searches,
    )
    for car in [scenario.vehicle for scenario in recipe.scenarios] or [recipe.vehicle]:
        compile_config(car)  # a missing DBC shows now, before the folder is taken
    journal = Journal(out / "results.jsonl", recipe.facts(), Result)
    with Workers(jobs, scheduler) as workers:
        numbers = {number: number for number in range(runs)}
        results = work_through("parking", numbers, partial(run_case, recipe), journal, workers)
    write_summaries(recipe, results, out)
    summary = summarise(results)
    print(json.dumps(summary) if as_json else _describe(summary, out))
    if summary["passed"] < runs:
        raise typer.Exit(1)


def _describe(summary: dict[str, Any], out: Path) -> str:
    lines = []
    for mode, each in summary["modes"].items():
        line = f"{mode}: {each['passed']} of {each['runs']} passed, {each['parked']} parked"
        line += f", {each['contacts']} with contact"
        if "across" in (figures := each["figures"]):
            across, heading = figures["across"]["p95"], figures["heading"]["p95"]
            line += f"; 95% within {100 * across:.1f} cm across and {heading:.2f} deg"
        lines.append(line)
    causes = Counter((c["avoidable"], c["touched"], c["cause"]) for c in summary["contact_list"])
    for (avoidable, touched, cause), count in sorted(causes.items(), reverse=True):
        lines.append(
            f"{'AVOIDABLE' if avoidable else 'unavoidable'}: {count} with {touched}: {cause}"
        )
    return "\n".join([*lines, f"report: {out / 'report.html'}"])
