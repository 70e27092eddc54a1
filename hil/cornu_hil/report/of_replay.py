"""The report on a replay, where all that is known is what the frames say."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy.ndimage import uniform_filter1d

from cornu.geometry.path import Path
from cornu.geometry.pose import Pose
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.replay import Judgement
from cornu_hil.record.moves import Move
from cornu_hil.record.reckoning import SMOOTHING
from cornu_hil.record.replay import ReplayRecord
from cornu_hil.record.trace import Change, Trace
from cornu_hil.record.tracking import Tracking
from cornu_hil.report.chart import Chart, Series
from cornu_hil.report.content import Content, Fact, ecu_fact, vehicle_facts
from cornu_hil.report.hearing import hearing_layers
from cornu_hil.report.of_trace import Signals
from cornu_hil.report.of_tracking import broken, deviation_chart, path_errors
from cornu_hil.report.scene import PLAN_STEP, Layer, Motion, Scene, Shape, outline_layer, track

RECKONED = "Positions are the bench's own reckoning from the recorded sensors."


def replay_content(
    replay: ReplayRecord, judgement: Judgement, limits: SteeringLimits, warnings: Sequence[str]
) -> Content:
    verdict, _, moves, tracking = judgement
    judged = replay.recorded if replay.plan or replay.manoeuvres else replay.trace
    frame = _frame(judged, moves)
    motion, heard = _motion(replay, frame).thinned(), judged.telemetry
    goal = frame.relative(moves[-1].plan.end) if moves else heard.goal
    told = Layer("map", "obstacle", [Shape(edge) for edge in heard.edges.values()])
    layers = [
        *(hearing_layers(heard) if heard.echoes else [told]),
        outline_layer("goal", replay.vehicle, goal),
        *_plan_layers(moves, frame),
        Layer("driven", "driven", track(motion)),
    ]
    setup = [ecu_fact(replay.rig, replay.trace)] if replay.rig else []
    open_loop = "A replay is open loop: the replayed ECU's commands did not move the car. "
    return Content(
        title=replay.log,
        kind="A recording against a plan" if replay.plan else "Replay of a recording",
        verdict=verdict,
        figures=[Fact("Duration", f"{replay.seconds:.1f} s"), *_figures(tracking)],
        scene=Scene(replay.vehicle, motion, layers, goal),
        charts=_charts(replay, judged, tracking, limits),
        changes=_handovers(judged) if replay.plan else judged.changes,
        setup=[*setup, *vehicle_facts(replay.vehicle)],
        caveat=open_loop * bool(replay.rig) + RECKONED,
        warnings=warnings,
        has_distance=verdict.outcome != "passive",
    )


def _frame(trace: Trace, moves: list[Move]) -> Pose:
    """That of the last scene, as the reckoning has it, so that the map lies right."""
    if not moves:
        return Pose()
    move = moves[-1]
    index = move.reports[0].course if move.reports else None
    announced = None if index is None else trace.courses[index].path
    return move.plan.start.compose(announced.start.relative(Pose()) if announced else Pose())


def _motion(replay: ReplayRecord, frame: Pose) -> Motion:
    car = replay.motion
    position = ((car.x - frame.x) + 1j * (car.y - frame.y)) * np.exp(-1j * frame.heading)
    pose = position.real, position.imag, car.heading - frame.heading
    return Motion(car.time, car.travelled, *pose, car.steer, car.speed)


def _plan_layers(moves: list[Move], frame: Pose) -> list[Layer]:
    """Of a plan that was replaced, only the moves that were begun."""
    shapes: dict[int, list[Shape]] = {1: [], -1: []}
    for plan, group in groupby(moves, lambda move: move.plan):
        begun = plan.moves if plan == moves[-1].plan else max(move.number for move in group)
        start = frame.relative(plan.start)
        for part in plan.split()[:begun]:
            path = Path(start, tuple(part))
            shapes[part[0].direction].append(Shape(np.transpose(path.sample(PLAN_STEP)[1:3])))
            start = path.end
    return [
        Layer("plan, forward", "forward", shapes[1]),
        Layer("plan, reverse", "reverse", shapes[-1]),
    ]


def _figures(tracking: Tracking) -> list[Fact]:
    if not len(tracking.time):
        return []
    deviation = np.degrees(abs(tracking.commanded - tracking.planned))
    return [
        Fact("Judged", f"{tracking.metres:.1f} m"),
        Fact("Most off the profile", f"{deviation.max():.1f}°"),
        Fact("Most off the path", f"{100 * tracking.off_path.max():.1f} cm"),
    ]


def _handovers(trace: Trace) -> list[Change]:
    """All that another controller tells of its state."""
    states = {"idle": "passive", "arm": "engaging", "active": "driving"}
    turns = groupby(trace.commands, lambda command: states.get(command.mode, "passive"))
    return [Change(next(commands).time, state, "none") for state, commands in turns]


def _charts(
    replay: ReplayRecord, judged: Trace, tracking: Tracking, limits: SteeringLimits
) -> list[Chart]:
    car, signals = replay.motion, Signals(judged)
    measured = Series("actual", "actual", car.time, np.degrees(car.steer))
    planned = broken("planned, read ahead", "planned", tracking.time, np.degrees(tracking.planned))
    others = [Signals(replay.trace).commands("commanded in the replay", "recorded")]
    steering = signals.steering(measured, *others[: judged is not replay.trace], planned=planned)
    if not len(tracking.time):
        return [steering]
    speed = uniform_filter1d(abs(car.speed), SMOOTHING)  # single pulses show at a creep
    across, heading = path_errors(tracking, "off the plan, by the bench's reckoning")
    return [
        steering,
        deviation_chart(tracking, limits),
        *signals.errors([across], [heading]),
        signals.speed(Series("actual", "actual", car.time, speed)),
    ]
