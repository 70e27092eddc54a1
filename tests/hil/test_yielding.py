"""The car yields to its driver, and needs no host to be started."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cornu.bus.coding import BusCodec
from cornu.scenario import DriverAction, load_scenario, scenario_from_dict
from cornu.vehicle import Vehicle, vehicle_from_dict
from cornu_hil import run
from cornu_hil.checks.driver import driver_checks
from cornu_hil.rigs.native import NativeRig
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.faults import KINDS
from support.driving import finish, open_bench, step_for, step_to, step_until

CODEC = BusCodec(Vehicle())
(SWITCHES_ID,) = (each.id for each in CODEC.car_messages if "brake_pedal" in each.roles)
HEARTBEAT_ID = CODEC.own_id("HostHeartbeat")
PEDALS = "brake_pedal", "accelerator_pedal", "door_open", "belt_open"
FAULTS = "wheel-timeout", "epas-fault", "driver-override", "sonar-blind", "ecu-reset"


def acting(*actions, **changes):
    listed = (DriverAction(action=action, at=at, duration=span) for action, at, span in actions)
    return replace(load_scenario("parallel"), actions=tuple(listed), **changes)


def deaf_to(frame_id, since=0.0):
    class Rig(NativeRig):
        def exchange(self, frames, micros):
            heard = [each for each in frames if each.id != frame_id or micros < since * 1e6]
            return super().exchange(heard, micros)

    return Rig


def with_hold_switch():
    inputs = Vehicle().inputs.model_dump(mode="json", exclude_defaults=True)
    return vehicle_from_dict({"inputs": inputs | {"hold_to_run": "DriverSwitches.HoldToRun"}})


def seconds_to_brake(bench):
    began = bench.seconds
    while not any((CODEC.decode(each) or {}).get("brake_request") for each in bench.step()):
        assert bench.seconds < began + 2
    return bench.seconds - began


@pytest.mark.parametrize("action", ["brake", "belt", "let-go"])
def test_it_pauses_until_a_new_start(action):
    result = run(acting((action, 4, 1.5), ("start", 5, None), ("start", 9, None)))
    assert result.verdict.passed, result.verdict
    assert result.verdict.outcome == "parked"
    assert not result.truth.speed[(result.truth.time > 5) & (result.truth.time < 9)].any()


@pytest.mark.parametrize(
    ("action", "reason"),
    [("accelerator", "accelerator-pedal"), ("door", "door-open"), ("host-dies", "host-timeout")],
)
def test_it_aborts(action, reason):
    verdict = run(acting((action, 4, None))).verdict
    assert (verdict.passed, verdict.reason) == (True, reason), verdict


def test_the_checks_fail_a_car_that_does_not_yield():
    scenario = acting(("brake", 4, 1.5))
    verdict = run(scenario, rig=deaf_to(SWITCHES_ID)(scenario.vehicle)).verdict
    assert [check.name for check in verdict.failures] == ["reaction to brake"]
    assert "no brake pedal input" in verdict.summary

    resumed = run(acting(("brake", 4, 1.5), ("start", 8, None), ("abort", 11, None)))
    unasked = replace(resumed, presses=resumed.presses[:1])
    assert [check.name for check in driver_checks(unasked) if not check.passed] == [
        "moved after brake without a new start"
    ]


def test_the_brake_pauses_a_search_too():
    bench = open_bench("search-parallel")
    step_for(bench, 5)
    bench.world.car.switches.add("brake_pedal")
    step_for(bench, 1.5)
    bench.world.car.switches.clear()
    step_for(bench, 3)
    assert (bench.world.car.speed, bench.trace.telemetry.status.pause) == (0, "brake-pedal")


@pytest.mark.parametrize("own", [False, True])
def test_a_silent_hold_to_run_switch_brakes_within_200_ms(own):
    scenario = acting(("let-go", 99, None), vehicle=with_hold_switch() if own else Vehicle())
    bench = open_bench(scenario, deaf_to(SWITCHES_ID if own else HEARTBEAT_ID, since=4))
    step_for(bench, 4)
    assert bench.world.car.speed
    assert seconds_to_brake(bench) <= 0.2


def test_a_brake_pedal_that_falls_silent_is_a_fault():
    assert finish(open_bench(rig=deaf_to(SWITCHES_ID, since=4))) == ("aborted", "switch-timeout")


def test_a_host_that_promised_a_heartbeat_and_sends_none_is_dead():
    bench = open_bench(rig=deaf_to(HEARTBEAT_ID))
    assert finish(bench) == ("aborted", "host-timeout")
    assert bench.world.car.pose.x == 0


@pytest.mark.parametrize(
    ("required", "reason"), [("brake_pedal", "no-brake-input"), ("ultrasonics", "sonar-timeout")]
)
def test_a_vehicle_file_can_turn_a_warning_into_a_refusal(required, reason):
    scenario = acting(vehicle=Vehicle(require=required))
    assert finish(open_bench(scenario, deaf_to(SWITCHES_ID), ultrasonics=False))[1] == reason


def test_ultrasonics_that_are_dead_from_power_up_get_a_warning():
    result = run("parallel", faults=["sonar-timeout@0"])
    assert not any(frame.id == CODEC.own_id("SonarRanges") for frame in result.frames)
    assert result.verdict.passed
    assert result.verdict.summary.endswith("warned of no ultrasonics heard")


def test_a_start_after_driving_off_does_not_go_back_to_the_old_slot():
    class Feet:
        def act(self, _prompt, _speed):
            return Pedals("drive", 0.5, False) if bench.seconds < parked_at + 3 else Pedals()

    bench = open_bench()
    assert finish(bench) == ("parked", "none")
    parked_at, bench.world.driver = bench.seconds, Feet()
    step_for(bench, 5)
    assert bench.trace.state == "passive"
    bench.world.operator.press("start")
    assert finish(bench) == ("aborted", "no-scene")


def test_the_car_s_own_button_searches_and_parks_and_after_a_restart_leaves():
    bench = open_bench("search-parallel", host=False)
    step_to(bench, "parked")
    parked = bench.world.car.pose
    bench.world.power_cut = True
    step_for(bench, 1)
    bench.world.operator.press("start")
    step_to(bench, "driving")
    assert finish(bench) == ("parked", "none")
    assert parked.relative(bench.world.car.pose).y > 1.8


@pytest.mark.parametrize("host", [True, False])
@pytest.mark.parametrize("slot", [{"side": "left"}, {"kind": "perpendicular"}])
def test_it_leaves_a_slot_by_its_ultrasonics(slot, host):
    table = {"slot": slot, "search": {"leave": True}, "vehicle": {"start_button": {"side": "left"}}}
    verdict = run(scenario_from_dict(table), host=host).verdict
    assert (verdict.passed, verdict.outcome) == (True, "parked"), verdict


def interfere(name, events):
    """Work the controls in this order. From each intervention until the next start that follows
    its end, the drive must be asked for no speed."""
    bench = open_bench(name)
    world, on, forbidden_from = bench.world, set(), np.inf
    step_until(bench, lambda: world.operator.pressed_at)
    step_for(bench, 0.1)
    for event, seconds in events:
        if event in ("start", "pause", "abort"):
            world.operator.press(event)
        else:
            on ^= {event}
            if event in FAULTS:
                KINDS[event].switch(world, event in on)
                on.discard("ecu-reset")
            else:
                world.car.switches ^= {event}
        if event == "start":
            forbidden_from = forbidden_from if on else np.inf
        elif event in on or event in ("pause", "abort", "ecu-reset"):
            forbidden_from = min(forbidden_from, bench.seconds + 0.12)
        for frame in step_for(bench, seconds):
            speed = (CODEC.decode(frame) or {}).get("speed_request", 0)
            assert not (speed and frame.seconds > forbidden_from), (event, frame.seconds)


EVENTS = st.lists(
    st.tuples(
        st.sampled_from(["start"] * 5 + ["pause", "abort", *PEDALS, *FAULTS]),
        st.sampled_from([0.15, 0.6, 1.8]),
        st.booleans(),
    ),
    min_size=3,
    max_size=8,
).map(
    lambda drawn: [
        (event, seconds)
        for event, seconds, released in drawn
        for _ in range(1 + (released and event in (*PEDALS, *FAULTS)))
    ]
)


@given(st.sampled_from(["parallel", "search-parallel"]), EVENTS)
@settings(max_examples=25, deadline=None, derandomize=True)
def test_after_an_intervention_the_car_never_moves_off_without_a_fresh_start(name, events):
    interfere(name, [("start", 2.0), *events, ("start", 0.0)])


@pytest.mark.slow
@given(st.sampled_from(["parallel", "search-parallel"]), EVENTS)
@settings(max_examples=100, deadline=None, derandomize=True)
def test_the_same_holds_over_many_more_orders(name, events):
    interfere(name, events)
