import json
import re

import pytest

from cornu.bus.coding import BusCodec
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.recordings import write_log
from cornu.vehicle import Vehicle
from cornu_hil import replay, run
from cornu_hil.rigs.native import NativeRig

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


def test_a_recording_that_begins_too_late_fails_and_says_why(recorded, tmp_path):
    write_log(tmp_path / "late.log", [frame for frame in recorded[1] if 4 < frame.seconds < 6])
    result = replay(tmp_path / "late.log")
    assert not result.verdict.passed
    assert "begins in mid-manoeuvre" in result.warnings[0]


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
