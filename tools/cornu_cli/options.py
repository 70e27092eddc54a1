"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ScenarioArgument = Annotated[
    str, Argument(metavar="SCENARIO", help="A built-in name, a .toml file or a TPCAP .csv file.")
]
VehicleOption = Annotated[
    str | None, Option("--vehicle", metavar="V", help="A built-in vehicle or a vehicle file.")
]
DbcDirOption = Annotated[
    Path | None, Option("--dbc-dir", metavar="DIR", help="Where the vehicle's DBC files are.")
]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
OutOption = Annotated[
    Path | None, Option("--out", metavar="DIR", help="Write the report and its files here.")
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
InterfaceOption = Annotated[
    str | None,
    Option("--interface", metavar="NAME", help="A python-can interface, such as socketcan."),
]
ChannelOption = Annotated[
    str | None, Option("--channel", metavar="NAME", help="The interface's channel, such as can0.")
]
BitrateOption = Annotated[
    int | None, Option("--bitrate", metavar="N", help="Bits a second, where the interface asks.")
]
EcuMemoryOption = Annotated[
    Path | None,
    Option("--ecu-memory", metavar="FILE", help="Keeps an emulated ECU's flash between commands."),
]
ModeOption = Annotated[
    str | None, Option("--mode", metavar="MODE", help="automatic, or assisted: a driver's pedals.")
]
SeedOption = Annotated[int, Option("--seed", metavar="N", help="The same seed repeats exactly.")]
