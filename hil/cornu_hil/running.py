"""Run a scenario in closed loop, and judge it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from cornu.atomic import filling, write_text
from cornu.frame import Frame
from cornu.logs import write_log
from cornu.planning import NoPlan, plan
from cornu.scenario import Scenario, load_scenario
from cornu.vehicle import save_vehicle
from cornu_hil.bench import Bench
from cornu_hil.car import Deviations
from cornu_hil.checks.bench_timing import timing_checks
from cornu_hil.checks.parking import (
    ACCURACY,
    FIELD_ACCURACY,
    clearance_check,
    goal_checks,
    intruder_check,
)
from cornu_hil.checks.reaction import outcome_check, reaction_checks
from cornu_hil.checks.slot import slot_checks
from cornu_hil.checks.steering import steering_checks
from cornu_hil.driver import SimulatedDriver
from cornu_hil.faults import Fault
from cornu_hil.intruder import Visit
from cornu_hil.rigs.registry import using_rig
from cornu_hil.rigs.rig import Rig, RigOptions
from cornu_hil.settings import Settings
from cornu_hil.signal import Signal, signal_of
from cornu_hil.trace import Trace
from cornu_hil.truth import Truth
from cornu_hil.verdict import Verdict

MOST_SECONDS = 900.0  # of simulated time


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    settings: Settings
    rig: str
    verdict: Verdict
    truth: Truth
    trace: Trace
    frames: list[Frame]
    intruders: Sequence[Visit] = ()

    def signal(self, name: str) -> Signal:
        """One quantity over time, for checks of your own; docs/python.md lists the names."""
        return signal_of(self, name)

    def write(self, folder: Path | str) -> None:
        """Write report.html, verdict.json, truth.csv, bus.log, vehicle.toml and scenario.toml."""
        from cornu_hil.report import write_report

        with filling(Path(folder)) as scratch:
            write_report(self, scratch / "report.html")
            write_log(scratch / "bus.log", self.frames)
            write_text(scratch / "truth.csv", self.truth.to_csv())
            save_vehicle(self.scenario.vehicle, scratch / "vehicle.toml")
            write_text(scratch / "scenario.toml", self.scenario.to_toml())
            write_text(scratch / "verdict.json", self.verdict.to_json())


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
) -> Run:
    """Park the simulated car. On a lockstep rig, the same arguments give the same frames.

    `faults` add to the scenario's own. `deviations` make the car differ from its vehicle file.
    `paces` replace the assisted driver's own: shares of the speed limit, one for each 10 ms.
    """
    if not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario)
    injected = (
        *(Fault(**fault.model_dump()) for fault in scenario.faults),
        *(Fault.parse(fault) if isinstance(fault, str) else fault for fault in faults),
    )
    settings = Settings(mode, planner, tracker, seed, injected, deviations or Deviations())
    driver = SimulatedDriver(seed, cycle(paces) if paces else None)

    with using_rig(rig, scenario.vehicle) as opened:
        bench = Bench(scenario, settings, opened, driver)
        frames: list[Frame] = []
        rows = []
        car = bench.car
        while not bench.finished and bench.seconds < MOST_SECONDS:
            time = bench.seconds
            frames += bench.step()
            rows.append((time, car.x, car.y, car.heading, car.epas.steer, car.speed))
        truth = Truth.from_rows(rows, scenario.start)
        verdict = _judge(scenario, settings, bench, truth)
    return Run(
        scenario, settings, opened.name, verdict, truth, bench.trace, frames, bench.intruder.visits
    )


def _judge(scenario: Scenario, settings: Settings, bench: Bench, truth: Truth) -> Verdict:
    trace, clearance = bench.trace, clearance_check(scenario, truth)
    outcome, reason = _ending(trace)
    gaps = [clearance, *(intruder_check(scenario, truth, each) for each in bench.intruder.visits)]
    if contact := next((check for check in gaps if not check.passed), None):
        outcome, clearance = "contact", contact
    checks = [outcome_check(outcome, reason, settings.faults, trace), *gaps]
    if trace.state == "parked" and scenario.goal:
        is_blunted = any(fault.kind.blunts for fault in settings.faults)
        is_nominal = settings.deviations == Deviations() and not is_blunted
        accuracy = ACCURACY[settings.mode] if is_nominal else FIELD_ACCURACY
        checks += goal_checks(scenario.goal, scenario.tolerance, truth.end, accuracy)
    elif trace.state == "parked":
        checks += slot_checks(scenario, truth.end)
    asked_at = (bench.starter.pressed_at or 0) / 1e6
    checks += reaction_checks(settings.faults, trace, truth, asked_at)
    checks += steering_checks(trace) + timing_checks(bench.rig.timing())

    if outcome == "parked":
        summary = f"parked in {trace.moves} move{'s' * (trace.moves != 1)}"
        summary += f", {truth.travelled[-1]:.1f} m and {truth.time[-1]:.1f} s"
    elif outcome == "no-plan":
        summary = f"no plan: {_why_no_plan(scenario, settings.planner)}"
    elif outcome == "no-slot":
        findings = Counter(slot.finding for slot in trace.telemetry.slots.values())
        passed_by = ", ".join(f"{count} {finding}" for finding, count in findings.items())
        summary = f"no slot in {truth.travelled[-1]:.0f} m; gaps passed by: {passed_by or 'none'}"
    elif outcome == "contact":
        summary = f"contact at {clearance.distance:.2f} m, {clearance.time:.2f} s"
    else:
        summary = f"{outcome}: {reason}"
    return Verdict(outcome, reason, summary, tuple(checks))


def _ending(trace: Trace) -> tuple[str, str]:
    """The outcome and the reason, as far as the ECU's frames tell."""
    if trace.state == "parked":
        return "parked", "none"
    if trace.state == "passive":  # it answers every request, so it has forgotten this one
        return "aborted", "ecu-reset" if trace.reason == "none" else trace.reason
    if trace.state != "aborted":
        return "aborted", "out-of-time"
    if trace.reason == "no-slot":
        return "no-slot", trace.reason
    never_planned = trace.reason == "no-plan" and not trace.plans
    return "no-plan" if never_planned else "aborted", trace.reason


def _why_no_plan(scenario: Scenario, planner: str) -> str:
    try:
        plan(scenario, planner)
    except NoPlan as refusal:
        return str(refusal)
    return "the host finds one, so this ECU lacks the planner, the memory or the time"
