"""`cornu run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from cornu.errors import InputError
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
    ModeOption,
    OutOption,
    PlannerOption,
    PlantOption,
    RigOption,
    ScenarioArgument,
    SeedOption,
    TrackerOption,
    TraitsOption,
    VehicleOption,
    can_options,
)
from cornu_cli.verdicts import conclude

FaultsOption = Annotated[
    list[str] | None,
    Option("--fault", metavar="NAME@SECONDS", help="Inject a fault; add +DURATION to end it."),
]
TolerancesOption = Annotated[
    bool, Option("--tolerances", help="Let the seed pick a car and a ground within tolerances.")
]
GroundOption = Annotated[str | None, Option("--ground", metavar="KIND", help="dry, wet or gravel.")]
NoUltrasonicsOption = Annotated[
    bool, Option("--no-ultrasonics", help="Send no ranges, as a car without such sensors.")
]
NoHostOption = Annotated[
    bool, Option("--no-host", help="Send no scene, and press the car's own start button.")
]
SpeedFromOption = Annotated[
    Path | None,
    Option(
        "--speed-from",
        metavar="LOG",
        help="Drive at a recording's pace; --vehicle then names that recording's car.",
    ),
]


def run(
    scenario: ScenarioArgument,
    mode: ModeOption = None,
    planner: PlannerOption = "auto",
    tracker: TrackerOption = "time-scaling",
    ecu: RigOption = "native",
    plant: PlantOption = "kinematic",
    fault: FaultsOption = None,
    seed: SeedOption = 0,
    out: OutOption = None,
    as_json: JsonOption = False,
    vehicle: VehicleOption = None,
    dbc_dir: DbcDirOption = None,
    tolerances: TolerancesOption = False,
    traits: TraitsOption = False,
    ground: GroundOption = None,
    speed_from: SpeedFromOption = None,
    no_ultrasonics: NoUltrasonicsOption = False,
    no_host: NoHostOption = False,
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
    ecu_memory: EcuMemoryOption = None,
) -> None:
    """Park the simulated car through CAN frames, and judge the result."""
    import cornu_hil
    from cornu.recordings import read_log
    from cornu.scenario import load_scenario
    from cornu.vehicle import load_vehicle
    from cornu_hil.world.recorded_pace import recorded_paces
    from cornu_hil.world.traits import draw_traits, with_traits

    task = load_scenario(scenario, None if speed_from else vehicle, dbc_dir)
    paces = None
    if speed_from:
        if mode and mode.lower() != "assisted":
            raise InputError("--speed-from stands in for the driver, so it needs --mode assisted")
        if out and (out / "bus.log").resolve() == speed_from.resolve():
            raise InputError(f"{speed_from}: the run's own bus.log would replace it; change --out")
        car = load_vehicle(vehicle, [dbc_dir, speed_from.parent]) if vehicle else task.vehicle
        paces = recorded_paces(read_log(speed_from, vehicle=car), car, speed_from)
    deviations = cornu_hil.Deviations.draw(seed) if tolerances else cornu_hil.Deviations()
    if traits:
        task = with_traits(task, draw_traits(seed), deviations)

    result = cornu_hil.run(
        task,
        mode=mode or ("assisted" if speed_from else "automatic"),
        planner=planner,
        tracker=tracker,
        rig=cornu_hil.RigOptions(
            ecu, interface, channel, bitrate, ecu_memory, can_options(fd, data_bitrate, bus_kwargs)
        ),
        faults=fault or (),
        seed=seed,
        deviations=replace(deviations, ground=ground.lower()) if ground else deviations,
        paces=paces,
        plant=plant,
        ultrasonics=not no_ultrasonics,
        host=not no_host,
    )
    conclude(result, out, as_json, inputs=[scenario, task.vehicle.source])
