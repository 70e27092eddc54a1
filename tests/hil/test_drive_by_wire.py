"""New Eagle's Raptor kit. Its frames are read back by cantools, and held to its DBC's comments."""

from collections import defaultdict
from dataclasses import replace

import cantools
import numpy as np
import pytest

import cornu_hil
from cornu.scenario import load_scenario
from cornu.scenario.traits import Traits
from cornu.vehicle import vehicle_from_dict
from cornu_hil.rigs.native import NativeRig
from support.awkward_car import crc8
from support.driving import finish, open_bench, step_for, step_to, step_until

KIT, PEDALS = "new-eagle-raptor", "new-eagle-raptor-pedals"
PEDAL = "AKit_AccelPdlReq"
STEERING_ENABLES = {"AKit_GlobalByWireEnblReq", "AKit_SteerCtrlEnblReq"}
DRIVE_ENABLES = {"AKit_AccelPdlEnblReq", "AKit_BrakeCtrlEnblReq", "AKit_PrndCtrlEnblReq"}
EVERYDAY = [
    *("parallel-left", "parallel-roomy", "parallel-skewed-start", "parallel-tight"),
    *("perpendicular-reverse", "perpendicular-nose-in", "angled-60-reverse", "angled-45-nose-in"),
]
every_way = pytest.mark.parametrize(
    ("vehicle", "mode"), [(KIT, "automatic"), (KIT, "assisted"), (PEDALS, "automatic")]
)


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "can" / "raptor"


@pytest.fixture(scope="module")
def history(folder):
    """A function from frames to each signal's values, in order."""
    database = cantools.database.load_file(folder / "New_Eagle_DBW_3.4.dbc", strict=False)

    def read(frames):
        values = defaultdict(list)
        for frame in frames:
            if frame.extended:
                for name, value in database.decode_message(frame.id, frame.data, False).items():
                    values[name].append(value)
        return values

    return read


def changes(values):
    return [
        value for value, before in zip(values, [None, *values], strict=False) if value != before
    ]


def under_way(folder, vehicle=KIT, **settings):
    bench = open_bench(load_scenario("parallel", vehicle, folder), **settings)
    step_until(bench, lambda: abs(bench.world.car.speed) > 0.4)
    return bench


@every_way
def test_it_parks_with_frames_as_the_dbc_describes_them(folder, history, vehicle, mode):
    run = cornu_hil.run(load_scenario("parallel", vehicle, folder), mode=mode)
    assert (run.verdict.outcome, run.verdict.passed) == ("parked", True)
    assert all(frame.extended or 0x600 <= frame.id < 0x620 for frame in run.frames)

    for frame_id in range(0x2F01, 0x2F07):
        sent = [frame for frame in run.frames if frame.id == frame_id]
        assert np.diff([0, *(each.seconds for each in sent), run.truth.time[-1]]).max() < 0.031
        assert [each.data[6] & 0xF for each in sent] == [n % 16 for n in range(len(sent))]
        assert all(each.data[7] == crc8(each.data[:7], 0x1D, 0xFF) ^ 0xFF for each in sent)

    values = history(run.frames)
    raised = STEERING_ENABLES | (DRIVE_ENABLES if mode == "automatic" else set())
    for enable in STEERING_ENABLES | DRIVE_ENABLES:
        assert changes(values[enable]) == ([0, 1, 0] if enable in raised else [0])
    types = {*values["AKit_AccelReqType"], *values["AKit_BrakeCtrlReqType"]}
    assert (types, set(values["AKit_SteeringReqType"])) == ({2 if vehicle == KIT else 0}, {1})
    assert max(map(abs, values["AKit_SteeringWhlAngleReq"])) < 540
    assert max(values["DBW_WhlPulseCnt_RL"]) == 254
    assert min(values["DBW_WhlSpd_RL"]) < -1
    gears = [gear for gear in changes(values["AKit_PrndStateReq"]) if gear != 4]
    assert gears == ([0, 1, 2, 1, 0] if mode == "automatic" else [0])


@pytest.mark.parametrize(
    ("cause", "flag", "reason"),
    [
        (lambda car: car.switches.add("brake_pedal"), "BrakeDriverActivity", "driver-override"),
        (lambda car: setattr(car, "driver_torque", 4), "SteeringDriverActivity", "driver-override"),
        (lambda car: setattr(car.epas, "broken", True), "SteeringFault", "epas-fault"),
        (lambda car: car.switches.add("drive_fault"), "BrakeFault", "drive-fault"),
    ],
    ids=["brake", "steering", "steering fault", "brake fault"],
)
def test_an_override_or_a_fault_ends_it_until_the_next_start(folder, history, cause, flag, reason):
    bench = under_way(folder)
    car, start = bench.world.car, bench.world.car.pose
    cause(car)
    frames = step_for(bench, 0.1)
    assert bench.trace.reason == reason
    frames += step_for(bench, 0.5)
    car.switches.clear()
    car.driver_torque, car.epas.broken = 0, False
    frames += step_to(bench, "aborted") + step_for(bench, 1)

    values = history(frames)
    assert (car.speed, np.hypot(car.pose.x - start.x, car.pose.y - start.y) < 0.45) == (0, True)
    assert changes(values[f"DBW_{flag}"])[-2:] == [1, 0]
    assert all(changes(values[name]) in ([1, 0], [0]) for name in STEERING_ENABLES | DRIVE_ENABLES)
    assert changes(values["DBW_SteeringEnabled"]) in ([1, 0], [0])

    bench.world.operator.press("start")
    step_to(bench, "driving")


def test_the_drivers_pedals_are_no_override_in_assisted_mode(folder):
    bench = under_way(folder, mode="assisted")
    bench.world.car.switches.add("brake_pedal")
    step_for(bench, 0.5)
    assert (bench.trace.state, bench.trace.reason) == ("driving", "none")


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        (
            {"outputs": {"enable": {"signal": "AKit_GlobalByWireEnblReq", "on": 0}}},
            "handshake-timeout",
        ),
        ({"outputs": {"drive_enable": "AKit_AccelPdlEnblReq"}}, "handshake-timeout"),
        ({"messages": {"AKit_OtherActuators": {}}}, "epas-fault"),
        ({"messages": {"AKit_OtherActuators": {"always": True, "period": 0.02}}}, "epas-fault"),
    ],
    ids=["no global enable", "no brake enable", "a message missing", "no counter or checksum"],
)
def test_the_benchs_kit_does_not_obey_an_ecu_that_breaks_the_protocol(folder, tables, reason):
    ecu = vehicle_from_dict({"based_on": KIT, **tables}, None, folder)
    bench = open_bench(load_scenario("parallel", KIT, folder), lambda _: NativeRig(ecu))
    assert finish(bench) == ("aborted", reason)
    assert bench.world.car.pose == (0, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "traits", "believed"),
    [
        ({"drive_delay": 0.7}, {}, {}),
        ({}, {"creep_speed": 0.35}, {}),
        ({}, {"slope": 0.15}, {}),
        ({"creep_speed": 0.3}, {"slope": -0.15}, {}),
        ({"braking": 9}, {}, {"braking": 3}),
        ({}, {}, {"outputs": {"accelerator_request": {"signal": PEDAL, "acceleration": 2}}}),
        ({}, {}, {"outputs": {"accelerator_request": {"signal": PEDAL, "acceleration": 8}}}),
    ],
    ids=["dead time", "creep", "uphill", "downhill", "sharp brake", "sharp drive", "weak drive"],
)
def test_the_pedals_park_a_car_that_is_slow_on_a_slope_or_unlike_its_file(
    folder, keys, traits, believed
):
    car, ecu = (
        vehicle_from_dict({"based_on": PEDALS} | keys | each, None, folder)
        for each in ({}, believed)
    )
    scenario = replace(load_scenario("parallel"), vehicle=car, traits=Traits(**traits))
    assert cornu_hil.run(scenario, rig=NativeRig(ecu)).verdict.outcome == "parked"


@pytest.mark.targets
def test_it_parks_on_the_cortex_m4(folder):
    verdict = cornu_hil.run(load_scenario("parallel", PEDALS, folder), rig="cortex-m4").verdict
    assert (verdict.outcome, verdict.passed) == ("parked", True)


@pytest.mark.slow
@every_way
@pytest.mark.parametrize("case", [*EVERYDAY, "search-parallel"])
def test_it_parks_the_everyday_cases_and_a_search(shared, folder, case, vehicle, mode):
    path = shared / "cases" / "everyday" / f"{case}.toml" if case in EVERYDAY else case
    verdict = cornu_hil.run(load_scenario(path, vehicle, folder), mode=mode).verdict
    assert (verdict.outcome, verdict.passed) == ("parked", True), str(verdict)
