import json
import math
import re

import pytest

from benchmarks.faulty_ecus import FLAWS, FaultyRig
from benchmarks.loggers import STRANGER, as_logged, between, joined
from benchmarks.replay import FORMATS, replayed
from cornu.bus.coding import BusCodec
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.recordings import write_log
from cornu.vehicle import Vehicle
from cornu_hil import Deviations, replay, run
from cornu_hil.checks import comparison
from cornu_hil.checks.steering import steering_checks
from cornu_hil.record.reckoning import Sensors, reckon
from cornu_hil.record.trace import Command, Sample, Trace
from cornu_hil.rigs.native import NativeRig
from cornu_hil.settings import MODES
from support.real_time import SHORT_PARK

STEERING_REQUEST = 0x110
FOLLOWS, MATCHES = "commands follow the plan", "commands match the recording"


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder, result = tmp_path_factory.mktemp("run"), run("parallel", seed=1)
    result.write(folder)
    return folder, result.frames


class Tamperer:
    """Rewrites the angle of each steering request."""

    def __init__(self, flaw):
        self.codec, self.flaw, self.angles = BusCodec(Vehicle()), flaw, [0.0] * 20

    def __call__(self, frame):
        if frame.id != STEERING_REQUEST:
            return frame
        values = self.codec.decode(frame)
        self.angles.append(angle := values["steer_request"])
        wrong = {"delayed": self.angles[-21], "flipped": -angle, "too far": 1.1 * angle}[self.flaw]
        [message] = [each for each in self.codec.request_messages if each.id == frame.id]
        return self.codec.encode_car(message, values | {"steer_request": wrong}, frame.micros)


def failures(result):
    return {check.name: check for check in result.verdict.failures}


def test_a_run_replays_from_its_own_files(recorded, cli, tmp_path):
    folder, _ = recorded
    done = cli(
        "replay", folder / "bus.log", "--vehicle", folder / "vehicle.toml", "--out", tmp_path
    )
    verdict = json.loads((tmp_path / "verdict.json").read_text())
    assert (done.returncode, verdict["passed"], verdict["outcome"]) == (0, True, "parked")
    assert {check["name"]: check["value"] for check in verdict["checks"]}[MATCHES] == 0
    assert (tmp_path / "report.html").is_file()


def test_a_wrong_wheelbase_fails_and_says_where(recorded, cli, tmp_path):
    (tmp_path / "car.toml").write_text("wheelbase = 2.7")
    done = cli("replay", recorded[0] / "bus.log", "--vehicle", tmp_path / "car.toml")
    assert done.returncode == 1
    assert re.search(rf"FAIL  {MATCHES}: .* at \d+\.\d\d m, \d+\.\d\d s", done.stdout)
    assert "another vehicle file" in done.stderr


def test_a_replay_into_a_runs_own_folder_leaves_its_report(recorded, cli):
    folder, _ = recorded
    before = {name: (folder / name).read_bytes() for name in ("report.html", "verdict.json")}
    done = cli("replay", folder / "bus.log", "--out", folder)
    assert before == {name: (folder / name).read_bytes() for name in before}
    assert done.stdout.endswith(f"report: {folder / 'replay' / 'report.html'}\n")
    assert "Deviation from the profile" in (folder / "replay" / "report.html").read_text()


@pytest.mark.parametrize("early", [1000, 4000, 9000])
def test_an_unrelated_first_frame_does_not_move_the_steps(recorded, tmp_path, early):
    frames = joined([[Frame(1_000_000, STRANGER, b"")], between(recorded[1], 0, 5)], early / 1e6)
    result = replayed(frames, tmp_path / "bus.log")
    assert result.verdict.passed
    assert [c[1:] for c in result.trace.commands] == [c[1:] for c in result.recorded.commands]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_good_run_passes_as_a_logger_records_it(suffix, tmp_path):
    seed = FORMATS.index(suffix)
    done = run(SHORT_PARK, mode=MODES[seed % 2], seed=seed, deviations=Deviations.draw(seed))
    result = replayed(as_logged(done.frames, seed), tmp_path / f"bus{suffix}")
    assert result.verdict.passed, str(result.verdict)
    assert result.evidence.judgement.tracking.metres == pytest.approx(
        done.truth.travelled[-1], abs=0.2
    )


def test_a_recording_that_begins_and_ends_in_a_move_is_judged_for_what_it_holds(recorded, tmp_path):
    part = as_logged(between(recorded[1], 4, 9), seed=1)
    result = replayed(part, tmp_path / "late.log")
    assert (result.verdict.passed, result.verdict.outcome) == (True, "unfinished")
    assert "begins in mid-manoeuvre" in result.warnings[-1]
    assert "could not be compared" in result.verdict.summary
    wrong = replayed(map(Tamperer("flipped"), part), tmp_path / "late.log")
    assert f"recording: {FOLLOWS}" in failures(wrong)


def test_steering_along_a_plan_that_was_never_heard_fails(recorded, tmp_path):
    plan_start = BusCodec(Vehicle()).own_id("PlanStart")
    frames = [frame for frame in between(recorded[1], 0, 6) if frame.id != plan_start]
    check = failures(replayed(frames, tmp_path / "bus.log"))[f"recording: {FOLLOWS}"]
    assert "only 0.0 of" in check.detail


def test_a_shuffled_scene_is_mended_and_one_that_lacks_a_frame_is_named(recorded, tmp_path):
    frames, point = between(recorded[1], 0, 4), BusCodec(Vehicle()).own_id("ScenePoint")
    first, second = [row for row, frame in enumerate(frames) if frame.id == point][1:3]
    frames[first], frames[second] = frames[second], frames[first]
    shuffled = replayed(frames, tmp_path / "bus.log")
    assert shuffled.verdict.passed and shuffled.trace.commands and not shuffled.warnings
    del frames[first]
    cut = replayed(frames, tmp_path / "bus.log")
    assert cut.verdict.passed and "lacks some of the scene" in cut.warnings[0]


def test_each_of_several_manoeuvres_is_judged_by_its_own_plan(recorded, tmp_path):
    short = run(SHORT_PARK, mode="assisted").frames
    result = replayed(joined([short, recorded[1]]), tmp_path / "bus.log")
    assert result.verdict.passed
    assert "in 2 manoeuvres, and the replayed ECU agrees" in result.verdict.summary
    first_is_wrong = joined([list(map(Tamperer("flipped"), short)), between(recorded[1], 0, 3)])
    failed = failures(replayed(first_is_wrong, tmp_path / "bus.log"))
    assert failed[f"recording: {FOLLOWS}"].time < short[-1].seconds


def test_an_ecu_that_drifts_from_the_recorded_car_does_not_fail_the_recording(recorded, tmp_path):
    codec = BusCodec(Vehicle())
    [gyro] = [message for message in codec.car_messages if "yaw_rate" in message.roles]

    class Drifting(NativeRig):
        def exchange(self, frames, micros):
            return super().exchange([self.askew(frame) for frame in frames], micros)

        def askew(self, frame):
            if frame.id != gyro.id:
                return frame
            rate = 1.01 * codec.decode(frame)["yaw_rate"]
            return codec.encode_car(gyro, {"yaw_rate": rate}, frame.micros)

    result = replay(recorded[0] / "bus.log", rig=Drifting(Vehicle()))
    assert (result.verdict.passed, result.verdict.outcome) == (True, "parked"), str(result.verdict)
    assert "only the recorded ECU was judged" in result.warnings[0]


def test_the_reckoning_agrees_with_the_truth_despite_a_stuck_wheel_and_a_drifting_gyro():
    for fault in "gyro-drift@2", "stuck-wheel@4":
        done = run("parallel", faults=[fault])
        sensors = Sensors(Vehicle(), BusCodec(Vehicle()))
        for frame in done.frames:
            sensors.feed(frame)
        end = done.scenario.start.compose(reckon(sensors, done.truth.time[-1]).end)
        along, across, heading = done.truth.end.relative(end)
        assert math.hypot(along, across) < 0.05 and abs(heading) < math.radians(1)


@pytest.mark.slow
@pytest.mark.parametrize("flaw", FLAWS)
def test_a_faulty_ecu_fails_its_run_and_its_own_replay_and_says_where(flaw, tmp_path):
    with FaultyRig(flaw, Vehicle()) as rig:
        done = run("parallel", rig=rig)
        frames = between(done.frames, 0, failures(done)[FOLLOWS].time + 1)
        rig.reset()
        own = failures(replayed(frames, tmp_path / "bus.log", rig=rig))
    for check in failures(done)[FOLLOWS], own[FOLLOWS], own[f"recording: {FOLLOWS}"]:
        assert check.value > 4 and 0 < check.distance < done.truth.travelled[-1]
        assert re.search(r"at \d+\.\d\d m, \d+\.\d\d s$", str(check))
    assert MATCHES not in own


def test_an_ecus_word_on_its_errors_counts_only_as_far_as_the_reckoning_allows(recorded, tmp_path):
    """A metre to the right would call for full lock to the left."""
    codec = BusCodec(Vehicle())

    def lying(frame):
        name, signals = codec.decode_own(frame) or (None, {})
        if name == "EcuProgress":
            return codec.encode_own(name, signals | {"ErrorAcross": -1.0}, frame.micros)
        return frame

    heard = [
        frame for frame in between(recorded[1], 0, 4) if frame.id != codec.own_id("SonarRanges")
    ]
    result = replayed(map(lying, heard), tmp_path / "bus.log")
    honest = replayed(heard, tmp_path / "bus.log")
    assert result.evidence.judgement.tracking.leftward.max() < math.radians(25)
    assert honest.evidence.judgement.tracking.leftward.max() < math.radians(3)


def test_steering_without_cornus_own_messages_is_not_passed_in_silence(recorded, tmp_path):
    kept = [frame for frame in recorded[1] if frame.seconds < 3 and frame.id < 0x600]
    write_log(tmp_path / "filtered.log", kept)
    assert "commands were not checked" in replay(tmp_path / "filtered.log").warnings[0]


@pytest.mark.parametrize("flaw", ["delayed", "flipped"])
def test_an_ecu_with_a_flawed_command_fails(recorded, flaw):
    tamper = Tamperer(flaw)

    class FlawedRig(NativeRig):
        def exchange(self, frames, micros):
            return list(map(tamper, super().exchange(frames, micros)))

    failed = failures(replay(recorded[0] / "bus.log", rig=FlawedRig(Vehicle())))
    assert failed.keys() >= {FOLLOWS, MATCHES}
    assert 0 < failed[FOLLOWS].distance < 9
    assert 1 < failed[FOLLOWS].time < 20


@pytest.mark.parametrize(
    ("flaw", "check"),
    [
        ("delayed", FOLLOWS),
        ("flipped", FOLLOWS),
        ("too far", "steering angle"),
        ("too far", "steering rate"),
    ],
)
def test_a_recording_with_a_flawed_command_fails(recorded, tmp_path, flaw, check):
    write_log(tmp_path / "flawed.log", map(Tamperer(flaw), recorded[1]))
    assert failures(replay(tmp_path / "flawed.log")).keys() >= {MATCHES, f"recording: {check}"}


@pytest.mark.parametrize(("share", "passes"), [(1.2, True), (1.3, False)])
def test_the_steering_rate_is_the_senders_though_frames_are_held_up_and_missed(share, passes):
    trace, stride = Trace(Vehicle(), BusCodec(Vehicle())), share * Vehicle().max_steer_rate / 100
    held_up = {20: 0.008, 50: 0.019, 51: 0.009}
    trace.commands = [
        Command(step / 100 + held_up.get(step, 0), step * stride, "active", "driving")
        for step in range(100)
        if step not in (21, 52)
    ]
    [rate] = [check for check in steering_checks(trace) if check.name == "steering rate"]
    assert (rate.passed, rate.value) == (passes, pytest.approx(math.degrees(100 * stride)))


def test_a_request_outside_a_manoeuvre_fails(recorded, tmp_path):
    request = next(frame for frame in recorded[1] if frame.id == STEERING_REQUEST)
    write_log(
        tmp_path / "early.log",
        sorted([*recorded[1], request._replace(micros=200_000)], key=lambda f: f.micros),
    )
    assert "recording: no request while disengaged" in failures(replay(tmp_path / "early.log"))


def test_a_recording_with_wall_clock_times_and_a_reset_replays(tmp_path):
    frames = run("parallel", faults=["ecu-reset@3"]).frames
    write_log(
        tmp_path / "reset.log",
        [f._replace(micros=f.micros + 1_700_000_000_123_456) for f in frames],
    )
    assert replay(tmp_path / "reset.log").verdict.passed


@pytest.mark.parametrize("log", ["ford-mustang-s550/drive.log", "toyota-rav4/highway.log"])
def test_a_real_drive_leaves_the_ecu_passive_and_that_is_all_it_shows(shared, log):
    result = replay(shared / "can" / log, log.split("/")[0])
    assert (result.verdict.passed, result.verdict.outcome) == (True, "passive")
    assert "all that was checked" in result.verdict.summary
    assert result.trace.commands == []
    assert len(result.trace.samples) > 1000


def test_a_recording_of_another_car_is_refused(tmp_path):
    write_log(tmp_path / "other.log", [Frame(0, 0x7F0, b"\1")])
    with pytest.raises(InputError, match="--vehicle"):
        replay(tmp_path / "other.log")


def test_one_more_move_where_the_recorded_ecu_let_go_is_another_decision():
    at_goal = Sample._make([0] * len(Sample._fields))
    goes_on, lets_go, plans = (
        comparison._phases([at_goal._replace(state=state)])
        for state in ("shifting", "releasing", "planning")
    )
    assert lets_go != goes_on == plans
