"""`cornu flash`."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from cornu.errors import InputError
from cornu_cli.identities import describe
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
    VehicleOption,
    can_options,
)
from cornu_cli.output import refuse

ImageArgument = Annotated[
    Path | None, Argument(metavar="IMAGE", help="cornu.bin, .hex or .elf, from `cornu build`.")
]
FlashedRigOption = Annotated[str, Option("--ecu", metavar="RIG", help="bus or cortex-m4.")]
WaitOption = Annotated[
    float,
    Option(
        "--wait",
        metavar="SECONDS",
        min=0.5,
        max=600,
        help="How long the ECU may take to be switched on.",
    ),
]


def flash(
    image: ImageArgument = None,
    vehicle: VehicleOption = None,
    ecu: FlashedRigOption = "bus",
    wait: WaitOption = 3.0,
    as_json: JsonOption = False,
    dbc_dir: DbcDirOption = None,
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
    ecu_memory: EcuMemoryOption = None,
) -> None:
    """Write an application, a vehicle's configuration or both to an ECU, over CAN."""
    from rich.console import Console
    from rich.progress import Progress

    from cornu.config import compile_config
    from cornu.targets.image import load_image
    from cornu.targets.uds import flashing
    from cornu.targets.uds.tester import Tester
    from cornu.vehicle import load_vehicle
    from cornu_hil.rigs.registry import using_line
    from cornu_hil.rigs.rig import RigOptions

    if image is None and vehicle is None:
        raise InputError("there is nothing to write; give an IMAGE, --vehicle, or both")
    application = load_image(image) if image else None
    config = compile_config(load_vehicle(vehicle, dbc_dir)) if vehicle is not None else None
    total = len(application.data if application else b"") + len(config or b"")

    options = RigOptions(
        ecu, interface, channel, bitrate, ecu_memory, can_options(fd, data_bitrate, bus_kwargs)
    )
    bar = Progress(console=Console(stderr=True), disable=not sys.stderr.isatty(), transient=True)
    try:
        with using_line(options, load_vehicle("reference"), blank=bool(image)) as line, bar:
            task = bar.add_task("flashing", total=total)
            identity = flashing.flash(
                Tester(line),
                application,
                config,
                lambda done: bar.update(task, completed=done),
                wait=wait,
            )
    except flashing.EcuBusy as refusal:
        refuse(str(refusal), as_json)
        raise Exit(1) from refusal
    if as_json:
        print(json.dumps({"bytes": total, **identity._asdict()}))
    else:
        print(f"wrote {total} bytes, and read back:\n{describe(identity)}")
        if ecu.lower() != "bus" and ecu_memory is None:
            print("The emulated ECU is gone now; --ecu-memory FILE would have kept it.")
