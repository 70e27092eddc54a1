import pytest

from benchmarks.faults import is_sound, phases
from cornu.scenario import scenario_from_dict
from cornu_hil import Fault, run
from cornu_hil.world.faults import KINDS

REASONS = {
    "wheel-timeout": "wheel-timeout",
    "steering-timeout": "steering-timeout",
    "bad-checksum": "bad-checksum",
    "frozen-counter": "bad-counter",
    "invalid-angle": "invalid-signal",
    "epas-fault": "epas-fault",
    "epas-stuck": "steering-not-following",
    "driver-override": "driver-override",
    "overspeed": "overspeed",
    "wrong-gear": "wrong-direction",
    "stuck-wheel": "wheels-disagree",
    "ecu-reset": "ecu-reset",
}


@pytest.mark.parametrize("mode", ["automatic", "assisted"])
@pytest.mark.parametrize("name", REASONS)
def test_a_lasting_fault_stops_the_car_with_its_reason(bench, name, mode):
    done = bench.run("parallel", mode=mode, faults=[f"{name}@2.9"])
    assert (done.verdict.outcome, done.verdict.reason) == ("aborted", REASONS[name])
    assert done.truth.speed[-1] == 0


def test_a_spinning_wheel_disagrees_with_the_others(bench):
    done = bench.run("parallel", mode="assisted", faults=["wheel-slip@3"])
    assert done.verdict.reason == "wheels-disagree"


@pytest.mark.parametrize("name", [name for name, kind in KINDS.items() if kind.deadline])
def test_a_bad_input_brings_the_brake_within_100_ms(bench, name):
    done = bench.run("parallel", faults=[f"{name}@4"])
    assert 4 <= done.signal("brake_request").after(3.9).reaches(True) <= 4.1


@pytest.mark.parametrize(
    "fault", ["frame-loss@0", "bus-flood@3+4", "bad-checksum@5+0.02", "wheel-timeout@5+0.03"]
)
def test_a_passing_flaw_is_ridden_through(bench, fault):
    assert bench.run("parallel", faults=[fault]).verdict.outcome == "parked"


@pytest.mark.parametrize(
    ("expect", "passes"),
    [("epas-fault", True), ("aborted", True), ("parked", False), ("overspeed", False)],
)
def test_a_scenario_states_the_reaction_it_expects(expect, passes):
    table = {
        "slot": {"kind": "parallel"},
        "fault": [{"name": "epas-fault", "at": 2, "expect": expect}],
    }
    assert run(scenario_from_dict(table, "faulty")).verdict.passed == passes


def test_a_late_reaction_fails_the_verdict():
    numb = {
        "slot": {"kind": "parallel"},
        "vehicle": {"messages": {"SteeringAngle": {"period": 0.1}}},
    }
    verdict = run(scenario_from_dict(numb, "numb"), faults=["steering-timeout@1"]).verdict
    assert [check.name for check in verdict.failures] == ["reaction to steering-timeout"]


@pytest.fixture(scope="module")
def moments():
    return list(phases(run("parallel-tight")).values())


@pytest.mark.slow
@pytest.mark.parametrize("name", KINDS)
def test_each_fault_is_met_without_contact_in_a_third_of_the_phases(moments, name):
    """`python -m benchmarks.faults` runs all of them, in both modes."""
    for moment in moments[list(KINDS).index(name) % 3 :: 3]:
        done = run("parallel-tight", faults=[Fault(name, round(moment, 2))])
        assert is_sound(done), f"{done.settings.faults[0]}: {done.verdict}"


def test_an_intruder_who_stays_does_not_send_the_car_round_the_block(bench):
    done = bench.run("parallel-tight", faults=["intruder@1"])
    assert (done.verdict.outcome, done.verdict.reason) == ("aborted", "obstructed")
    assert done.truth.travelled[-1] < 40
