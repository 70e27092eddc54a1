"""`cornu campaign`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from cornu_cli.options import (
    DbcDirOption,
    JsonOption,
    PlannerOption,
    PlantOption,
    SeedOption,
    TrackerOption,
    TraitsOption,
    VehicleOption,
    writable_folder,
)

INTERRUPTED = 130

ScenariosArgument = Annotated[
    list[str] | None,
    Argument(metavar="SCENARIO", help="Without any, each run gets a random everyday slot."),
]
RunsOption = Annotated[int, Option("--runs", metavar="N", help="How many runs.")]
FolderOption = Annotated[
    Path,
    Option(
        "--out",
        metavar="DIR",
        callback=writable_folder,
        help="For the results. The same command resumes there.",
    ),
]
OneModeOption = Annotated[
    str | None, Option("--mode", metavar="MODE", help="assisted or automatic; both if not given.")
]
FaultShareOption = Annotated[
    float,
    Option("--faults", metavar="SHARE", help="The share of runs with a random fault, 0 to 1."),
]
JobsOption = Annotated[
    int | None,
    Option("--jobs", metavar="N", min=1, max=1024, help="Processes; all cores if not given."),
]
SchedulerOption = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]


def campaign(
    scenarios: ScenariosArgument = None,
    runs: RunsOption = 100,
    seed: SeedOption = 0,
    out: FolderOption = Path("campaign"),
    mode: OneModeOption = None,
    faults: FaultShareOption = 0.0,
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
    from rich.console import Console
    from rich.progress import track

    from cornu.config import compile_config
    from cornu.files.schema import one_of
    from cornu.scenario import load_scenario
    from cornu.vehicle import load_vehicle
    from cornu_hil.campaign.cases import Recipe
    from cornu_hil.campaign.results import Journal
    from cornu_hil.campaign.summary import summarise, write_summaries
    from cornu_hil.campaign.workers import run_cases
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
    )
    for car in [scenario.vehicle for scenario in recipe.scenarios] or [recipe.vehicle]:
        compile_config(car)  # a missing DBC shows now, before the folder is taken
    journal = Journal(out / "results.jsonl", recipe)
    numbers = [number for number in range(runs) if number not in journal.results]
    if len(numbers) < runs:
        print(f"resuming: {runs - len(numbers)} of {runs} runs are done", file=sys.stderr)
    try:
        finished = run_cases(recipe, numbers, jobs, scheduler)
        for result in track(finished, "parking", len(numbers), console=Console(stderr=True)):
            journal.add(result)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None

    results = [journal.results[number] for number in range(runs)]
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
    return "\n".join([*lines, f"report: {out / 'report.html'}"])
