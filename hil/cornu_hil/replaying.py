"""Judge the steering in a recording, and that of an ECU into which it is played."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cornu.bus.coding import BusCodec
from cornu.config import compile_config, config_checksum
from cornu.errors import BenchError, InputError
from cornu.files.atomic import filling
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.geometry import path as geometry
from cornu.planning import Plan
from cornu.planning.two_step_tables import two_step_tables
from cornu.recordings import read_log
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil.checks.bench_timing import timing_checks
from cornu_hil.checks.limits import SteeringLimits
from cornu_hil.checks.replay import Judgement, judge_against_plan, judge_replay
from cornu_hil.checks.verdict import Check, Verdict
from cornu_hil.record.plan_file import read_plan
from cornu_hil.record.playback import Playback, Upload
from cornu_hil.record.reckoning import Sensors, reckon
from cornu_hil.record.replay import AFTERMATH, Manoeuvre, ReplayRecord
from cornu_hil.record.trace import AT_REST, Trace
from cornu_hil.rigs.registry import using_rig
from cornu_hil.rigs.rig import Rig, RigOptions

LEAD_IN = 0.15  # s of the car's frames that an ECU needs before a scene


class Evidence(NamedTuple):
    """What the report is drawn from."""

    record: ReplayRecord
    judgement: Judgement
    limits: SteeringLimits


@dataclass(frozen=True)
class Replay:
    """Times count from the recording's first frame."""

    log: str
    vehicle: Vehicle
    rig: str  # empty if a plan was given, for then nothing is played
    verdict: Verdict
    trace: Trace  # of the ECU on the rig
    recorded: Trace  # of the controller in the recording; empty if there was none
    seconds: float
    warnings: tuple[str, ...]
    evidence: Evidence | None = None  # without it there is no report to write

    def write(self, folder: Path | str, *, keep: Iterable[Path | str] = ()) -> Path:
        """Write report.html and verdict.json, both or neither, and neither over one in `keep`.

        In a run's own folder they go into `replay` below it. Returns the folder that has them.
        """
        from cornu_hil.report.of_replay import replay_content
        from cornu_hil.report.page import render

        folder = Path(folder)
        with suppress(OSError):
            folder = folder / "replay" if (folder / "truth.csv").is_file() else folder
        with filling(folder, keep) as scratch:
            if self.evidence:
                report = render(replay_content(*self.evidence, self.warnings))
                (scratch / "report.html").write_text(report, encoding="utf-8", errors="replace")
            (scratch / "verdict.json").write_text(self.verdict.to_json(), encoding="utf-8")
        return folder


def replay(
    log: Path | str,
    vehicle: Vehicle | str | Path = "reference",
    *,
    rig: str | RigOptions | Rig = "native",
    channel: str | None = None,
    plan: Plan | Path | str | None = None,
    limits: SteeringLimits | None = None,
) -> Replay:
    """The recording's own requests and reports are kept from the ECU, and compared with its.

    With a `plan`, no ECU runs: whatever steers in the recording is judged against that.
    """
    log, limits = Path(log), limits or SteeringLimits()
    if not isinstance(vehicle, Vehicle):
        vehicle = load_vehicle(vehicle, log.parent)
    path = None if plan is None else plan.path if isinstance(plan, Plan) else read_plan(plan)
    recording, codec = read_log(log, channel, vehicle=vehicle), BusCodec(vehicle)
    if path:
        _require_for_plan(rig, vehicle, codec)
    session = _Session(Playback(recording, vehicle, codec), vehicle, codec)
    if path:
        session.listen()
        record = session.record(log.name, "", path)
        judgement = judge_against_plan(record, limits)
    else:
        with using_rig(rig, vehicle) as opened:
            timing = session.play(opened)
        record = session.record(log.name, opened.name, None)
        judgement = judge_replay(record, limits, timing)
    warnings = (*recording.warnings, *judgement.warnings)
    heard = record.trace, record.recorded, record.seconds
    evidence = Evidence(record, judgement, limits)
    return Replay(log.name, vehicle, record.rig, judgement.verdict, *heard, warnings, evidence)


def _require_for_plan(rig: str | RigOptions | Rig, vehicle: Vehicle, codec: BusCodec) -> None:
    if (name := rig if isinstance(rig, str) else rig.name) != "native":
        raise InputError(f"--plan judges the recording itself and runs no ECU; drop --ecu {name}")
    roles = {role for each in (*codec.car_messages, *codec.request_messages) for role in each.roles}
    for role in ("steer_request", "steering_angle"):
        if role not in roles:
            raise InputError(f"{vehicle.source}: binds no {role}, and --plan needs that")
    if not roles & {"gear", "direction"}:
        raise InputError(f"{vehicle.source}: binds no gear or direction, and --plan needs one")


class _Session:
    """One pass over a recording."""

    def __init__(self, playback: Playback, vehicle: Vehicle, codec: BusCodec) -> None:
        self._playback, self._vehicle, self._codec = playback, vehicle, codec
        self._trace, self._recorded = Trace(vehicle, codec), Trace(vehicle, codec)
        self._sensors = Sensors(vehicle, codec)
        self._micros = 0

    def listen(self) -> None:
        """Hear the car and its steering requests, and nothing of Cornu's own."""
        for frames in self._steps():
            self._inputs(frame for frame in frames if not self._codec.decode_own(frame))

    def play(self, rig: Rig) -> list[Check]:
        """Returns the checks on the rig's timing."""
        if "two-step" in self._playback.planners:  # its tables are due before the first step
            rig.provide_tables(two_step_tables(self._vehicle))
        for frames in self._steps():
            before = self._recorded.telemetry.state
            inputs = self._inputs(frames)
            self._keep_in_step(rig, before)
            for frame in rig.exchange(inputs, self._micros):
                self._trace.feed(frame)
        return timing_checks(rig.timing())

    def record(self, log: str, rig: str, plan: geometry.Path | None) -> ReplayRecord:
        seconds, identity = self._micros / MICROS_PER_SECOND, self._recorded.telemetry.identity
        return ReplayRecord(
            log,
            self._vehicle,
            rig,
            self._trace,
            self._recorded,
            seconds,
            reckon(self._sensors, seconds),
            plan,
            list(self._manoeuvres(seconds)),
            self._playback.gaps,
            not identity
            or identity.config_checksum == config_checksum(compile_config(self._vehicle)),
        )

    def _steps(self) -> Iterator[list[Frame]]:
        for micros, frames in self._playback.steps():
            self._micros = micros
            yield frames

    def _inputs(self, frames: Iterable[Frame]) -> list[Frame]:
        inputs = []
        for frame in frames:
            if self._codec.is_ecu_output(frame):
                self._recorded.feed(frame)
            else:
                inputs.append(frame)
                self._trace.overhear(frame)
                self._recorded.overhear(frame)
                self._sensors.feed(frame)
        return inputs

    def _keep_in_step(self, rig: Rig, before: str | None) -> None:
        """Restart the ECU where the recorded one did, or if it is still at what that has ended."""
        status, changes = self._recorded.telemetry.status, self._recorded.changes
        if not status or status.state not in AT_REST:
            return
        seconds = self._micros / MICROS_PER_SECOND
        if before not in (None, *AT_REST) and status.state == "passive":  # only a reset does that
            rig.reset()
            return
        was_off = before != status.state == "passive" and before and not status.has_scene
        lingers = self._trace.state not in (*AT_REST, "releasing") and len(changes) > 1
        if (was_off and status.reason == "none") or (lingers and self._is_due(changes[-1].time)):
            self._playback.uploads.append(Upload(seconds, is_whole=False))
            with suppress(BenchError):  # a physical ECU has to find its own way back
                rig.reset()

    def _is_due(self, ended_at: float) -> bool:
        return round((self._micros / MICROS_PER_SECOND - ended_at - AFTERMATH) * 100) == 1

    def _manoeuvres(self, seconds: float) -> Iterator[Manoeuvre]:
        changes = self._recorded.changes
        for index, change in enumerate(changes):
            follows_rest = index and changes[index - 1].state in AT_REST
            if change.state == "aborted" and follows_rest:  # a request that was refused
                yield Manoeuvre(change.time, change.time, self._lacks(change.time, refused=True))
            elif change.state not in AT_REST and (follows_rest or not index):
                ends = (each.time for each in changes[index:] if each.state in AT_REST)
                lacks = (
                    self._lacks(change.time) if index else "the recording begins in mid-manoeuvre"
                )
                yield Manoeuvre(change.time, next(ends, seconds), lacks)

    def _lacks(self, since: float, refused: bool = False) -> str:
        uploads = [each for each in self._playback.uploads if each.time <= since]
        if refused and not uploads:
            return ""
        if not uploads or uploads[-1].time < LEAD_IN:
            return "the recording begins too late to hold the scene"
        return "" if uploads[-1].is_whole else "the recording lacks some of the scene's frames"
