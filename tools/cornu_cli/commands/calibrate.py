"""`cornu calibrate`."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cornu.errors import InputError
from cornu_cli.options import DbcDirOption, JsonOption, LogArgument, LogChannelOption, VehicleOption
from cornu_cli.output import show

if TYPE_CHECKING:
    from cornu.calibration import Estimate
    from cornu.vehicle import Vehicle

# How each value is shown: its unit, that unit's size, and the decimals.
SHOWN_AS = {
    "steering_ratio": ("", 1.0, 2),
    "steering_zero": ("°", math.radians(1), 2),
    "tyre_mismatch": ("%", 0.01, 3),
    "tyre_sizes": ("%", 0.01, 2),
    "creep_speed": (" m/s", 1.0, 2),
    "drive_delay": (" ms", 0.001, 0),
    "braking": (" m/s²", 1.0, 2),
    "steering_map": ("°", math.radians(1), 2),
    "metres_per_pulse": (" mm", 0.001, 2),
    "steering_delay": (" ms", 0.001, 0),
}
WHEELS = ("front left", "front right", "rear left", "rear right")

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
    """Fit a car's steering, tyres, drive and brake to a recorded drive."""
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
        rounded = {key: _rounded(value) for key, value in result.determined.items()}
        save_vehicle(car.model_copy(update=rounded), out)
    warnings = recording.warnings + result.warnings
    if as_json:
        written = str(out) if result.determined else None
        print(json.dumps(result.to_dict() | {"warnings": warnings, "written": written}))
    else:
        rows = [row for key, each in result.estimates.items() for row in _rows(key, car, each)]
        lines = [*columns([("value", "was", "fitted, with its 95% range"), *rows]), ""]
        lines += [f"warning: {warning}" for warning in warnings]
        lines.append(f"wrote {out}" if result.determined else "nothing was determined or written")
        show(lines)
    if not result.determined:
        raise typer.Exit(1)


def _rounded(value: Any) -> Any:
    return tuple(map(_rounded, value)) if isinstance(value, list) else float(f"{value:.5g}")


def _rows(key: str, car: "Vehicle", estimate: "Estimate") -> Iterator[tuple[str, str, str]]:
    unit, size, decimals = SHOWN_AS[key]
    before = getattr(car, key)

    def shown(value: float) -> str:
        return f"{value / size:z.{decimals}f}"

    def row(label: str, was: float, value: float, uncertainty: float) -> tuple[str, str, str]:
        return label, shown(was) + unit, f"{shown(value)} ± {shown(uncertainty)}{unit}"

    was = "" if isinstance(before, tuple) else shown(before) + unit
    if estimate.value is None:
        yield key, was, f"not determined: {estimate.advice}"
    elif estimate.advice:
        yield key, was, f"{shown(estimate.value)}{unit}: {estimate.advice}"
    elif key == "steering_map":
        yield key, "", ""
        for (wheel, road), uncertainty in zip(estimate.value, estimate.uncertainty, strict=True):
            yield row(f"  at {math.degrees(wheel):+.0f}°", car.road_angle(wheel), road, uncertainty)
    elif key == "tyre_sizes":
        yield key, "", ""
        for wheel, *each in zip(WHEELS, before, estimate.value, estimate.uncertainty, strict=True):
            yield row(f"  {wheel}", *each)
    else:
        yield row(key, before, estimate.value, estimate.uncertainty)
