"""`cornu plan`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cornu.errors import printable
from cornu_cli.options import (
    DbcDirOption,
    JsonOption,
    PlannerOption,
    ScenarioArgument,
    VehicleOption,
)

if TYPE_CHECKING:
    from cornu.planning import Plan

PlotOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw it: .png, .svg, .pdf, or an animated .gif."),
]


def plan(
    scenario: ScenarioArgument,
    planner: PlannerOption = "auto",
    as_json: JsonOption = False,
    plot: PlotOption = None,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
) -> None:
    """Plan a way into a slot, without driving it."""
    from cornu import planning
    from cornu.scenario import load_scenario

    task = load_scenario(scenario, vehicle, dbc_dir)
    name = printable(task.name)
    if plot:
        from cornu.pictures.plan import PLAN_SUFFIXES, plot_plan
        from cornu.pictures.saving import check_picture_name

        check_picture_name(plot, PLAN_SUFFIXES)
    try:
        found = planning.plan(task, planner)
    except planning.NoPlan as refusal:
        if plot:
            plot_plan(task, None, f"{name}: no plan", plot)
        print(f"cornu: no plan for {name}: {refusal}", file=sys.stderr)
        if as_json:
            print(json.dumps({"error": str(refusal), "status": refusal.status}))
        raise typer.Exit(1) from None
    if plot:
        plot_plan(task, found.path, f"{name}: {_headline(found)}", plot)
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        print(f"{name}: {_headline(found)}", *_moves(found), _footnote(found), sep="\n")


def _headline(found: "Plan") -> str:
    moves = found.path.moves
    if not moves:
        return "the car is already at its goal"
    return f"{moves} move{'s' * (moves > 1)}, {found.path.length:.2f} m, {found.seconds:.1f} s"


def _moves(found: "Plan") -> list[str]:
    lines = []
    for number, move in enumerate(found.path.split(), start=1):
        gear = "forward" if move[0].direction > 0 else "reverse"
        length = sum(segment.length for segment in move)
        limits = sorted({f"{pick(s.speed_limit for s in move):.2f}" for pick in (min, max)})
        lines.append(f"{number:4}  {gear} {length:6.2f} m  speed limit {' to '.join(limits)} m/s")
    return lines


def _footnote(found: "Plan") -> str:
    facts = [f"planned by {found.planner} in {1000 * found.planning_seconds:.2f} ms"]
    if found.scenario.obstacles:
        facts.append(f"least clearance {found.clearance:.3f} m")
    if steers := found.path.standstill_steers:
        facts.append(f"steers at standstill {'once' if steers == 1 else f'{steers} times'}")
    return "; ".join(facts)
