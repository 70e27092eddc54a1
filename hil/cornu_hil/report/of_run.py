"""The report on a closed-loop run, where the truth is known."""

import math
from dataclasses import asdict

import numpy as np

from cornu.bus.telemetry import WARNINGS
from cornu.geometry.pose import Pose
from cornu.scenario import Scenario
from cornu.scenario.clearance import clearances, tyre_clearances
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.steering import run_tracking
from cornu_hil.checks.verdict import Verdict
from cornu_hil.record.run import RunRecord
from cornu_hil.record.tracking import Tracking
from cornu_hil.report.chart import Chart, Limits, Series
from cornu_hil.report.content import Content, Event, Fact, ecu_fact, vehicle_facts
from cornu_hil.report.hearing import hearing_layers
from cornu_hil.report.of_trace import CENTIMETRES, Signals
from cornu_hil.report.of_tracking import deviation_chart, path_errors
from cornu_hil.report.people import people_layers, uncovered_ground, uncovered_layer
from cornu_hil.report.scene import Layer, Motion, Scene, Shape, outline_layer, plan_layers, track
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.plants import BUILT_IN, plant_name

CLEARANCE_SHOWN = 1.0  # m; more is of no interest, and would flatten the rest


def run_content(run: RunRecord, verdict: Verdict) -> Content:
    local, signals = run.scenario.local(), Signals(run.trace)
    motion = _true_motion(run)
    shown = motion.thinned()
    layers = _layers(run, local, shown, signals)
    return Content(
        title=run.scenario.name,
        kind=f"Closed-loop run, {run.settings.mode} mode",
        verdict=verdict,
        figures=_figures(run, verdict),
        scene=Scene(local.vehicle, shown, layers, local.goal, run.scenario.start.heading),
        charts=_charts(local, motion, signals, run_tracking(run)),
        changes=run.trace.changes,
        setup=_setup(run),
        caveat=_caveat(run),
        events=_events(run),
        warnings=[f"The ECU warned: {warning}." for warning in run.trace.warnings],
    )


def _events(run: RunRecord) -> list[Event]:
    faults = [Event(fault.at, f"fault injected: {fault}") for fault in run.settings.faults]
    return faults + [Event(action.at, f"driver: {action}") for action in run.scenario.actions]


def _caveat(run: RunRecord) -> str:
    if plant_name(run.settings.plant) in BUILT_IN:
        return "The car, its sensors and its driver were simulated."
    return (
        "The car was a plant of your own; its sensors and its driver were simulated."
        " Deviations and traits, other than the sensors', acted only if that plant reads them."
    )


def _true_motion(run: RunRecord) -> Motion:
    """In the ECU's frame."""
    truth, start = run.truth, run.scenario.start
    position = ((truth.x - start.x) + 1j * (truth.y - start.y)) * np.exp(-1j * start.heading)
    pose = position.real, position.imag, truth.heading - start.heading
    return Motion(truth.time, truth.travelled, *pose, truth.steer, truth.speed)


def _layers(run: RunRecord, local: Scenario, motion: Motion, signals: Signals) -> list[Layer]:
    kerbs, obstacles = (
        [Shape(each.corners, closed=True) for each in local.obstacles if each.low == low]
        for low in (True, False)
    )
    is_heard = WARNINGS["NoUltrasonics"] not in run.trace.warnings
    intruders = [
        Shape(each.obstacle.points, True, each.since, each.until if each.until < math.inf else None)
        for each in run.intruders
    ]
    return [
        Layer("kerb", "kerb", kerbs),
        Layer("obstacles", "obstacle", obstacles),
        uncovered_layer(uncovered_ground(local.vehicle, motion, is_heard)),
        Layer("intruder", "intruder", intruders),
        *people_layers(run.pedestrians, run.trace),
        *hearing_layers(run.trace.telemetry),
        outline_layer("start", local.vehicle, local.start),
        outline_layer("goal", local.vehicle, local.goal or _found_goal(run)),
        *plan_layers(run.trace),
        Layer("odometry", "estimate", track(signals.motion().thinned())),
        Layer("driven", "driven", track(motion)),
    ]


def _found_goal(run: RunRecord) -> Pose | None:
    return run.trace.telemetry.goal if run.trace.plans else None


def _charts(local: Scenario, motion: Motion, signals: Signals, tracking: Tracking) -> list[Chart]:
    def actual(values: np.ndarray) -> Series:
        return Series("actual", "actual", motion.time, values)

    x, y, heading = (np.interp(signals.time, motion.time, column) for column in motion[2:5])
    drift = (signals.while_engaged("x") - x) + 1j * (signals.while_engaged("y") - y)
    turned = np.angle(np.exp(1j * (signals.while_engaged("heading") - heading)))
    across, askew = (
        [Series("odometry against the truth", "estimate", signals.time, values)]
        for values in (CENTIMETRES * (drift * np.exp(-1j * heading)).imag, np.degrees(turned))
    )
    off_across, off_heading = path_errors(tracking, "off the plan, in truth")
    charts = [
        signals.steering(actual(np.degrees(motion.steer))),
        deviation_chart(tracking, SteeringLimits()),
        signals.speed(actual(abs(motion.speed))),
        *signals.errors([off_across, *across], [off_heading, *askew]),
    ]
    shown = motion.thinned()
    poses = shown.x, shown.y, shown.heading
    for title, label, margin, gaps in (
        ("Clearance", "body to obstacle", local.margin, clearances(local, *poses)),
        (
            "Tyre clearance",
            "tyre to kerb",
            local.tyre_margin,
            tyre_clearances(local, *poses, shown.steer),
        ),
    ):
        if np.isfinite(gaps).any():
            values = CENTIMETRES * np.minimum(gaps, CLEARANCE_SHOWN)
            series = Series(f"{label}, up to 1 m", "actual", shown.time, values)
            limits = Limits("planning margin", [CENTIMETRES * margin])
            charts.append(Chart(title, "cm", [series], 20.0, limits))
    return charts


def _figures(run: RunRecord, verdict: Verdict) -> list[Fact]:
    truth = run.truth
    figures = [
        Fact("Driven", f"{truth.travelled[-1]:.2f} m"),
        Fact("Duration", f"{truth.time[-1]:.1f} s"),
        Fact("Plans made", str(len(run.trace.plans))),
    ]
    for check in verdict.checks:
        if check.name == "clearance" and check.value is not None:
            figures.append(Fact("Least clearance", f"{CENTIMETRES * check.value:.1f} cm"))
    for slot in run.trace.telemetry.slots.values():
        if slot.finding == "chosen":
            figures.append(Fact("Gap as measured", f"{slot.length:.2f} m"))
    if run.scenario.goal and verdict.outcome == "parked":
        _, across, heading = run.scenario.goal.relative(truth.end)
        figures.append(Fact("Final error across", f"{CENTIMETRES * abs(across):.1f} cm"))
        figures.append(Fact("Final heading error", f"{math.degrees(abs(heading)):.2f}°"))
    return figures


def _setup(run: RunRecord) -> list[Fact]:
    settings, scenario = run.settings, run.scenario
    nominal = asdict(Deviations())
    deviations = [
        f"{key.replace('_', ' ')} {value if isinstance(value, str) else format(value, '+.2g')}"
        for key, value in asdict(settings.deviations).items()
        if value != nominal[key]
    ]
    standstill = "allowed" if scenario.standstill_steering else "not allowed"
    return [
        ecu_fact(run.rig, run.trace),
        Fact("Planner and tracker", f"{settings.planner}, {settings.tracker}"),
        Fact("Planning", f"margin {scenario.margin:g} m, steering at standstill {standstill}"),
        *vehicle_facts(scenario.vehicle),
        Fact("Plant", plant_name(settings.plant)),
        Fact("Deviations from the vehicle", ", ".join(deviations) or "none"),
        Fact("Faults", ", ".join(map(str, settings.faults)) or "none"),
        Fact("Seed", str(settings.seed)),
    ]
