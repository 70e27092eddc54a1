"""`cornu diagnose`."""

import json
from typing import Annotated

from typer import Option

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

DiagnosedRigOption = Annotated[str, Option("--ecu", metavar="RIG", help="bus, cortex-m4 or linux.")]
ClearOption = Annotated[bool, Option("--clear", help="Clear the faults, after showing them.")]


def diagnose(
    ecu: DiagnosedRigOption = "bus",
    clear: ClearOption = False,
    as_json: JsonOption = False,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
    ecu_memory: EcuMemoryOption = None,
) -> None:
    """Read an ECU's identity and its stored faults, over CAN."""
    from cornu.targets.uds.tester import Tester
    from cornu.vehicle import load_vehicle
    from cornu_hil.rigs.registry import using_line
    from cornu_hil.rigs.rig import RigOptions

    options = RigOptions(
        ecu, interface, channel, bitrate, ecu_memory, can_options(fd, data_bitrate, bus_kwargs)
    )
    with using_line(options, load_vehicle(vehicle or "reference", dbc_dir)) as line:
        tester = Tester(line)
        identity = tester.identity()
        board = tester.board()
        faults = [] if identity.in_bootloader else tester.faults()
        cleared = clear and not identity.in_bootloader
        if cleared:
            tester.clear_faults()

    if as_json:
        listed = None if identity.in_bootloader else [fault._asdict() for fault in faults]
        print(
            json.dumps(
                {
                    **identity._asdict(),
                    "board": board and board.options,
                    "faults": listed,
                    "cleared": cleared,
                }
            )
        )
        return
    print(describe(identity))
    if board:
        print(f"{'built with':<15}{board.options}")
    count = f"{len(faults) or 'none'}{', now cleared' if cleared and faults else ''}"
    print(f"{'faults':<15}{'only the application has them' if identity.in_bootloader else count}")
    for code, reason, state, occurrences in faults:
        times = "once" if occurrences == 1 else f"{occurrences} times"
        print(f"  {code}     {reason} while {state}, {times}")
