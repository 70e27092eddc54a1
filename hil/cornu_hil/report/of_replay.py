"""The report on a replay, where all that is known is what the frames say."""

import numpy as np

from cornu_hil.checks.verdict import Verdict
from cornu_hil.record.replay import ReplayRecord
from cornu_hil.report.chart import Chart, Series
from cornu_hil.report.content import Content, Fact, ecu_fact, vehicle_facts
from cornu_hil.report.hearing import hearing_layers
from cornu_hil.report.of_trace import Signals
from cornu_hil.report.scene import Layer, Scene, Shape, outline_layer, plan_layers, track


def replay_content(replay: ReplayRecord, verdict: Verdict) -> Content:
    trace, signals = replay.trace, Signals(replay.trace)
    motion, heard = signals.motion().thinned(), trace.telemetry
    told = Layer("map", "obstacle", [Shape(edge) for edge in heard.edges.values()])
    layers = [
        *(hearing_layers(heard) if heard.echoes else [told]),
        outline_layer("goal", replay.vehicle, heard.goal),
        *plan_layers(trace),
        Layer("odometry", "driven", track(motion)),
    ]
    manoeuvred = verdict.outcome != "passive"
    replayed, recorded = (  # a car's own parking module may send idle requests all the time
        sum(command.active for command in each.commands) for each in (trace, replay.recorded)
    )
    return Content(
        title=replay.log,
        kind="Replay of a recording",
        verdict=verdict,
        figures=[
            Fact("Duration", f"{replay.seconds:.1f} s"),
            Fact("Plans made", str(len(trace.plans))),
            Fact("Commands replayed", f"{replayed:,}"),
            Fact("Commands recorded", f"{recorded:,}"),
        ],
        scene=Scene(replay.vehicle, motion, layers, heard.goal),
        charts=_charts(replay, signals, manoeuvred),
        changes=trace.changes,
        setup=[ecu_fact(replay.rig, trace), *vehicle_facts(replay.vehicle)],
        caveat="A replay is open loop: the ECU's commands did not move the car."
        " Positions are the ECU's own estimate.",
        warnings=replay.warnings,
        has_distance=manoeuvred,
    )


def _charts(replay: ReplayRecord, signals: Signals, manoeuvred: bool) -> list[Chart]:
    measured = Series("actual", "actual", signals.time, np.degrees(signals.column("measured")))
    recorded = Signals(replay.recorded).commands("commanded in the recording", "recorded")
    steering = signals.steering(measured, recorded)
    if not manoeuvred:  # and the ECU reports speed only up to a parking pace
        return [steering]
    speed = Series("actual", "actual", signals.time, abs(signals.column("speed")))
    return [steering, signals.speed(speed), *signals.errors([], [])]
