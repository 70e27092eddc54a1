"""On/off inputs and roles with several signals, in the core and in the bench's codec."""

import cantools
import pytest

from cornu._core import ffi, lib
from cornu.bus.coding import INVALID, BusCodec
from cornu.config import compile_config
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.vehicle import vehicle_from_dict
from support.bus_layer import BusLayer

DBC = """VERSION ""
BO_ 16 Front: 8 CAR
 SG_ Flag : 0|1@1+ (1,0) [0|1] "" ECU
 SG_ Door : 2|2@1+ (1,0) [0|3] "" ECU
 SG_ Pedal : 8|10@1+ (0.1,0) [0|100] "%" ECU
 SG_ Force : 24|8@1- (-2,10) [0|0] "N" ECU
BO_ 17 Rear: 8 CAR
 SG_ Boot : 0|1@1+ (1,0) [0|1] "" ECU
VAL_ 16 Door 0 "Closed" 1 "Ajar" 2 "Open" 3 "SNA" ;
"""
DATABASE = cantools.database.load_string(DBC)
UNCHECKED = {"period": 0.02, "skip": ["counter", "checksum"]}


@pytest.fixture
def car(tmp_path):
    (tmp_path / "body.dbc").write_text(DBC)
    messages = {"Front": UNCHECKED, "Rear": UNCHECKED}
    return lambda **inputs: vehicle_from_dict(
        {"dbc": "body", "inputs": inputs, "messages": messages}, tmp_path
    )


def frame(name, micros=0, **values):
    message = DATABASE.get_message_by_name(name)
    rest = {signal.name: signal.offset for signal in message.signals}
    return Frame(micros, message.frame_id, message.encode(rest | values, strict=False))


def was_heard(core, role):
    return lib.cornu_was_heard(ffi.addressof(core[role]))


@pytest.mark.parametrize(
    ("table", "signals", "expected"),
    [
        ("Flag", {"Flag": 1}, True),
        ({"signal": "Flag", "on": 0}, {"Flag": 1}, False),
        ("Door", {"Door": "Open"}, True),
        ("Door", {"Door": "SNA"}, INVALID),
        ({"signal": "Door", "on": "Open"}, {"Door": "Ajar"}, False),
        ({"signal": "Door", "on": ["Open", "SNA"]}, {"Door": "SNA"}, True),
        ({"signal": "Door", "on": "Open", "off": "Closed"}, {"Door": "Ajar"}, INVALID),
        ({"signal": "Pedal", "above": 2.3}, {"Pedal": 2.3}, False),
        ({"signal": "Pedal", "above": 2.3}, {"Pedal": 2.4}, True),
        ({"signal": "Pedal", "below": 2.3}, {"Pedal": 2.3}, False),
        ({"signal": "Force", "above": 20}, {"Force": 22}, True),
        ({"signal": "Force", "above": 20}, {"Force": 20}, False),
        ({"signal": "Force", "above": 20}, {"Force": -100}, False),
        ({"signal": "Force", "below": -4}, {"Force": -6}, True),
        ({"signal": "Flag", "only_if": {"Door": "Open"}}, {"Flag": 1, "Door": "Open"}, True),
        ({"signal": "Flag", "only_if": {"Door": "Open"}}, {"Flag": 1, "Door": "Ajar"}, False),
        (["Flag", "Door"], {"Door": "Ajar"}, True),
        (["Flag", "Door"], {"Flag": 1, "Door": "SNA"}, INVALID),
    ],
)
def test_a_switch_is_a_flag_some_values_or_a_threshold(car, table, signals, expected):
    vehicle = car(door_open=table)
    core, codec = BusLayer(compile_config(vehicle)), BusCodec(vehicle)
    core.receive(frame("Front", **signals))
    is_good = core.health("door_open") == "good"
    assert (bool(core["door_open"].value) if is_good else INVALID) is expected
    assert codec.decode(frame("Front", **signals)) == {"door_open": expected}

    for on in (True, False):
        core.receive(codec.encode_car(codec.car_messages[0], {"door_open": on}, 0))
        assert (core.health("door_open"), core["door_open"].value) == ("good", on)


def test_any_message_turns_a_switch_on_and_only_all_turn_it_off(car):
    vehicle = car(door_open=["Flag", "Boot"])
    core, codec = BusLayer(compile_config(vehicle)), BusCodec(vehicle)
    frames = [frame("Rear", Boot=1), frame("Front"), frame("Front", Flag=1), frame("Rear")]
    for each, on in zip([*frames, frame("Front")], [True] * 4 + [False], strict=True):
        core.receive(each)
        assert core["door_open"].value == codec.decode(each)["door_open"] == on


def test_a_switch_that_was_never_heard_differs_from_one_that_fell_silent(car):
    core = BusLayer(compile_config(car(door_open=["Flag", "Boot"])))
    core.age(500_000)
    assert (was_heard(core, "door_open"), was_heard(core, "belt_open")) == (False, False)
    core.receive(frame("Rear", 500_000))
    assert core.health("door_open") == "good"
    core.receive(frame("Front", 600_000))
    assert (was_heard(core, "door_open"), core.health("door_open")) == (True, "timeout")


def test_a_kits_own_flags_must_all_be_heard(car):
    core = BusLayer(compile_config(car(drive_fault=["Flag", "Boot"])))
    core.receive(frame("Rear"))
    assert core.health("drive_fault") == "timeout"


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"above": 200}, "never crosses 200"),
        ({"above": 2, "on": 1}, "only one of these"),
        ({"on": 1, "off": 1}, "both on and off"),
        ({"signal": "Flag", "on": [0, 1]}, "no value left for off"),
    ],
)
def test_a_switch_that_could_not_switch_is_refused(car, keys, complaint):
    with pytest.raises(InputError, match=f"inputs.brake_pedal: .*{complaint}"):
        compile_config(car(brake_pedal={"signal": "Pedal"} | keys))
