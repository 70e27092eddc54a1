"""Each form of handshake in closed loop, on the reference car's messages, and the refusals."""

from dataclasses import replace

import pytest

import cornu_hil
from cornu.config import compile_config
from cornu.errors import InputError
from cornu.scenario import load_scenario
from cornu.vehicle import vehicle_from_dict
from cornu_hil.rigs.native import NativeRig
from support.driving import finish, open_bench, step_for, step_to

DIRECT = {"signal": "SteeringRequest.Mode", "idle": 0, "arm": 0, "active": 2}
STEPS = [{"send": {"Mode": 3}, "wait": 0.2}, {"send": {"Mode": "arm"}, "until": "ready"}]
STEERING_REQUEST = 0x110


def car(**tables):
    return vehicle_from_dict({"based_on": "reference", **tables})


def scenario(vehicle):
    return replace(load_scenario("parallel"), vehicle=vehicle)


def modes_sent(frames):
    modes = [frame.data[1] >> 4 & 3 for frame in frames if frame.id == STEERING_REQUEST]
    return [mode for mode, before in zip(modes, [None, *modes], strict=False) if mode != before]


@pytest.mark.parametrize(
    ("tables", "modes"),
    [
        ({"outputs": {"handshake": STEPS}}, [3, 1, 2, 0]),
        ({"outputs": {"steer_mode": DIRECT}}, [0, 2, 0]),
        ({"outputs": {"steer_mode": DIRECT}, "inputs": {"epas_state": []}}, [0, 2, 0]),
        ({"outputs": {"steer_mode": []}, "inputs": {"epas_state": []}}, [0]),
    ],
    ids=["steps", "no arming", "no state", "no mode"],
)
def test_the_steering_is_taken_and_handed_back(tables, modes):
    bench = open_bench(scenario(car(**tables)))
    frames = step_to(bench, "driving") + step_for(bench, 3)
    assert bench.trace.reason == "none"
    assert abs(bench.world.car.state.steer) > 0.1
    bench.world.operator.press("abort")
    frames += step_to(bench, "aborted") + step_for(bench, 0.2)
    assert modes_sent(frames) == modes
    assert bench.world.car.epas.target is None


@pytest.mark.parametrize(
    "steps", [STEPS[1:], STEPS[::-1], [STEPS[0] | {"wait": 0.05}, STEPS[1]]], ids=str
)
def test_the_bench_ignores_steps_that_are_missing_out_of_order_or_early(steps):
    ecu = car(outputs={"handshake": steps})
    bench = open_bench(scenario(car(outputs={"handshake": STEPS})), lambda _: NativeRig(ecu))
    assert finish(bench) == ("aborted", "handshake-timeout")


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"outputs": {"handshake": [{"send": {"Moode": 1}}]}}, "step 1: .*did you mean Mode"),
        ({"outputs": {"handshake": [{"send": {"Mode": 9}}]}}, "step 1: 9 does not fit"),
        ({"outputs": {"handshake": [{"wait": 1}] * 2}}, "take 2 s, and may take 1.5 s"),
        ({"outputs": {"handshake": STEPS}, "inputs": {"epas_state": []}}, "step 2: .*until ready"),
        ({"messages": {"DriveRequest": {"always": True}}}, "bind drive_enable"),
        ({"outputs": {"speed_request": []}}, "speed_request or accelerator_request with brake_"),
        ({"based_on": "raptor"}, "no vehicle 'raptor' is built in"),
    ],
)
def test_requests_that_could_not_work_are_refused(tables, complaint):
    with pytest.raises(InputError, match=complaint):
        compile_config(car(**tables))


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"inputs": {"pulses_rl": None}}, r"no pulse counter is bound \(pulses_rl with"),
        (
            {"outputs": {"speed_request": [], "gear_request": [], "brake_request": []}},
            "automatic mode needs speed_request .* or use --mode assisted",
        ),
    ],
)
def test_a_run_names_what_the_vehicle_lacks_before_it_starts(tables, complaint):
    with pytest.raises(InputError, match=complaint):
        cornu_hil.run(scenario(car(**tables)))
