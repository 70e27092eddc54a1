"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cornu.errors import InputError
from cornu.files.atomic import check_folder


def writable_folder(folder: Path | None) -> Path | None:
    """Checked as the command line is read, so that no manoeuvre is driven for nothing."""
    if folder:
        check_folder(folder)
    return folder


def _dbc_folder(folder: Path | None) -> Path | None:
    if folder and not folder.is_dir():
        cause = "is a file" if folder.exists() else "no such folder"
        raise InputError(f"--dbc-dir {folder}: {cause}; name the folder that holds the DBC files")
    return folder


def can_options(fd: bool, data_bitrate: int | None, pairs: list[str] | None) -> dict[str, Any]:
    """--fd, --data-bitrate and --bus-kwargs as keywords for python-can, which types the values."""
    options: dict[str, Any] = {}
    for pair in pairs or ():
        key, _, value = pair.partition("=")
        if not key or not value:
            raise InputError(f"--bus-kwargs {pair}: give KEY=VALUE, such as app_name=CANoe")
        options[key.replace("-", "_")] = value
    if fd:
        options["fd"] = True
    if data_bitrate is not None:
        options["data_bitrate"] = data_bitrate
    return options


LogArgument = Annotated[
    Path, Argument(metavar="LOG", help="A recording: candump, ASC, BLF, TRC, MF4 or CSV.")
]
LogChannelOption = Annotated[
    str | None,
    Option(
        "--channel", metavar="NAME", help="The log's channel: can1, or can2,can0 for two buses."
    ),
]
ScenarioArgument = Annotated[
    str, Argument(metavar="SCENARIO", help="A built-in name, a .toml file or a TPCAP .csv file.")
]
VehicleOption = Annotated[
    str | None, Option("--vehicle", metavar="V", help="A built-in vehicle or a vehicle file.")
]
DbcDirOption = Annotated[
    Path | None,
    Option("--dbc-dir", metavar="DIR", callback=_dbc_folder, help="Where the vehicle's DBCs are."),
]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
OutOption = Annotated[
    Path | None,
    Option("--out", metavar="DIR", callback=writable_folder, help="Write the report's files here."),
]
PlannerOption = Annotated[
    str,
    Option(
        "--planner",
        metavar="NAME",
        help="auto, geometric, seven-segment, two-step, restricted or sinusoidal.",
    ),
]
TrackerOption = Annotated[
    str, Option("--tracker", metavar="NAME", help="time-scaling, feedforward or pure-pursuit.")
]
RigOption = Annotated[
    str,
    Option(
        "--ecu", metavar="RIG", help="native, linux, cortex-m4, ppc750, cortex-a15, fmu or bus."
    ),
]
PlantOption = Annotated[
    str,
    Option(
        "--plant", metavar="PLANT", help="The car: kinematic, mujoco, module:Class or an .fmu file."
    ),
]
TraitsOption = Annotated[
    bool, Option("--traits", help="Let the seed draw a real car's traits: slope, creep, a spare...")
]
InterfaceOption = Annotated[
    str | None,
    Option("--interface", metavar="NAME", help="A python-can interface, such as socketcan."),
]
ChannelOption = Annotated[
    str | None, Option("--channel", metavar="NAME", help="The interface's channel, such as can0.")
]
BitrateOption = Annotated[
    int | None,
    Option("--bitrate", metavar="N", help="Bits a second, where the adapter is told [500000]."),
]
FdOption = Annotated[bool, Option("--fd", help="Open the adapter for CAN FD.")]
DataBitrateOption = Annotated[
    int | None,
    Option("--data-bitrate", metavar="N", help="CAN FD, with its data switched to this bitrate."),
]
BusKwargsOption = Annotated[
    list[str] | None,
    Option("--bus-kwargs", metavar="KEY=VALUE", help="Any other option of python-can; repeat it."),
]
EcuMemoryOption = Annotated[
    Path | None,
    Option("--ecu-memory", metavar="FILE", help="Keeps an emulated ECU's flash between commands."),
]
ModeOption = Annotated[
    str | None, Option("--mode", metavar="MODE", help="automatic (the default) or assisted.")
]
SeedOption = Annotated[int, Option("--seed", metavar="N", help="The same seed repeats exactly.")]
ResultsOption = Annotated[
    Path,
    Option(
        "--out",
        metavar="DIR",
        callback=writable_folder,
        help="For the results. The same command resumes there.",
    ),
]
JobsOption = Annotated[
    int | None,
    Option("--jobs", metavar="N", min=1, max=1024, help="Processes; all cores if not given."),
]
SchedulerOption = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]
