"""Play a recording's inputs into an ECU, and judge what it commands."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from cornu.bus.coding import BusCodec
from cornu.config import compile_config, config_checksum
from cornu.ecu import STEP_MICROS
from cornu.errors import InputError
from cornu.files.atomic import filling
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.planning.two_step_tables import two_step_tables
from cornu.recordings import Recording, read_log
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil.checks.bench_timing import timing_checks
from cornu_hil.checks.steering import matches_recording, place_of, steering_checks
from cornu_hil.checks.verdict import Check, Verdict
from cornu_hil.record.replay import ReplayRecord
from cornu_hil.record.trace import AT_REST, Trace, start_request
from cornu_hil.rigs.registry import using_rig
from cornu_hil.rigs.rig import Rig, RigOptions

LONGEST_HOLE_MICROS = 5 * MICROS_PER_SECOND  # a longer silence is played as this long
MOST_SECONDS = 4 * 3600


@dataclass(frozen=True)
class Replay(ReplayRecord):
    verdict: Verdict

    def write(self, folder: Path | str, *, keep: Iterable[Path | str] = ()) -> None:
        """Write report.html and verdict.json, both or neither, and neither over one in `keep`."""
        from cornu_hil.report.of_replay import replay_content
        from cornu_hil.report.page import render

        report = render(replay_content(self, self.verdict))
        with filling(Path(folder), keep) as scratch:
            (scratch / "report.html").write_text(report, encoding="utf-8", errors="replace")
            (scratch / "verdict.json").write_text(self.verdict.to_json(), encoding="utf-8")


def replay(
    log: Path | str,
    vehicle: Vehicle | str | Path = "reference",
    *,
    rig: str | RigOptions | Rig = "native",
    channel: str | None = None,
) -> Replay:
    """The recording's own requests and reports are kept from the ECU, and compared with its."""
    log = Path(log)
    if not isinstance(vehicle, Vehicle):
        vehicle = load_vehicle(vehicle, log.parent)
    recording, codec = read_log(log, channel, vehicle=vehicle), BusCodec(vehicle)
    trace, recorded = Trace(vehicle, codec), Trace(vehicle, codec)
    planners = _survey(recording, codec, vehicle)

    with using_rig(rig, vehicle) as opened:
        if "two-step" in planners:  # its tables are due before the first step
            opened.provide_tables(two_step_tables(vehicle))
        for micros, frames in _steps(recording):
            was_active = recorded.state not in AT_REST
            inputs = []
            for frame in frames:
                if codec.is_ecu_output(frame):
                    recorded.feed(frame)
                else:
                    inputs.append(frame)
                    trace.overhear(frame)
                    recorded.overhear(frame)
            if was_active and recorded.state == "passive":  # only a reset does that
                opened.reset()
            for frame in opened.exchange(inputs, micros):
                trace.feed(frame)
        timing = timing_checks(opened.timing())

    warnings = (*recording.warnings, *_doubts(recorded, vehicle))
    verdict = _judge(trace, recorded, timing)
    return Replay(log.name, vehicle, opened.name, trace, recorded, micros / 1e6, warnings, verdict)


def _survey(recording: Recording, codec: BusCodec, vehicle: Vehicle) -> set[str]:
    """The planners that are asked for. What cannot be replayed is refused before a rig opens."""
    command_id = codec.own_id("DriverCommand")
    planners, heard_the_car = set(), False
    for micros, frames in _steps(recording):
        if micros > MOST_SECONDS * MICROS_PER_SECOND:
            raise InputError(f"{recording.path}: replay takes at most 4 hours; cut the recording")
        for frame in frames:
            if not (heard_the_car or codec.is_ecu_output(frame)):
                heard_the_car = bool(codec.decode(frame))
            if frame.id == command_id and (request := start_request(codec, frame)):
                planners.add(request["Planner"])
    if not heard_the_car:
        raise InputError(
            f"{recording.path}: none of its frames is an input of the vehicle {vehicle.name};"
            " name the car that it was recorded on with --vehicle"
        )
    return planners


def _steps(frames: Iterable[Frame]) -> Iterator[tuple[int, list[Frame]]]:
    """Each step's time, with the frames that arrived since the step before."""
    origin: int | None = None
    batch: list[Frame] = []
    micros = 0
    for frame in frames:
        if origin is None:
            origin = frame.micros
        origin += max(frame.micros - origin - micros - LONGEST_HOLE_MICROS, 0)
        while frame.micros - origin > micros:
            yield micros, batch
            micros, batch = micros + STEP_MICROS, []
        batch.append(frame._replace(micros=frame.micros - origin))
    yield micros, batch


def _doubts(recorded: Trace, vehicle: Vehicle) -> Iterator[str]:
    """What makes the recording a poor yardstick for this ECU."""
    identity = recorded.telemetry.identity
    if identity and identity.config_checksum != config_checksum(compile_config(vehicle)):
        yield "the recording was made with another vehicle file; name that one with --vehicle"
    if recorded.changes and recorded.changes[0].state not in AT_REST:
        yield "the recording begins in mid-manoeuvre; record from before the scene is sent"
    if not recorded.changes and any(command.active for command in recorded.commands):
        yield (
            "something steers in the recording, but Cornu's own messages are not there, so its"
            " commands were not checked; check the vehicle's first_id and the logger's filter"
        )


def _judge(trace: Trace, recorded: Trace, timing: list[Check]) -> Verdict:
    answered = [
        each for each in (trace, recorded) if any(c.state != "passive" for c in each.changes)
    ]
    if not answered:
        checks = (_stayed_passive(trace), *timing)
        summary = "the recording holds no manoeuvre, so all that was checked is that the ECU"
        return Verdict("passive", trace.reason, f"{summary} stayed passive", checks)

    checks = (*steering_checks(trace), *_against_recording(trace, recorded), *timing)
    outcome = trace.state if trace.state in ("parked", "aborted") else "unfinished"
    failure = next((check for check in checks if not check.passed), None)
    compared = " and the recording" if recorded.changes else "; the recording has none to compare"
    summary = str(failure) if failure else f"the commands agree with the plan{compared}"
    if not failure and not trace.commands:
        summary = f"the ECU declined to engage ({trace.reason}), so no command was checked"
    return Verdict(outcome, trace.reason, summary, checks)


def _stayed_passive(trace: Trace) -> Check:
    name = "the ECU stayed passive"
    if trace.commands:
        return Check(name, False, detail="it steered", **place_of(trace, trace.commands[0].time))
    return Check(name, bool(trace.changes), detail="no request" if trace.changes else "no status")


def _against_recording(trace: Trace, recorded: Trace) -> list[Check]:
    if not recorded.changes:
        return []
    endings = [
        f"{each.state} ({each.reason})".removesuffix(" (none)") for each in (trace, recorded)
    ]
    states = {trace.state, recorded.state}
    cut_short = "releasing" in states or not states & {*AT_REST}  # a live ECU may be a step behind
    same = trace.reason == recorded.reason and (len(states) == 1 or cut_short)
    detail = endings[0] if same else f"{endings[0]}, but {endings[1]} in the recording"
    place = {} if same or not trace.changes else place_of(recorded, trace.changes[-1].time)
    return [
        matches_recording(trace, recorded),
        Check("ends as the recording does", same, detail=detail, **place),
        *steering_checks(recorded, prefix="recording: "),
    ]
