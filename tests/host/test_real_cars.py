"""The built-in vehicle files against their cars' recordings. The figures are those published
with the recordings."""

import math
from functools import cache

import pytest

from cornu.bus.coding import INVALID, BusCodec
from cornu.bus.dbc import load_dbc
from cornu.config import compile_config
from cornu.recordings import read_log
from cornu.vehicle import load_vehicle
from support.bus_layer import ROLES, BusLayer

LOGS = {
    "ford-mustang-s550": "drive.log",
    "toyota-rav4": "highway.log",
    "hyundai-kona": "parked.csv",
}


@cache
def played(shared, name):
    vehicle = load_vehicle(name, shared / "can" / name)
    frames = list(read_log(shared / "can" / name / LOGS[name], vehicle=vehicle))
    core = BusLayer(compile_config(vehicle))
    for frame in frames:
        core.receive(frame)
    return vehicle, frames, core


@pytest.mark.parametrize(
    ("name", "dropped"),
    [
        ("ford-mustang-s550", {}),
        ("toyota-rav4", {}),
        ("hyundai-kona", {"steering_angle": {"invalid": 39}}),  # the frames that begin FF 7F
    ],
)
def test_every_bound_role_is_heard_and_passes_its_checks(shared, name, dropped):
    vehicle, _, core = played(shared, name)
    assert {role: core.dropped(role) for role in ROLES if core.dropped(role)} == dropped
    recorded = {role for role, _ in vehicle.inputs.tables()} - {"door_open", "belt_open"}
    assert all(core[role].updates > 50 for role in recorded)


@pytest.mark.parametrize(
    ("name", "role", "metres"),
    [
        ("ford-mustang-s550", "pulses_rl", 309.3),
        ("ford-mustang-s550", "pulses_rr", 309.3),
        ("toyota-rav4", "pulses_axle", 1011.8),
        ("hyundai-kona", "pulses_rl", 0),
    ],
)
def test_the_pulses_add_up_to_the_distance_driven(shared, name, role, metres):
    vehicle, _, core = played(shared, name)
    assert core[role].pulses * vehicle.metres_per_pulse == pytest.approx(metres, rel=0.01)


@pytest.mark.parametrize("name", LOGS)
def test_cornus_own_messages_keep_off_every_id_in_the_recording(shared, name):
    vehicle, frames, _ = played(shared, name)
    requests = {m.id for m in BusCodec(vehicle).request_messages if m.name == "DriveRequest"}
    ours = {*range(vehicle.first_id, vehicle.first_id + 0x20), *requests}
    assert ours.isdisjoint(frame.id for frame in frames)


def test_the_rav4s_fault_bits_make_a_speed_invalid(shared):
    vehicle, frames, _ = played(shared, "toyota-rav4")
    database = load_dbc(shared / "can" / "toyota-rav4" / vehicle.dbc[0]).database
    frame = next(frame for frame in frames if frame.id == 0xAA)
    for wheel in ("FL", "FR", "RL", "RR"):
        signals = database.decode_message(0xAA, frame.data) | {f"WHEEL_SPEED_{wheel}_FAULT": 1}
        core = BusLayer(compile_config(vehicle))
        core.receive(frame._replace(data=database.encode_message(0xAA, signals, strict=False)))
        assert [role for role in ROLES if core.dropped(role)] == [f"speed_{wheel.lower()}"]


@pytest.mark.parametrize("name", ["ford-mustang-s550", "toyota-rav4"])
def test_an_installed_opendbc_is_enough(name):
    pytest.importorskip("opendbc")
    assert compile_config(load_vehicle(name))


def test_the_codec_agrees_on_the_konas_checksums_and_invalid_angles(shared):
    vehicle, frames, _ = played(shared, "hyundai-kona")
    codec = BusCodec(vehicle)
    failures = [frame for frame in frames if codec.check(frame)]
    assert len(failures) == 39
    assert all(codec.decode(frame) == {"steering_angle": INVALID} for frame in failures)


def test_cornu_asks_for_the_sensors_angle_as_the_mustangs_own_module_does(shared):
    vehicle, frames, _ = played(shared, "ford-mustang-s550")
    codec = BusCodec(vehicle)
    core = BusLayer(compile_config(vehicle))
    sensor = next(frame for frame in frames if frame.id == 0x85)
    recorded = next(frame for frame in frames if frame.id == 0x3A8)
    angle = codec.decode(sensor)["steering_angle"]
    [ours] = core.send(steering=True, steering_angle=angle)
    assert ours.id == 0x3A8
    assert abs(int.from_bytes(ours.data[2:4]) - int.from_bytes(recorded.data[2:4])) <= 2
    assert codec.decode(ours)["steer_request"] == pytest.approx(angle, abs=math.radians(0.05))
