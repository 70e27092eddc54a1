"""`cornu assess`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from cornu.errors import InputError
from cornu_cli.options import (
    BitrateOption,
    BusKwargsOption,
    ChannelOption,
    DataBitrateOption,
    DbcDirOption,
    FdOption,
    InterfaceOption,
    JobsOption,
    JsonOption,
    PlantOption,
    ResultsOption,
    RigOption,
    SchedulerOption,
    SeedOption,
    can_options,
)
from cornu_cli.output import show
from cornu_cli.progress import work_through

VehicleArgument = Annotated[
    str, Argument(metavar="V", help="A built-in vehicle or a vehicle file.")
]
RunsOption = Annotated[int, Option("--runs", metavar="N", help="How many runs for each test.")]
CarsModeOption = Annotated[
    str | None,
    Option("--mode", metavar="MODE", help="automatic or assisted; automatic if the car can."),
]


def assess(
    vehicle: VehicleArgument,
    runs: RunsOption = 20,
    plant: PlantOption = "kinematic",
    ecu: RigOption = "native",
    out: ResultsOption = Path("assessment"),
    mode: CarsModeOption = None,
    seed: SeedOption = 0,
    dbc_dir: DbcDirOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    interface: InterfaceOption = None,
    channel: ChannelOption = None,
    bitrate: BitrateOption = None,
    fd: FdOption = False,
    data_bitrate: DataBitrateOption = None,
    bus_kwargs: BusKwargsOption = None,
) -> None:
    """Tell how well a car will park, and which change to it would help most."""
    from cornu.config import compile_config
    from cornu.files.schema import one_of
    from cornu.vehicle import load_vehicle
    from cornu_hil.assessment import study
    from cornu_hil.assessment.summary import describe, summarise, write_summaries
    from cornu_hil.assessment.trials import Outcome, Subject, Trial, usual_mode
    from cornu_hil.campaign.journal import Journal
    from cornu_hil.campaign.workers import Workers
    from cornu_hil.checks.equipment import require_equipment
    from cornu_hil.rigs.registry import REAL_TIME, checked_name
    from cornu_hil.rigs.rig import RigOptions
    from cornu_hil.settings import MODES
    from cornu_hil.world.plants import find_plant

    if not 1 <= runs <= study.MOST_TEST_RUNS:
        raise InputError(f"--runs must be from 1 to {study.MOST_TEST_RUNS}")
    car = load_vehicle(vehicle, dbc_dir)
    compile_config(car)  # what is wrong shows now, before the folder is taken
    find_plant(plant)
    adapter = interface, channel, bitrate, None, can_options(fd, data_bitrate, bus_kwargs)
    rig = RigOptions(checked_name(RigOptions(ecu, *adapter)), *adapter)
    if rig.name == "bus" and (scheduler or (jobs or 1) > 1):
        raise InputError("--ecu bus is one ECU, so leave out --jobs and --scheduler")
    subject = Subject(car, one_of("mode", mode or usual_mode(car), MODES), seed, plant, rig)
    require_equipment(subject.site(Trial("kerb", 0)).scenario, subject.mode)

    journal = Journal(out / "results.jsonl", subject.facts(), Outcome)
    with Workers(jobs or (1 if rig.name in REAL_TIME else None), scheduler) as workers:

        def runner(stage: str, trials: Sequence[Trial]) -> list[Outcome]:
            tasks = {trial.key: trial for trial in trials}
            return work_through(stage, tasks, subject.run, journal, workers)

        findings = study.assess(subject, runs, runner)
    write_summaries(findings, out)
    if as_json:
        print(json.dumps(summarise(findings)))
    else:
        show([*describe(findings), f"report: {out / 'report.html'}"])
    if not findings.passed:
        raise typer.Exit(1)
