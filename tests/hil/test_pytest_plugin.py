import json
import subprocess
import sys

import pytest

from cornu.errors import InputError
from cornu_hil import Signal
from support.recorded_run import good_run

RAMP = Signal("speed", ((0.0, 0.0), (1.0, 0.4), (2.0, 0.8)))

USERS_TESTS = """
import cornu

def test_good(bench):
    assert bench.run("angled").scenario.vehicle.length == 4.0

def test_too_fast(bench):
    bench.run("angled").signal("speed").always(lambda speed: speed < 0.1)

def test_too_short(bench):
    bench.run(cornu.scenario_from_dict({"slot": {"length": 4.0}}))
"""


def test_assertions_hold_within_their_span_and_name_the_first_offence():
    RAMP.before(1.0).always(lambda speed: speed < 0.5)
    RAMP.after(0.5).never(0.0)
    assert RAMP.reaches(lambda speed: speed > 0.1) == 1.0
    with pytest.raises(AssertionError, match=r"speed is 0\.4 at 1\.00 s"):
        RAMP.always(0.0)
    with pytest.raises(AssertionError, match=r"speed is 0\.8 at 2\.00 s"):
        RAMP.never(0.8)
    with pytest.raises(AssertionError, match=r"never is 0\.8; it ends as 0\.4"):
        RAMP.between(0, 1).reaches(0.8)


def test_nothing_can_be_asserted_of_an_empty_span():
    with pytest.raises(AssertionError, match="no value"):
        RAMP.after(9).never(1.0)


def test_signals_come_from_the_truth_and_from_the_bus():
    run = good_run()
    assert run.signal("state").reaches("parked") == run.trace.changes[-1].time
    assert run.signal("speed").values == list(run.truth.speed)
    assert run.signal("gear").reaches("reverse") < run.signal("speed").reaches(lambda v: v < -0.1)
    assert set(run.signal("EcuStatus.Mode").after(2).values) == {"automatic"}
    with pytest.raises(InputError, match="did you mean steer_request"):
        run.signal("steer_requst")


def test_loading_the_plugin_imports_nothing_heavy():
    probe = "import sys, cornu_hil.pytest_plugin; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"numpy", "pydantic", "can", "cornu._core"} & set(loaded)


@pytest.mark.slow
def test_a_users_failed_tests_keep_their_reports_and_no_others(tmp_path):
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    (tmp_path / "car.toml").write_text("length = 4.0")
    command = [sys.executable, "-m", "pytest", "--cornu-vehicle=car.toml", "--cornu-out=kept"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "2 failed, 1 passed" in output
    fast, short = sorted(tmp_path.glob("kept/*/1/report.html"))
    assert str(fast) in output
    assert json.loads(short.with_name("verdict.json").read_text())["outcome"] == "no-plan"


@pytest.mark.slow
def test_the_rig_is_chosen_on_the_command_line(tmp_path):
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    command = [sys.executable, "-m", "pytest", "-x", "--cornu-ecu=cortex-m5"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "did you mean cortex-m4" in output
