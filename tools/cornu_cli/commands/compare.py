"""`cornu compare`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cornu_cli.options import (
    DbcDirOption,
    JsonOption,
    ScenarioArgument,
    VehicleOption,
    writable_folder,
)
from cornu_cli.output import show

if TYPE_CHECKING:
    from cornu.planning.comparison import Comparison

PictureOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw them side by side: .png, .svg or .pdf."),
]
FolderOption = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        callback=writable_folder,
        help="Write compare.png and compare.json here.",
    ),
]


def compare(
    scenario: ScenarioArgument,
    as_json: JsonOption = False,
    plot: PictureOption = None,
    out: FolderOption = None,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
) -> None:
    """Plan one scenario with every planner, and set the results side by side."""
    from cornu.files.atomic import filling, write_text
    from cornu.planning import comparison
    from cornu.scenario import load_scenario

    task = load_scenario(scenario, vehicle, dbc_dir)
    pictures = [file for file in (plot, out and out / "compare.png") if file]
    if pictures:
        from cornu.pictures.comparison import plot_comparison
        from cornu.pictures.saving import check_picture_name

        check_picture_name(pictures[0])
    result = comparison.compare(task)
    if plot:
        plot_comparison(result, plot)
    if out:
        with filling(out) as scratch:
            plot_comparison(result, scratch / "compare.png")
            write_text(scratch / "compare.json", json.dumps(result.to_dict(), indent=1) + "\n")
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        show([*_lines(result), *(f"picture: {file}" for file in pictures)])
    if result.best is None:
        raise typer.Exit(1)


def _lines(result: "Comparison") -> list[str]:
    from cornu.planning import Plan
    from cornu.planning.comparison import HEADINGS, figures

    rows: list[tuple[str, ...]] = [("planner", *HEADINGS)]
    reasons = []
    for entry in result.entries:
        if isinstance(entry.outcome, Plan):
            rows.append((entry.planner, *figures(entry.outcome)))
        else:
            rows.append((entry.planner, *"-" * len(HEADINGS)))
            reasons.append(f"{entry.planner}: {entry.outcome}")
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    table = ["  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]
    verdict = f"{result.best} is best" if result.best else "no planner finds a way"
    return [f"{result.scenario.name}: {verdict}", *table, *reasons]
