"""What the binding takes from a DBC, and what it refuses."""

import math

import pytest

from cornu.bus.binding.identifiers import free_first_id
from cornu.bus.binding.resolve import bind
from cornu.bus.binding.units import si_factor
from cornu.config import compile_config
from cornu.errors import InputError
from cornu.vehicle import vehicle_from_dict
from support.awkward_car import FOLDER, awkward_car

DEGREE = math.pi / 180


@pytest.mark.parametrize(
    ("role", "unit", "factor"),
    [
        ("speed_fl", "KPH", 1 / 3.6),
        ("speed_fl", "Unit_KiloMeterPerHour", 1 / 3.6),
        ("speed_fl", "[m/sec]", 1),
        ("speed_fl", "rad/s", 0.3),
        ("speed_fl", "1/min", 0.3 * math.tau / 60),
        ("steering_angle", "°", DEGREE),
        ("steer_request", "Unit_DegreOfArc", DEGREE),
        ("yaw_rate", "Degrees per second", DEGREE),
        ("yaw_rate", "Unit_DegreOfArcPerSecon", DEGREE),
        ("driver_torque", "N·m", 1),
        ("driver_torque", "Unit_centiNewtoMeter", 0.01),
    ],
)
def test_units_are_understood_as_dbcs_spell_them(role, unit, factor):
    assert si_factor(role, unit, wheel_radius=0.3) == pytest.approx(factor)


STEERING_SUM = "messages.Steering.checksum"


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        (
            {"inputs.speed_rl": "Wheels.SpeedLef"},
            "inputs.speed_rl: .* did you mean Wheels.SpeedLeft",
        ),
        ({"inputs.speed_rl": "Status.SpeedLeft"}, "did you mean Wheels.SpeedLeft"),
        ({"inputs.speed_rl": "Weels.SpeedLeft"}, "no message 'Weels' .* did you mean Wheels"),
        ({"inputs.driver_torque": "Torque"}, "write Chassis.Torque or SteerCommand.Torque"),
        ({"inputs.steering_angle.plus": "Fien"}, "did you mean Fine"),
        ({"inputs.steering_angle.plus": "Chassis.Yaw"}, "same message"),
        ({"inputs.gear.drive": "Sprot"}, "inputs.gear: drive: .* did you mean Sport"),
        ({"inputs.gear.drive": 16}, "16 does not fit the 4 bits of Lever"),
        ({"inputs.gear.reverse": "Sport"}, "6 means both reverse and drive"),
        ({"inputs.epas_state": "Assist"}, "say which value of Assist means active"),
        ({"inputs.speed_rl": "Wheels.Left"}, 'gives no unit; set unit = "km/h"'),
        ({"inputs.speed_rl": "Status.Odometer"}, "'km' does not suit"),
        ({"wheel_radius": None}, "needs the key wheel_radius"),
        ({"inputs.steering_angle.scale": 0}, "check scale"),
        ({"inputs.steering_angle.offset": 1e300}, "offset"),
        ({"inputs.steering_angle.range": [1, -1]}, "lowest, highest"),
        ({"inputs.steering_angle.valid_if.Quality": []}, "at least one value"),
        ({"inputs.pulses_rl.wrap": 1025}, "lower wrap"),
        ({"inputs.yaw_rate.valid_if.TorqueSign": 0}, "never puts TorqueSign into one frame"),
        ({"inputs.driver_torque": None}, "to steer, Cornu also needs driver_torque"),
        ({"outputs.gear_request": None}, "to drive, Cornu also needs gear_request"),
        ({"outputs.steer_mode": "Enable"}, "to send for idle and arm and active"),
        ({"outputs.steer_request": "SteerCommand.Angle"}, "check max_steer, unit and sign"),
        ({"outputs.speed_request": "SpeedLeft"}, "float signal"),
        ({"outputs.brake_request": "SteerCommand.Key"}, "separate messages"),
        ({"outputs.brake_request": "Status.Odometer"}, "both inputs and outputs"),
        ({"outputs.brake_request": ["Roll", "Doors.Open"]}, "in one message"),
        ({"messages.Statsu.bus": 1}, "did you mean Status"),
        ({"messages.0x140.bus": 1}, "Status has two tables"),
        ({"messages.Status.skip": None}, r'messages.Status: .* opt out with skip = \["counter"\]'),
        ({"messages.Status.checksum": None}, r'skip = \["counter", "checksum"\]'),
        ({"messages.Steering.skip": "checksum"}, "both given and skipped"),
        ({"messages.Status.period": None}, "set period"),
        ({"messages.Status.length": 2}, "Xor needs a frame of 3 bytes"),
        ({"messages.DriveCommand.period": 0.015}, "every 10 ms"),
        ({"messages.DriveCommand.length": 9}, "no CAN frame has 9 bytes"),
        ({"messages.DriveCommand.constants.Speed": 0}, "same bits"),
        ({"messages.DriveCommand.counter.wrap": 17}, "4 bits cannot count to 16"),
        ({"messages.DriveCommand.counter.step": 12}, "step must be less than 12"),
        ({"messages.SteerCommand.constants.Function": 1}, "Function must be 2"),
        ({"messages.SteerCommand.counter": None}, "needs a counter"),
        ({"messages.SteerCommand.checksum.data_id": 0x1234}, "12 bits at most"),
        ({"messages.SteerCommand.checksum.data_id_mode": "low"}, "profile 11"),
        ({"messages.Wheels.checksum.data_ids": [1, 2]}, "16 bytes"),
        ({f"{STEERING_SUM}.polynomial": None}, "needs the key polynomial"),
        ({f"{STEERING_SUM}.data_id": 1}, "no use for data_id"),
        ({f"{STEERING_SUM}.signal": "Fine"}, "needs 8 bits"),
        ({f"{STEERING_SUM}.bytes": [0, 8]}, "from 0 to 7"),
        ({STEERING_SUM: "sum"}, "give its byte"),
        ({"first_id": 0x600}, r"clash with Doors \(0x608\); set first_id = 0x620"),
        ({"first_id": 0x141}, "clash with SteerCommand"),
        ({"messages.DriveCommand.id": 0x608}, "0x608 clashes with Doors"),
        ({"messages.DriveCommand.id": 0x130}, "0x130 clashes with Steering"),
        ({"messages.DriveCommand.id": 0x670}, "clash with DriveCommand"),
        (
            {"inputs.door_open": [{"signal": "Wheels.SpeedLeft", "on": list(range(64))}] * 3},
            "the core holds 160",
        ),
        ({"inputs.steering_angle.sign": "47|1@0+"}, "same bits"),
        ({"dbc": ""}, "name of a file"),
        ({"dbc": []}, "at least one"),
    ],
)
def test_a_binding_that_could_not_work_is_refused_with_a_remedy(changes, complaint):
    with pytest.raises(InputError, match=f"^awkward.toml: .*{complaint}"):
        compile_config(awkward_car(changes))


def test_a_message_can_be_named_by_its_id():
    by_id = awkward_car({"inputs.gear.signal": "0x140.Lever"})
    assert compile_config(by_id) == compile_config(awkward_car())


def test_an_id_on_the_other_bus_is_no_clash():
    outputs = bind(
        awkward_car({"messages.DriveCommand.id": 0x670, "messages.DriveCommand.bus": 1})
    ).outputs
    assert outputs[1].place == (0x670, False, 1)


def test_a_request_from_cornus_dbc_may_not_take_an_id_of_the_cars(tmp_path):
    (tmp_path / "body.dbc").write_text("BO_ 273 Wipers: 8 CAR\n")
    table = vehicle_from_dict({"first_id": 0x400}).to_table() | {"dbc": ["body", "cornu"]}
    table |= vehicle_from_dict({}).model_dump(
        include={"inputs", "outputs", "messages"}, exclude_defaults=True
    )
    with pytest.raises(InputError, match="DriveRequest: id 0x111 clashes with Wipers"):
        bind(vehicle_from_dict(table, tmp_path))


def test_cornus_block_may_not_move_onto_the_reference_cars_messages():
    with pytest.raises(InputError, match="clash with WheelPulses"):
        bind(vehicle_from_dict({"first_id": 0xF0}))


def test_the_free_block_is_sought_above_then_below_and_never_among_diagnostic_ids():
    assert free_first_id([0x61F]) == 0x620
    assert free_first_id(range(0x5F0, 0x700)) == 0x5D0
    assert free_first_id(range(0, 0x700, 0x10)) is None


def test_a_role_behind_two_multiplexers_needs_both(tmp_path):
    text = (FOLDER / "awkward.dbc").read_text().replace("TorqueSign m1 ", "TorqueSign m1M ")
    text = text.replace("Torque m1 : 8|", "Torque m0 : 8|") + (
        "SG_MUL_VAL_ 288 Torque TorqueSign 0-0;\nSG_MUL_VAL_ 288 TorqueSign Page 1-1, 3-3;\n"
        "SG_MUL_VAL_ 288 Yaw Page 0-0;\nSG_MUL_VAL_ 288 Temperature Page 2-2;\n"
    )
    (tmp_path / "awkward.dbc").write_text(text)
    inputs = bind(awkward_car({"inputs.driver_torque": "Chassis.Torque"}, tmp_path)).inputs
    [torque] = [role for each in inputs for role in each.bindings if role.role == "driver_torque"]
    pages = {page.signal.name: page.raws for page in torque.present_if}
    assert pages == {"TorqueSign": {0}, "Page": {1, 3}}
