"""`cornu inspect`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from cornu.errors import InputError
from cornu_cli.options import DbcDirOption, JsonOption, LogChannelOption, VehicleOption
from cornu_cli.output import show

SHOWN_REPAIRS = 12

FileArgument = Annotated[
    Path,
    typer.Argument(metavar="LOG_OR_DBC", help="A recording, or a DBC, ARXML, KCD or SYM file."),
]
PlotOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw the driven path: .png, .svg or .pdf."),
]
LogOption = Annotated[
    Path | None,
    typer.Option("--log", metavar="LOG", help="With a DBC: a recording that guides the draft."),
]
DraftOption = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="With a DBC: write the draft to this new file."),
]


def inspect(
    file: FileArgument,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    channel: LogChannelOption = None,
    plot: PlotOption = None,
    log: LogOption = None,
    out: DraftOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show what a recording holds, or draft a vehicle file from a DBC."""
    from cornu.bus.dbc import find_dbc, is_dbc

    if is_dbc(file):
        if not os.path.lexists(file) and len(file.parts) == 1:
            file = find_dbc(file.name, [Path(), dbc_dir])
        if plot:
            raise InputError(f"{file}: is a DBC, and --plot needs a recording")
        _inspect_dbc(file, log, channel, out, as_json)
    elif log or out:
        raise InputError(f"{file}: is no DBC; --log and --out are for drafting from one")
    else:
        _inspect_log(file, vehicle, dbc_dir, channel, plot, as_json)


def _inspect_log(
    file: Path,
    vehicle: str | None,
    dbc_dir: Path | None,
    channel: str | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    from cornu.inspection.summary import summarise
    from cornu.inspection.text import describe
    from cornu.recordings import read_log
    from cornu.vehicle import load_vehicle

    if plot and not vehicle:
        raise InputError("--plot draws the vehicle's odometry; name the car with --vehicle")
    if plot:
        from cornu.inspection.picture import plot_trail
        from cornu.pictures.saving import check_picture_name

        check_picture_name(plot)
    car = load_vehicle(vehicle, [dbc_dir, file.parent]) if vehicle else None
    summary = summarise(read_log(file, channel, car, dbc_dir), car)
    if plot:
        plot_trail(summary.trail, f"{file.name}: the path by the core's odometry", plot)
    show([json.dumps(summary.to_dict())] if as_json else describe(file.name, summary))


def _inspect_dbc(
    file: Path, log: Path | None, channel: str | None, out: Path | None, as_json: bool
) -> None:
    from cornu.bus.dbc import load_dbc
    from cornu.drafting import draft_vehicle
    from cornu.files.atomic import write_text

    if out and os.path.lexists(out):
        raise InputError(f"{out}: exists, and may hold your edits; remove it or name another file")
    dbc = load_dbc(file)
    draft = draft_vehicle(dbc, log, channel, out.parent if out else Path())
    if out:
        write_text(out, draft)
    messages = dbc.database.messages
    facts = {"messages": len(messages), "signals": sum(len(each.signals) for each in messages)}
    if as_json:
        print(json.dumps(facts | {"repairs": dbc.repairs, "draft": draft}))
        return
    lines = [f"{file.name}: messages {facts['messages']}, signals {facts['signals']}"]
    lines += dbc.repairs[:SHOWN_REPAIRS]
    if len(dbc.repairs) > SHOWN_REPAIRS:
        lines.append(f"and {len(dbc.repairs) - SHOWN_REPAIRS} more; --json lists them all")
    if out:
        show([*lines, f"wrote {out}; settle each REVIEW in it"])
    else:  # as comments, so that the output can be saved as the vehicle file
        show([*(f"# {line}" for line in lines), "", *draft.splitlines()])
