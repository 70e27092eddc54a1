"""From requests to frames, which cantools reads back."""

import math

import pytest

from cornu._core import ffi, lib
from cornu.config import compile_config
from support.awkward_car import DATABASE, FOLDER, awkward_car, crc8
from support.bus_layer import BusLayer


@pytest.fixture(params=["compiled now", "stored by version 1"])
def core(request):
    is_stored = request.param != "compiled now"
    blob = (FOLDER / "awkward.cfg").read_bytes() if is_stored else compile_config(awkward_car())
    return BusLayer(blob)


def test_nothing_is_sent_unless_asked_for(core):
    assert core.send(steer_mode=lib.CORNU_STEER_ACTIVE, steering_angle=1, speed=1) == []


@pytest.mark.parametrize(
    ("mode", "degrees", "expected"),
    [
        (lib.CORNU_STEER_IDLE, 12.34, {"Enable": 0, "Steer": 0, "Angle": 12.3, "AngleSign": 1}),
        (lib.CORNU_STEER_ARM, -400, {"Enable": 1, "Steer": 0, "Angle": 400, "AngleSign": 0}),
        (lib.CORNU_STEER_ACTIVE, 900, {"Enable": 1, "Steer": 1, "Angle": 819.1, "AngleSign": 1}),
    ],
)
def test_a_steering_request_has_its_handshake_page_and_constants(core, mode, degrees, expected):
    [frame] = core.send(steering=True, steer_mode=mode, steering_angle=math.radians(degrees))
    fixed = {"Function": 2, "Key": 0xA5, "Counter": 0, "Crc": frame.data[0]}
    assert DATABASE.decode_message(frame.id, frame.data) == pytest.approx(expected | fixed)


def test_e2e_frames_count_to_14_and_carry_the_data_ids_nibble(core):
    frames = [core.send(steering=True, steering_angle=0.1 * n)[0] for n in range(17)]
    assert [frame.data[1] for frame in frames] == [0x10 + n % 15 for n in range(17)]
    assert all(frame.data[0] == crc8(b"\x23\x00" + frame.data[1:], 0x1D) for frame in frames)


def test_a_drive_request_keeps_its_period_id_and_protection(core):
    wanted = {"driving": True, "speed": 0.5, "gear": lib.CORNU_GEAR_REVERSE, "brake": True}
    sent = {step: frame for step in range(35) for frame in core.send(**wanted)}
    assert list(sent) == [0, 5, 10, 15, 20, 25, 30]
    for number, frame in enumerate(sent.values()):
        signals = DATABASE.decode_message("DriveCommand", frame.data, decode_choices=False)
        assert (frame.id, frame.extended) == (0x18FF0001, True)
        assert (signals["Speed"], signals["Gear"], signals["Roll"]) == (pytest.approx(1.8), 2, 0)
        assert signals["Counter"] == 2 * number % 12
        assert sum(int(digit, 16) for digit in frame.data.hex()) % 16 == 8


def test_a_message_that_was_silent_is_sent_at_once(core):
    assert [len(core.send(driving=wanted)) for wanted in (True, False, True)] == [1, 0, 1]


def test_the_side_follows_the_sign_of_an_active_request():
    side = {"signal": "SteerCommand.Key", "centre": 2, "left": 1, "right": 3}
    car = awkward_car({"outputs.steer_side": side, "messages.SteerCommand.constants": None})
    core = BusLayer(compile_config(car))
    requests = [(lib.CORNU_STEER_ACTIVE, angle) for angle in (1, 0, -1)] + [
        (lib.CORNU_STEER_ARM, 1)
    ]
    frames = [core.send(steering=True, steer_mode=m, steering_angle=a)[0] for m, a in requests]
    assert [frame.data[7] for frame in frames] == [1, 2, 3, 2]


@pytest.mark.parametrize(
    ("removed", "abilities"),
    [
        ([], (True, True)),
        (["outputs.speed_request", "outputs.gear_request", "outputs.brake_request"], (True, False)),
        (["outputs"], (False, False)),
    ],
)
def test_the_core_knows_what_it_can_ask_for(removed, abilities):
    core = BusLayer(compile_config(awkward_car(dict.fromkeys(removed))))
    assert (lib.cornu_can_steer(core.config), lib.cornu_can_drive(core.config)) == abilities


def test_only_a_requests_own_id_and_bus_count_as_an_output(core):
    places = [(0x150, False, 0), (0x150, False, 1), (0x150, True, 0), (0x130, False, 0)]
    frames = [ffi.new("cornu_frame *", place) for place in places]
    assert [lib.cornu_is_output_frame(core.config, f) for f in frames] == [
        True,
        False,
        False,
        False,
    ]
