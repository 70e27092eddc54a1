"""`cornu replay --plan`: any controller, with none of Cornu's own messages."""

import json
import math

import pytest

import cornu
from benchmarks.loggers import as_logged, between, joined
from benchmarks.replay import foreign, replayed
from cornu.recordings import write_log
from cornu.vehicle import Vehicle
from cornu_hil import Deviations, SteeringLimits, run
from cornu_hil.record.plan_file import read_plan
from support.real_time import SHORT_PARK

FOLLOWS, PATH = "commands follow the plan", "path follows the plan"
SEGMENT = {"direction": -1, "length": 4.0, "curvature": 0.0, "sharpness": 0.0}


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    folder, done = tmp_path_factory.mktemp("run"), run(SHORT_PARK)
    done.write(folder)
    write_log(folder / "foreign.log", frames := foreign(done.frames, Vehicle()))
    return folder, frames


def failed(result):
    return {check.name: check for check in result.verdict.failures}


def test_a_run_writes_its_first_plan_as_the_plan_command_prints_one(short):
    written, planned = json.loads((short[0] / "plan.json").read_text()), cornu.plan(SHORT_PARK)
    assert written.keys() == planned.to_dict().keys()
    end = read_plan(short[0] / "plan.json").end
    assert end == pytest.approx(SHORT_PARK.goal, abs=0.015)


def test_a_run_without_a_plan_leaves_no_earlier_one_behind(tmp_path):
    (tmp_path / "plan.json").write_text("{}")
    run(SHORT_PARK, faults=["wheel-timeout@0"]).write(tmp_path)
    assert not (tmp_path / "plan.json").exists()


def test_several_moves_pass_and_fail_when_the_requests_are_inverted_or_scaled(tmp_path):
    done = run("perpendicular-nose-in", mode="assisted", seed=2, deviations=Deviations.draw(2))
    lock = math.degrees(Vehicle().max_steer)
    for scale in 1.0, -1.0, 0.7:
        frames = as_logged(foreign(done.frames, Vehicle(), scale), seed=2)
        result = replayed(frames, tmp_path / "bus.log", plan=done.first_plan)
        if scale == 1:
            assert (result.verdict.passed, result.verdict.outcome) == (True, "parked")
            assert [move.number for move in result.evidence.judgement.moves][:3] == [1, 2, 3]
        else:
            assert failed(result)[FOLLOWS].value == pytest.approx((1 - scale) * lock, abs=3)


def test_the_command_judges_and_reports_and_takes_limits(short, cli, tmp_path):
    command = "replay", short[0] / "foreign.log", "--plan", short[0] / "plan.json"
    assert cli(*command, "--out", tmp_path).returncode == 0
    assert "A recording against a plan" in (tmp_path / "report.html").read_text()
    strict = cli(*command, "--max-deviation", "0.01", "--max-correction", "0")
    assert strict.returncode == 1 and f"FAIL  {FOLLOWS}" in strict.stdout
    assert cli(*command, "--max-path-error", "-1").returncode == 2
    assert "runs no ECU" in cli(*command, "--ecu", "linux").stderr


def test_the_plan_starts_each_time_that_the_requests_turn_active(short, tmp_path):
    frames = joined([between(short[1], 5, 99), short[1], short[1]])
    result = replayed(frames, tmp_path / "bus.log", plan=short[0] / "plan.json")
    assert result.verdict.passed and "in 2 manoeuvres" in result.verdict.summary
    assert any("begins in mid-manoeuvre" in warning for warning in result.warnings)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_car_that_drives_another_path_fails_however_it_may_steer(short, tmp_path, direction):
    plan = tmp_path / "plan.json"
    plan.write_text(json.dumps({"segments": [SEGMENT | {"direction": direction}]}))
    lenient = SteeringLimits(deviation=math.pi)
    result = replayed(short[1], tmp_path / "bus.log", plan=plan, limits=lenient)
    assert list(failed(result)) == [PATH]
    assert failed(result)[PATH].value == pytest.approx(0.6 if direction < 0 else 3.55, abs=0.1)


def test_a_recording_in_which_nothing_steers_fails(short, tmp_path):
    frames = [frame for frame in short[1] if frame.id != 0x110]
    result = replayed(frames, tmp_path / "bus.log", plan=short[0] / "plan.json")
    assert "never drove on active steering requests" in failed(result)[FOLLOWS].detail
    result.write(tmp_path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "is not JSON"),
        ("[]", "has no segments"),
        ('{"segments": []}', "segments"),
        (json.dumps({"segments": [SEGMENT | {"length": math.nan}]}), "length"),
        (json.dumps({"segments": [SEGMENT | {"direction": 0}]}), "direction"),
        (json.dumps({"segments": [SEGMENT] * 300}), "longer than the limit"),
        (json.dumps({"version": 2, "segments": [SEGMENT]}), "version"),
    ],
    ids=range(7),
)
def test_a_bad_plan_is_refused_in_one_line(short, cli, tmp_path, text, words):
    (tmp_path / "plan.json").write_text(text)
    done = cli("replay", short[0] / "foreign.log", "--plan", tmp_path / "plan.json")
    assert done.returncode == 2 and words in done.stderr and done.stderr.count("\n") == 1
