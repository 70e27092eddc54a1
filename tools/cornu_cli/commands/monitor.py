"""`cornu monitor`."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from cornu.errors import InputError
from cornu_cli.options import (
    BitrateOption,
    BusKwargsOption,
    ChannelOption,
    DataBitrateOption,
    DbcDirOption,
    FdOption,
    InterfaceOption,
    PlannerOption,
    TrackerOption,
    VehicleOption,
    can_options,
)
from cornu_cli.output import warn

if TYPE_CHECKING:
    from cornu.frame import Frame

LogOption = Annotated[
    Path | None, Option("--log", metavar="FILE", help="Play a recording instead of a live bus.")
]
DemoOption = Annotated[bool, Option("--demo", help="Drive a simulated car from the keyboard.")]
ControlOption = Annotated[
    bool, Option("--control", help="Let keys start, pause and abort. Else nothing is ever sent.")
]
HoldOption = Annotated[
    bool, Option("--hold-to-run", help="With --control: the car runs only while space is held.")
]
RecordOption = Annotated[
    Path | None,
    Option("--record", metavar="FILE", help="Keep every frame: .log, .asc, .blf or .mf4."),
]
PlainOption = Annotated[
    bool, Option("--plain", help="Print a line at each change of state; the default in a pipe.")
]
ScenarioOption = Annotated[
    str | None,
    Option(
        "--scenario", metavar="SCENARIO", help="The scene for --demo, or to send with --control."
    ),
]
ModeOption = Annotated[str, Option("--mode", metavar="MODE", help="assisted or automatic.")]


def monitor(
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
    log: LogOption = None,
    demo: DemoOption = False,
    control: ControlOption = False,
    hold_to_run: HoldOption = False,
    record: RecordOption = None,
    plain: PlainOption = False,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    scenario: ScenarioOption = None,
    mode: ModeOption = "assisted",
    planner: PlannerOption = "auto",
    tracker: TrackerOption = "time-scaling",
) -> None:
    """Watch an ECU in the terminal: on a bus, in a recording, or in a demo."""
    from cornu.bus.adapter import CanBus
    from cornu.console.control import Control
    from cornu.console.hold_key import HoldKey
    from cornu.console.live import LiveBus
    from cornu.console.playback import Playback
    from cornu.console.session import show
    from cornu.console.watch import Watch
    from cornu.recordings import read_log
    from cornu.scenario import load_scenario
    from cornu.vehicle import load_vehicle
    from cornu_hil.settings import Settings

    plain = plain or not (sys.stdin.isatty() and sys.stdout.isatty())
    _refuse_clashes(
        ("--log", log, "--demo", demo, "choose one source of frames"),
        ("--interface", interface, "--log or --demo", log or demo, "choose one source of frames"),
        ("--log", log, "--control", control, "a recording cannot be commanded"),
        ("--log", log, "--record", record, "`cornu convert` copies a recording"),
        ("--control", control, "--plain or a pipe", plain, "its keys need a terminal"),
    )
    if hold_to_run and (demo or not control):
        raise InputError("--hold-to-run commands an ECU on a bus: use it with --control alone")
    settings = Settings(mode, planner, tracker)
    car = load_vehicle(vehicle, [dbc_dir, log and log.parent]) if vehicle else None
    task = load_scenario(scenario or "parallel", car, dbc_dir)

    with ExitStack() as stack:
        keys = []
        if log:
            playback = Playback(read_log(log, channel, vehicle=task.vehicle))
            warn(playback.warnings)
            watch = Watch(playback, task.vehicle)
        elif demo:
            from cornu_hil.demo import Demo
            from cornu_hil.rigs.registry import using_rig

            rig = stack.enter_context(using_rig("native", task.vehicle))
            simulation = Demo(task, settings, rig, _recorder(stack, record), attended=not plain)
            watch = Watch(simulation, task.vehicle)
        else:
            options = can_options(fd, data_bitrate, bus_kwargs)
            live = LiveBus(lambda: CanBus(interface, channel, bitrate, options))
            stack.callback(live.close)
            watch = Watch(live, task.vehicle)
            if control:
                choices = {key: getattr(settings, key) for key in ("mode", "planner", "tracker")}
                hold = HoldKey() if hold_to_run else None
                buttons = Control(watch, live.send, task if scenario else None, hold, **choices)
                keys, live.heartbeat = buttons.keys(), buttons.heartbeat
            stack.enter_context(live.listening(_recorder(stack, record)))
            if control:
                stack.callback(buttons.leave)
        show(watch, keys + watch.source.keys(), plain)


def _refuse_clashes(*clashes: tuple[str, object, str, object, str]) -> None:
    for one, has_one, other, has_other, why in clashes:
        if has_one and has_other:
            raise InputError(f"{one} does not go with {other}: {why}")


def _recorder(stack: ExitStack, path: Path | None) -> Callable[["Frame"], None]:
    """Opened last, so that a bad option or a missing adapter never costs an older recording."""
    from cornu.recordings import LogWriter

    return stack.enter_context(LogWriter(path)).write if path else lambda _: None
