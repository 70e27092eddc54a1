"""The bench's codec against frames from cantools."""

import math

import cantools
import pytest

from cornu._core import lib
from cornu.bus.coding import INVALID, BusCodec
from cornu.config import compile_config
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.vehicle import Vehicle
from cornu.vehicle.model import CORNU_DBC
from support.awkward_car import awkward_car, chassis, crc8, status, steering, wheels
from support.bus_layer import BusLayer

VALUES = {
    "pulses_rl": 2005,
    "pulses_rr": 1024,
    "speed_rl": 2 * 0.44704,
    "speed_rr": math.tau * 0.3,
    "direction": "reverse",
    "steering_angle": math.radians(39.7),
    "driver_torque": -2.5,
    "epas_state": "ready",
    "gear": "drive",
    "yaw_rate": math.radians(-10),
}
FRAMES = {
    "Wheels": [wheels(0, Left=5, Right=1, SpeedLeft=2.0, SpeedRight=1100, Direction=2)],
    "Steering": [steering(n * 10_000, Coarse=-20, Fine=3) for n in range(20)],
    "Chassis": [chassis(0, Page=1, Torque=250, TorqueSign=1), chassis(0, Page=0, Yaw=-500)] * 2,
    "Status": [status(0, Assist=1, Lever=4)],
}


@pytest.fixture
def codec():
    return BusCodec(awkward_car())


def test_the_cars_frames_are_those_that_cantools_makes(codec):
    for message in codec.car_messages:
        expected = FRAMES[message.name]
        assert [codec.encode_car(message, VALUES, each.micros) for each in expected] == expected


def test_frames_from_cantools_decode_to_their_roles(codec):
    decoded = {}
    for frame in (frame for frames in FRAMES.values() for frame in frames):
        decoded |= codec.decode(frame)
        assert codec.check(frame) is None
    assert decoded == pytest.approx(VALUES | {"pulses_rl": 5, "pulses_rr": 1})


@pytest.mark.parametrize("role", sorted(VALUES.keys() - {"speed_rl", "driver_torque"}))
def test_an_invalid_value_is_invalid_to_the_codec_and_to_the_core(codec, role):
    core = BusLayer(compile_config(awkward_car()))
    [message] = [each for each in codec.car_messages if role in each.roles]
    frames = [codec.encode_car(message, VALUES | {role: INVALID}, n * 20_000) for n in range(2)]
    for frame in frames:
        core.receive(frame)
    assert (codec.decode(frames[1])[role], codec.check(frames[1])) == (INVALID, "invalid-signal")
    assert core.health(role) == "invalid"


def test_a_frozen_counter_repeats_and_is_noticed(codec):
    message = codec.car_messages[0]
    frames = [codec.encode_car(message, VALUES, 0, freeze_counter=n == 2) for n in range(4)]
    assert [frame.data[1] & 0xF for frame in frames] == [0, 1, 1, 2]
    assert list(map(codec.check, frames[1:], frames)) == [None, "bad-counter", None]


def test_short_and_unknown_frames_decode_to_nothing(codec):
    short, unknown = steering(0)._replace(data=bytes(7)), steering(0)._replace(bus=1)
    assert (codec.decode(short), codec.check(short)) == (None, "bad-length")
    assert (codec.decode(unknown), codec.check(unknown), codec.message_of(unknown)) == (None,) * 3


@pytest.mark.parametrize(("number", "mode"), list(enumerate(["idle", "arm", "active"])))
def test_the_cores_requests_are_read_and_can_be_made_byte_for_byte(codec, number, mode):
    frames = BusLayer(compile_config(awkward_car())).send(
        steering=True, steer_mode=number, steering_angle=math.radians(-45),
        driving=True, speed=0.5, gear=lib.CORNU_GEAR_REVERSE, brake=True,
    )  # fmt: skip
    values = {"steer_mode": mode, "steer_request": math.radians(-45)}
    values |= {"speed_request": 0.5, "gear_request": "reverse", "brake_request": True}
    assert codec.decode(frames[0]) | codec.decode(frames[1]) == pytest.approx(values)
    assert [codec.encode_car(message, values, 0) for message in codec.request_messages] == frames
    assert all(map(codec.is_ecu_output, frames))


def test_own_messages_are_as_cornus_dbc_says_wherever_their_block_is(codec):
    database = cantools.database.load_file(CORNU_DBC)
    values = {
        "Action": "drive",
        "Watch": "left",
        "Gear": "reverse",
        "SpeedLimit": 0.4,
        "DistanceToStop": -1.25,
    }
    for count in range(17):
        frame = codec.encode_own("DriverPrompt", values, 0)
        home = database.get_message_by_name("DriverPrompt")
        signals = {
            name: getattr(each, "name", each) for name, each in home.decode(frame.data).items()
        }
        assert frame.id == codec.own_id("DriverPrompt") == home.frame_id + 0x60
        assert signals.pop("Crc") == crc8(
            home.frame_id.to_bytes(2, "little") + frame.data[1:], 0x1D
        )
        assert signals == pytest.approx(values | {"Counter": count % 15})
        assert codec.decode_own(frame) == ("DriverPrompt", signals)


def test_a_damaged_own_frame_is_not_decoded():
    codec = BusCodec(Vehicle())
    frame = codec.encode_own("EcuStatus", {"State": "parked"}, 0)
    for data, cause in ((frame.data[:7] + b"\x01", "bad-checksum"), (b"", "bad-length")):
        damaged = frame._replace(data=data)
        assert (codec.decode_own(damaged), codec.check(damaged)) == (None, cause)


def test_only_what_the_ecu_sends_is_its_output(codec):
    ids = [codec.own_id("EcuStatus"), codec.own_id("DriverCommand"), 0x130]
    assert [codec.is_ecu_output(Frame(0, each, b"")) for each in ids] == [True, False, False]


def test_an_unknown_value_name_gets_the_nearest(codec):
    with pytest.raises(InputError, match="did you mean geometric"):
        codec.encode_own("DriverCommand", {"Planner": "geometrik"}, 0)
