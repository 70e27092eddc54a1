"""Drafts of a made-up car, whose frames cantools encodes and this file seals."""

import binascii
import math
import tomllib

import cantools
import pytest

from cornu.bus.dbc import load_dbc
from cornu.drafting import draft_vehicle
from cornu.frame import Frame
from cornu.inspection.summary import summarise
from cornu.recordings import read_log, write_log
from cornu.vehicle import vehicle_from_dict

DBC = """VERSION ""
BO_ 256 Pulses: 4 A
 SG_ WheelPulses_RL : 0|10@1+ (1,0) [0|1000] "" A
 SG_ WheelPulses_RR : 16|10@1+ (1,0) [0|0] "" A
BO_ 257 Wheels: 4 A
 SG_ RL : 0|16@1+ (0.005,0) [0|300] "km/h" A
 SG_ RR : 16|16@1+ (0.005,0) [0|300] "km/h" A
BO_ 258 Lever: 2 A
 SG_ Gear : 0|3@1+ (1,0) [0|7] "" A
 SG_ Counter : 8|4@1+ (1,0) [0|15] "" A
 SG_ KeepAliveRequest : 12|1@1+ (1,0) [0|1] "" A
 SG_ DriverBelt : 14|2@1+ (1,0) [0|3] "" A
BO_ 259 Column: 8 A
 SG_ Crc : 0|8@1+ (1,0) [0|0] "" A
 SG_ Counter : 8|4@1+ (1,0) [0|15] "" A
 SG_ SteeringAngle : 16|16@1- (0.1,0) [-800|800] "deg" A
 SG_ Other : 32|16@1- (0.1,0) [-800|800] "deg" A
BA_DEF_ BO_ "GenMsgCycleTime" INT 0 9999;
BA_ "GenMsgCycleTime" BO_ 259 10;
"""
BUS = cantools.database.load_string(DBC)


def frame(seconds, name, **values):
    message = BUS.get_message_by_name(name)
    values = {signal.name: 0 for signal in message.signals} | values
    return Frame(round(seconds * 1e6), message.frame_id, message.encode(values, strict=False))


@pytest.fixture
def drafted(tmp_path):
    """The draft's table, and what inspecting the frames with it gives."""

    def draft(frames=(), dbc=DBC, **inputs):
        (tmp_path / "car.dbc").write_text(dbc, encoding="utf-8")
        log = tmp_path / "drive.log" if frames else None
        if log:
            write_log(log, frames)
        table = tomllib.loads(draft_vehicle(load_dbc(tmp_path / "car.dbc"), log, None, tmp_path))
        table["inputs"] |= inputs
        car = vehicle_from_dict(table, tmp_path)
        return table, log and summarise(read_log(log, vehicle=car), car)

    return draft


@pytest.mark.parametrize(
    ("role", "message", "right", "wrong"),
    [
        ("speed_rl", "WheelSpeeds", 'Wheel_RL 16 0.0625 ""', 'Slip_RL 16 0.0625 ""'),
        ("speed_rl", "ABS", 'WhlSpdRrL 14 0.03 "km^h"', 'WhlSpdRL 14 1 "%"'),
        ("steering_angle", "Steering", 'Position 16 0.04 "degree"', 'Angle 10 0.1 "degree"'),
        ("driver_torque", "Column", 'STEER_TORQUE_SENSOR 12 0.01 "Nm"', 'STEER_TORQUE_EPS 12 1 ""'),
        ("driver_torque", "EPS", 'Drv_Tq 8 0.1 "Nm"', 'DriverTq 12 1 "Nm"'),
        ("yaw_rate", "IMU", 'Gierrate 14 0.01 "°/s"', 'YawRate 14 0.01 "m/s^2"'),
    ],
)
def test_units_ranges_and_the_messages_name_count(drafted, role, message, right, wrong):
    dbc = f'VERSION ""\nBO_ 256 {message}: 8 A\n'
    for start, (name, bits, scale, unit) in ((0, wrong.split()), (32, right.split())):
        dbc += f" SG_ {name} : {start}|{bits}@1+ ({scale},0) [0|0] {unit} A\n"
    table = drafted(dbc=dbc)[0]["inputs"][role]
    assert (table if isinstance(table, str) else table["signal"]) == f"{message}.{name}"


def test_value_tables_find_a_gear_of_any_name_and_tell_a_switchs_states(drafted):
    gears = " ".join(f'{raw} "DI_Sel_{name}"' for raw, name in enumerate(["Park", *"RND", "SNA"]))
    belt = '0 "Unknown" 1 "Not_Buckled" 2 "Buckled"'
    dbc = f"{DBC}VAL_ 258 Gear {gears};\nVAL_ 258 DriverBelt {belt};\n".replace("Gear", "State")
    inputs = drafted(dbc=dbc)[0]["inputs"]
    assert list(inputs["gear"].values()) == ["Lever.State", "DI_Sel_Park"] + [
        f"DI_Sel_{letter}" for letter in "RND"
    ]
    assert inputs["belt_open"] == {"signal": "Lever.DriverBelt", "on": "Not_Buckled"}


def shunting(angle_signal, sign):
    """2 m back in gear 5, and 24 m of slalom in gear 2; gear 7 at rest."""
    for step in range(1000):
        time = step / 50
        gear = 7 if time < 1 else 5 if time < 6 else 2
        speed = 1.0 * (2 <= time < 4) + 2.0 * (7 <= time < 19)
        angle = 200 * math.sin(time)
        turn = math.tan(math.radians(angle / 15)) / 2.6 * 0.78
        yield frame(time, "Wheels", RL=3.6 * speed * (1 - turn), RR=3.6 * speed * (1 + turn))
        yield frame(time, "Lever", Gear=gear, DriverBelt=3)
        decoy = {"SteeringAngle": time, "Other": time}
        yield frame(time, "Column", **decoy | {angle_signal: sign * angle})


def test_the_cars_motion_tells_gears_belt_and_the_steerings_sense(drafted):
    table, summary = drafted(list(shunting("SteeringAngle", -1)))
    inputs = table["inputs"]
    assert inputs["gear"] == {"signal": "Lever.Gear", "neutral": 7, "reverse": 5, "drive": 2}
    assert inputs["belt_open"] == {"signal": "Lever.DriverBelt", "off": 3}
    assert inputs["steering_angle"] == {"signal": "Column.SteeringAngle", "scale": -1}
    assert summary.reverse_distance == pytest.approx(2, abs=0.2)
    assert summary.forward_distance == pytest.approx(24, abs=0.5)


@pytest.mark.parametrize(("angle", "other"), [("SteeringAngle", "SteerPos"), ("X1", "X2")])
def test_the_steering_is_the_signal_that_turns_with_the_car(drafted, angle, other):
    dbc = DBC.replace("SteeringAngle", angle).replace("Other", other)
    table, _ = drafted(list(shunting("Other", 1)), dbc)
    assert table["inputs"]["steering_angle"] == f"Column.{other}"


def test_travel_without_a_gear_is_warned_of(drafted):
    frames = [each for each in shunting("SteeringAngle", 1) if each.id != 258]
    assert "no gear or direction is bound" in str(drafted(frames)[1].warnings)


@pytest.mark.parametrize("wrap", [1000, 1001, 1024])
def test_pulses_wrap_as_the_range_and_the_recording_say(drafted, wrap):
    counts = [(900 + 11 * n) % wrap for n in range(301)]
    frames = [
        frame(n / 50, "Pulses", WheelPulses_RL=count, WheelPulses_RR=count)
        for n, count in enumerate(counts)
    ]
    roles = drafted(frames)[1].roles
    assert (roles["pulses_rl"].high, roles["pulses_rr"].high) == (3300, 3300)
    assert drafted()[0]["inputs"]["pulses_rl"]["wrap"] == 1000
    untold = drafted(frames, pulses_rl="WheelPulses_RL")[1].roles["pulses_rl"]
    assert 3300 - (wrap == 1001) * 4 <= untold.high <= 3300  # a count of 1000 may never be seen


@pytest.mark.parametrize("name", ["Counter", "Nameless"])
def test_a_flag_beside_the_counter_is_no_part_of_it(drafted, name):
    frames = [frame(n / 100, "Lever", Counter=n % 16, KeepAliveRequest=1) for n in range(200)]
    table, summary = drafted(frames, DBC.replace("Counter", name) + 'VAL_ 258 Gear 0 "D" 1 "R";')
    assert table["messages"]["Lever"]["counter"] == {"signal": name}
    assert not any(summary.roles["gear"].failures.values())


@pytest.mark.parametrize(("sent", "period"), [(range(0, 400, 10), 0.1), ([0, 1, 2, 4, 5, 7], None)])
def test_the_recorded_period_beats_the_dbcs_unless_frames_were_lost(drafted, sent, period):
    table, summary = drafted([frame(n / 100, "Column", SteeringAngle=n / 10) for n in sent])
    assert table["messages"]["Column"].get("period") == period
    assert summary.roles["steering_angle"].gaps == 0


@pytest.mark.parametrize(
    ("angles", "warning"),
    [
        ([-3276.8] * 9, "every value of steering_angle is 0x8000, a likely invalid marker"),
        ([3276.7] * 2 + [1] * 7, "some values of steering_angle are 0x7FFF"),
    ],
)
def test_an_invalid_marker_is_drafted_or_else_pointed_out(drafted, angles, warning):
    frames = [frame(n / 100, "Column", SteeringAngle=angle) for n, angle in enumerate(angles)]
    assert (
        drafted(frames)[0]["inputs"]["steering_angle"]["invalid"] == round(angles[0] * 10) % 65536
    )
    assert warning in drafted(frames, steering_angle="SteeringAngle")[1].warnings[0]


def crc(data, polynomial, rest):
    for byte in data:
        rest ^= byte
        for _ in range(8):
            rest = (rest << 1 ^ polynomial * (rest >> 7)) % 256
    return rest


def mirrored(byte):
    return int(f"{byte:08b}"[::-1], 2)


DATA_IDS = [(37 * count + 11) % 256 for count in range(16)]
SEALS = {
    "sum": lambda data, count: -sum(data) % 256,
    "E2E 1": lambda data, count: crc(b"\x23\x01" + data, 0x1D, 0),
    "E2E 1, alternating": lambda data, count: crc(bytes([(0x23, 1)[count % 2]]) + data, 0x1D, 0),
    "E2E 2": lambda data, count: crc(data + bytes([DATA_IDS[count]]), 0x2F, 0xFF) ^ 0xFF,
    "a rare CRC": lambda data, count: mirrored(crc(map(mirrored, data), 0x9B, 0xFF)),
    "Dataspeed": lambda data, count: crc(b"\x01\x03" + data, 0x1D, 0xFF) ^ 0xFF,
    "none": lambda data, count: hash(tuple(data)) % 256,
}


@pytest.mark.parametrize(
    ("seal", "found"),
    [
        ("sum", {"kind": "sum"}),
        ("E2E 1", {"kind": "crc8", "polynomial": 0x1D}),
        ("E2E 1, alternating", {"kind": "e2e-1", "data_id": 0x0123}),
        ("E2E 2", {"kind": "e2e-2", "data_ids": DATA_IDS}),
        ("a rare CRC", {"kind": "crc8", "polynomial": 0x9B, "reflected": True}),
        ("Dataspeed", {"kind": "dataspeed"}),
        ("none", {}),
    ],
)
@pytest.mark.parametrize("name", ["Crc", "Nameless"])
def test_each_kind_of_checksum_is_found_and_none_is_invented(drafted, seal, found, name):
    frames = []
    for n in range(120):
        count = n % (15 if "E2E 1" in seal else 16)
        each = frame(n / 100, "Column", Counter=count, SteeringAngle=n * n / 100)
        frames.append(
            each._replace(data=bytes([SEALS[seal](each.data[1:], count)]) + each.data[1:])
        )
    table, summary = drafted(frames, DBC.replace("Crc", name))
    checksum = table["messages"]["Column"].get("checksum", {})
    assert (found.items() <= checksum.items(), bool(checksum)) == (True, bool(found))
    assert not any(summary.roles["steering_angle"].failures.values())


@pytest.mark.parametrize(
    ("data_id", "found"),
    [
        (b"\x34\x12", {"kind": "e2e-5", "data_id": 0x1234}),
        (b"\x03\xf9", {"kind": "hyundai-fd"}),
        (b"", {"kind": "crc16", "polynomial": 0x1021}),
    ],
)
def test_a_crc_of_16_bits_is_found(drafted, data_id, found):
    frames = []
    for n in range(40):
        each = frame(n / 100, "Column", SteeringAngle=n * n / 100)
        seal = binascii.crc_hqx(each.data[2:] + data_id, 0xFFFF).to_bytes(2, "little")
        frames.append(each._replace(data=seal + each.data[2:]))
    table, summary = drafted(frames, DBC.replace("Crc : 0|8", "Crc : 0|16"))
    assert found.items() <= table["messages"]["Column"]["checksum"].items()
    assert not any(summary.roles["steering_angle"].failures.values())


def test_a_draft_points_to_a_finished_file_for_the_same_dbc(cli, shared):
    draft = cli("inspect", shared / "can/raptor/New_Eagle_DBW_3.4.dbc").stdout
    assert 'based_on = "new-eagle-raptor"' in draft
