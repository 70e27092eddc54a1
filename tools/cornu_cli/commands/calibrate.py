"""`cornu calibrate`."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cornu.errors import InputError
from cornu_cli.options import DbcDirOption, JsonOption, LogArgument, LogChannelOption, VehicleOption
from cornu_cli.output import show

if TYPE_CHECKING:
    from cornu.calibration import Estimate

# How each value is shown: its unit, that unit's size, and the decimals.
SHOWN_AS = {
    "steering_ratio": ("", 1.0, 2),
    "steering_zero": ("°", math.radians(1), 2),
    "tyre_mismatch": ("%", 0.01, 3),
    "metres_per_pulse": (" mm", 0.001, 2),
    "steering_delay": (" ms", 0.001, 0),
}

OutOption = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="The new vehicle file; else NAME-calibrated.toml."),
]
DistanceOption = Annotated[
    float | None,
    typer.Option("--distance", metavar="METRES", help="The drive's length, if you measured it."),
]
StraightOption = Annotated[
    bool, typer.Option("--straight", help="The drive follows a straight line.")
]


def calibrate(
    log: LogArgument,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    channel: LogChannelOption = None,
    distance: DistanceOption = None,
    straight: StraightOption = False,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit a car's steering, tyres and delay to a recorded drive."""
    from cornu import calibration
    from cornu.inspection.text import columns
    from cornu.recordings import read_log
    from cornu.vehicle import load_vehicle, save_vehicle

    if distance is not None and not 0 < distance < 1e6:
        raise InputError(f"--distance {distance:g}: give the drive's length in metres, above zero")
    car = load_vehicle(vehicle or "reference", [dbc_dir, log.parent])
    out = out or Path(f"{Path(vehicle or 'reference').stem}-calibrated.toml")
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: end the new vehicle file's name in .toml")
    recording = read_log(log, channel, car)
    result = calibration.calibrate(recording, car, distance, straight)
    if result.determined:
        rounded = {key: float(f"{value:.5g}") for key, value in result.determined.items()}
        save_vehicle(car.model_copy(update=rounded), out)
    warnings = recording.warnings + result.warnings
    if as_json:
        written = str(out) if result.determined else None
        print(json.dumps(result.to_dict() | {"warnings": warnings, "written": written}))
    else:
        rows = [_row(key, getattr(car, key), each) for key, each in result.estimates.items()]
        lines = [*columns([("value", "was", "fitted, with its 95% range"), *rows]), ""]
        lines += [f"warning: {warning}" for warning in warnings]
        lines.append(f"wrote {out}" if result.determined else "nothing was determined or written")
        show(lines)
    if not result.determined:
        raise typer.Exit(1)


def _row(key: str, before: float, estimate: "Estimate") -> tuple[str, str, str]:
    unit, size, decimals = SHOWN_AS[key]

    def shown(value: float) -> str:
        return f"{value / size:z.{decimals}f}"

    if estimate.value is None or estimate.uncertainty is None:
        return key, shown(before) + unit, f"not determined: {estimate.advice}"
    fitted = f"{shown(estimate.value)} ± {shown(estimate.uncertainty)}{unit}"
    return key, shown(before) + unit, fitted
