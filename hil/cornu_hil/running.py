"""Run a scenario in closed loop, and judge it."""

import gc
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

import tomli_w

from cornu.files.atomic import filling, writing
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.planning import Plan
from cornu.recordings import candump_line
from cornu.scenario import Scenario, load_scenario
from cornu_hil.bench import Bench
from cornu_hil.checks.run import judge_run
from cornu_hil.checks.verdict import Verdict
from cornu_hil.record.run import RunRecord, RunSetup
from cornu_hil.record.signal import Signal, signal_of
from cornu_hil.record.truth import Truth
from cornu_hil.rigs.registry import using_rig
from cornu_hil.rigs.rig import Rig, RigOptions
from cornu_hil.settings import Settings
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.driver import SimulatedDriver
from cornu_hil.world.faults import Fault
from cornu_hil.world.plants import PlantChoice

MOST_SECONDS = 900.0  # of simulated time


@dataclass(frozen=True)
class _Judged(RunSetup):
    verdict: Verdict


@dataclass(frozen=True)
class Run(RunRecord, _Judged):
    """Its fields are the setup, the verdict, and then what was recorded."""

    def signal(self, name: str) -> Signal:
        """One quantity over time, for checks of your own; docs/python.md lists the names."""
        return signal_of(self, name)

    @property
    def first_plan(self) -> Plan | None:
        """As the ECU announced it. Its `planning_seconds` are the bus's, in whole frames."""
        course = next(iter(self.trace.courses), None)
        if course is None or course.path is None:
            return None
        began = [
            c.time for c in self.trace.changes if c.state == "planning" and c.time <= course.since
        ]
        path = replace(course.path, start=self.scenario.start.compose(course.path.start))
        seconds = round(course.since - max(began, default=course.since), 6)
        return Plan(self.scenario, self.settings.planner, path, seconds)

    def write(self, folder: Path | str, *, keep: Iterable[Path | str] = ()) -> Path:
        """Write the report and the run's other files, all or none, and none over one in `keep`."""
        from cornu_hil.report.of_run import run_content
        from cornu_hil.report.page import render

        with filling(Path(folder), keep) as scratch:
            texts = {
                "report.html": render(run_content(self, self.verdict)),
                "verdict.json": self.verdict.to_json(),
                "truth.csv": self.truth.to_csv(),
                "bus.log": "".join(map(candump_line, self.frames)),
                "vehicle.toml": tomli_w.dumps(self.scenario.vehicle.to_table()),
                "scenario.toml": self.scenario.to_toml(),
            }
            if plan := self.first_plan:
                texts["plan.json"] = json.dumps(plan.to_dict(), indent=2) + "\n"
            for name, text in texts.items():
                (scratch / name).write_text(text, encoding="utf-8", errors="replace")
        if not plan and (earlier := Path(folder, "plan.json")).is_file():
            with writing(earlier):
                earlier.unlink()  # it would pass for this run's
        return Path(folder)


def run(
    scenario: Scenario | str | Path,
    *,
    mode: str = "automatic",
    planner: str = "auto",
    tracker: str = "time-scaling",
    rig: str | RigOptions | Rig = "native",
    faults: Iterable[Fault | str] = (),
    seed: int = 0,
    deviations: Deviations | None = None,
    paces: Sequence[float] | None = None,
    plant: PlantChoice = "kinematic",
    ultrasonics: bool = True,
    host: bool = True,
) -> Run:
    """Park the simulated car. On a lockstep rig, the same arguments give the same frames.

    `faults` add to the scenario's own. `deviations` make the car differ from its vehicle file.
    `paces` replace the assisted driver's own: shares of the speed limit, one for each 10 ms.
    `plant` is the car: a built-in name, `module:Class`, an FMU's file, or a `Plant`'s class.
    Without `ultrasonics` the bus carries no ranges, as on a car that has no such sensors.
    Without a `host` no scene is sent, and the driver presses the car's own start button.
    """
    if not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario)
    injected = (
        *(Fault(**fault.model_dump()) for fault in scenario.faults),
        *(Fault.parse(fault) if isinstance(fault, str) else fault for fault in faults),
    )
    settings = Settings(
        mode,
        planner,
        tracker,
        seed,
        injected,
        deviations or Deviations(),
        plant,
        ultrasonics=ultrasonics,
        host=host,
    )
    driver = SimulatedDriver(seed, cycle(paces) if paces else None, scenario.vehicle.wheelbase)

    with (
        using_rig(rig, scenario.vehicle) as opened,
        closing(Bench(scenario, settings, opened, driver)) as bench,
        _collector_paused(),
    ):
        record = _drive(scenario, settings, bench)
    return Run(**vars(record), verdict=judge_run(record))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A run keeps all its frames, which the garbage collector would go through again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _drive(scenario: Scenario, settings: Settings, bench: Bench) -> RunRecord:
    world, rows = bench.world, []
    frames: list[Frame] = []
    while not bench.finished and bench.seconds < MOST_SECONDS:
        time = bench.seconds
        frames += bench.step()
        state = world.car.state
        rows.append((time, state.x, state.y, state.heading, state.steer, state.speed))
    return RunRecord(
        scenario,
        settings,
        bench.rig.name,
        Truth.from_rows(rows, scenario.start),
        bench.trace,
        frames,
        world.intruder.visits,
        (world.operator.pressed_at or 0) / MICROS_PER_SECOND,
        bench.rig.timing(),
        world.pedestrians,
        world.operator.presses,
    )
