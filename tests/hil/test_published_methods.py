"""The papers' planners and pure pursuit in closed loop."""

import pytest

from cornu_hil import replay, run
from cornu_hil.checks.steering import run_steering_checks
from cornu_hil.settings import TRACKERS

OWN_EXAMPLES = [
    ("szadeczky-kardoss", "seven-segment", "time-scaling"),
    ("mueller-parallel", "two-step", "feedforward"),
    ("mueller-inclined", "two-step", "feedforward"),
    ("gomez-bravo-parallel", "restricted", "pure-pursuit"),
    ("gomez-bravo-diagonal", "restricted", "pure-pursuit"),
    *((f"vorobieva-{moves}", "geometric", "feedforward") for moves in (1, 2, 3, 4)),
]


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["automatic", "assisted"])
@pytest.mark.parametrize("tracker", TRACKERS)
@pytest.mark.parametrize("planner", ["seven-segment", "two-step", "restricted", "sinusoidal"])
def test_each_planner_parks_with_each_tracker(planner, tracker, mode):
    verdict = run("parallel", planner=planner, tracker=tracker, mode=mode).verdict
    assert verdict.passed, str(verdict)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "planner", "tracker"), OWN_EXAMPLES)
def test_each_paper_parks_in_its_own_example(name, planner, tracker):
    verdict = run(name, planner=planner, tracker=tracker).verdict
    assert verdict.passed, str(verdict)


def test_regeneration_parks_in_more_than_four_moves_without_feedback():
    result = run("vorobieva-regeneration", planner="geometric", tracker="feedforward")
    assert result.verdict.passed, str(result.verdict)
    assert result.trace.moves > 4


def test_the_sinusoidal_planner_measures_again_before_each_motion():
    result = run("paromtchik", planner="sinusoidal", tracker="feedforward")
    assert result.verdict.passed, str(result.verdict)
    assert 1 < result.trace.moves == len(result.trace.plans) <= 3


def test_a_replay_finds_the_tables_and_the_tracker_in_the_recording(tmp_path):
    result = run("parallel", planner="two-step", tracker="pure-pursuit")
    result.write(tmp_path)
    replayed = replay(tmp_path / "bus.log", tmp_path / "vehicle.toml")
    assert replayed.verdict.passed, str(replayed.verdict)
    assert replayed.verdict.outcome == "parked"


def test_commands_that_stray_from_pure_pursuit_fail_its_check():
    result = run("parallel", tracker="pure-pursuit")
    trace = result.trace
    trace.commands = [command._replace(steer=0.8 * command.steer) for command in trace.commands]
    failed = [check.name for check in run_steering_checks(result) if not check.passed]
    assert failed == ["commands follow the plan"]
