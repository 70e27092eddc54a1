"""`cornu build`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cornu_cli.options import DbcDirOption, VehicleOption, writable_folder
from cornu_cli.output import warn

TargetArgument = Annotated[
    str, Argument(metavar="TARGET", help="linux, stm32f405, fmu, simulink, ppc750 or cortex-a15.")
]
FolderOption = Annotated[
    Path | None,
    Option(
        "--out", metavar="DIR", callback=writable_folder, help="Where the files go [out/TARGET]."
    ),
]
BusSpeedOption = Annotated[
    int | None, Option("--bitrate", metavar="N", help="stm32f405: bits a second [500000].")
]
BoardOption = Annotated[
    str | None,
    Option(
        "--board", metavar="NAME", help="stm32f405: generic, olimex-p405, feather-f405 or pyboard."
    ),
]
CrystalOption = Annotated[
    int | None,
    Option("--crystal", metavar="MHZ", help="stm32f405: a crystal other than the board's."),
]


def build(
    target: TargetArgument,
    out: FolderOption = None,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    board: BoardOption = None,
    bitrate: BusSpeedOption = None,
    crystal: CrystalOption = None,
) -> None:
    """Build the firmware for a target, with a vehicle's configuration."""
    from cornu import targets
    from cornu.config import compile_config, config_checksum
    from cornu.targets.boards import choose_board
    from cornu.targets.model import MINGW
    from cornu.vehicle import load_vehicle

    out = out or Path("out", target)
    car = load_vehicle(vehicle or "reference", dbc_dir)
    config = compile_config(car)
    files = targets.build(target, config, out, choose_board(board, bitrate, crystal))
    print(f"built {target} for {car.name}, configuration {config_checksum(config):08x}, in {out}:")
    names = sorted({path.relative_to(out).parts[0] for path in files})
    print(f"  {' '.join(names)}" if len(names) < 10 else f"  {len(names)} files")
    if target.lower() == "fmu" and not MINGW.is_installed:
        warn([f"the FMU has no binary for Windows; that needs MinGW (Debian: {MINGW.packages})"])
