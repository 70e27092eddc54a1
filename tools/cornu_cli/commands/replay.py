"""`cornu replay`."""

from typing import Annotated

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


def replay(
    log: LogArgument,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    ecu: RigOption = "native",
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
) -> None:
    """Play a recording into the ECU, and check its steering commands."""
    import cornu_hil
    from cornu.vehicle import load_vehicle

    if ecu != "bus":  # only one thing has channels then
        log_channel, channel = log_channel or channel, None
    result = cornu_hil.replay(
        log,
        load_vehicle(vehicle or "reference", [dbc_dir, log.parent]),
        rig=cornu_hil.RigOptions(
            ecu, interface, channel, bitrate, ecu_memory, can_options(fd, data_bitrate, bus_kwargs)
        ),
        channel=log_channel,
    )
    conclude(result, out, as_json)
