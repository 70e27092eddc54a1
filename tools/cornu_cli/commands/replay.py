"""`cornu replay`."""

import math
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from cornu_cli.options import (
    BitrateOption,
    BusKwargsOption,
    ChannelOption,
    DataBitrateOption,
    DbcDirOption,
    EcuMemoryOption,
    FdOption,
    InterfaceOption,
    JsonOption,
    LogArgument,
    OutOption,
    RigOption,
    VehicleOption,
    can_options,
)
from cornu_cli.verdicts import conclude

RecordedChannelOption = Annotated[
    str | None, Option("--log-channel", metavar="NAME", help="Which of the recording's channels.")
]
PlanOption = Annotated[
    Path | None,
    Option(metavar="PLAN.json", help="Judge any controller's steering requests against this plan."),
]


def _limit(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Limits")


DeviationOption = Annotated[
    float | None, _limit("DEG", "From the profile, beyond the correction called for. Default 2.")
]
CorrectionOption = Annotated[
    float | None, _limit("DEG", "The most correction that counts. By default, all of it.")
]
PathErrorOption = Annotated[
    float | None, _limit("METRES", "From the planned path, beyond possible drift. Default 0.15.")
]
MismatchOption = Annotated[
    float | None, _limit("DEG", "Between the replayed and the recorded ECU. Default 0.5.")
]


def replay(
    log: LogArgument,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    ecu: RigOption = "native",
    plan: PlanOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    log_channel: RecordedChannelOption = None,
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
    ecu_memory: EcuMemoryOption = None,
    max_deviation: DeviationOption = None,
    max_correction: CorrectionOption = None,
    max_path_error: PathErrorOption = None,
    max_mismatch: MismatchOption = None,
) -> None:
    """Check the steering commands in a recording, and those of the ECU that it is played into."""
    import cornu_hil
    from cornu.vehicle import load_vehicle

    angles = {"deviation": max_deviation, "correction": max_correction, "mismatch": max_mismatch}
    limits = {name: math.radians(angle) for name, angle in angles.items() if angle is not None}
    if max_path_error is not None:
        limits["path_error"] = max_path_error
    if ecu != "bus":  # only one thing has channels then
        log_channel, channel = log_channel or channel, None
    result = cornu_hil.replay(
        log,
        load_vehicle(vehicle or "reference", [dbc_dir, log.parent]),
        rig=cornu_hil.RigOptions(
            ecu, interface, channel, bitrate, ecu_memory, can_options(fd, data_bitrate, bus_kwargs)
        ),
        channel=log_channel,
        plan=plan,
        limits=cornu_hil.SteeringLimits(**limits),
    )
    conclude(result, out, as_json)
