"""Reading and writing vehicle files."""

import math
import pickle
import shutil

import pytest

from cornu.config import compile_config
from cornu.errors import InputError
from cornu.vehicle import Vehicle, load_vehicle, save_vehicle, vehicle_from_dict
from support.awkward_car import FOLDER, awkward_car

AWKWARD = (FOLDER / "awkward.toml").read_text(encoding="utf-8")


def test_the_defaults_are_the_reference_car():
    car = load_vehicle("Reference")
    assert car == Vehicle()
    assert (car.length, car.width, car.wheelbase, car.rear_overhang) == (4.2, 1.8, 2.58, 0.74)
    assert (car.steering_ratio, car.metres_per_pulse, car.track) == (15, 0.021, 1.55)


def test_a_body_alone_gets_the_reference_bus_and_sensors_that_fit_it():
    van = vehicle_from_dict({"length": 6, "width": 2.4, "wheelbase": 4, "rear_overhang": 1})
    assert (van.inputs, van.outputs) == (Vehicle().inputs, Vehicle().outputs)
    assert 2 < van.track < 2.4
    assert len(van.sonars) == 12
    assert all(sonar.x in (5, -1) or abs(sonar.y) == 1.2 for sonar in van.sonars)
    for sonar in van.sonars:
        outwards = (sonar.x - 2) * math.cos(sonar.heading) + sonar.y * math.sin(sonar.heading)
        assert outwards > 0
        assert sonar.max_range == (4.5 if abs(sonar.y) == 1.2 else 2.5)


def test_one_key_of_a_reference_message_can_be_changed():
    car = vehicle_from_dict({"messages": {"gearstatus": {"Bus": 1}}})
    table = car.messages["GearStatus"]
    assert (table.bus, table.checksum) == (1, Vehicle().messages["GearStatus"].checksum)


def test_a_car_with_its_own_dbc_inherits_no_outputs():
    assert not any(tables for _, tables in vehicle_from_dict({"dbc": "mine.dbc"}).outputs)


@pytest.mark.parametrize(
    "car",
    [
        Vehicle(),
        Vehicle(name="Škoda", width=2, sonars=[]),
        vehicle_from_dict({"outputs": {}, "messages": {"YawRate": {"id": 0x50}}}),
        awkward_car({"inputs.speed_rr": {"signal": "SpeedRight", "invalid": []}}),
    ],
    ids=["reference", "no sonars", "changed reference bus", "own bus"],
)
def test_a_saved_vehicle_loads_the_same_from_anywhere(tmp_path, car):
    save_vehicle(car, tmp_path / "elsewhere" / "saved.toml")
    loaded = load_vehicle(tmp_path / "elsewhere" / "saved.toml")
    assert compile_config(loaded) == compile_config(car)
    assert (loaded.name, loaded.sonars) == (car.name, car.sonars)


def test_a_vehicle_can_go_to_another_process_and_key_a_cache():
    assert {awkward_car(): "found"}[pickle.loads(pickle.dumps(awkward_car()))] == "found"


@pytest.mark.parametrize(
    "content",
    [
        AWKWARD.encode("utf-8-sig"),
        AWKWARD.replace("\n", "\r\n\r\n").encode("utf-16"),
        f"# 2° für Müller\n{AWKWARD}".encode("cp1252"),
        AWKWARD.upper().replace("0X", "0x").replace("TRUE", "true").encode(),
        AWKWARD.lower().encode(),
    ],
    ids=["BOM", "UTF-16 with CRLF", "cp1252", "upper case", "lower case"],
)
def test_encoding_and_letter_case_make_no_difference(tmp_path, content):
    (tmp_path / "wägen.toml").write_bytes(content)
    car = load_vehicle(tmp_path / "wägen.toml", FOLDER)
    assert compile_config(car) == compile_config(awkward_car())


def test_a_dbc_is_needed_only_when_the_bus_is_used(tmp_path):
    car = load_vehicle(shutil.copy(FOLDER / "awkward.toml", tmp_path))
    assert car.wheelbase == 2.75
    with pytest.raises(InputError, match=r"awkward\.dbc.*--dbc-dir"):
        compile_config(car)


def test_the_dbc_beside_the_file_comes_before_those_in_other_folders(tmp_path):
    (tmp_path / "awkward.dbc").write_text("BO_ 1 Other: 8 CAR\n")
    compile_config(load_vehicle(FOLDER / "awkward.toml", tmp_path))
    with pytest.raises(InputError, match="no signal 'Left'"):
        compile_config(load_vehicle(shutil.copy(FOLDER / "awkward.toml", tmp_path), FOLDER))


def test_several_folders_are_searched(tmp_path):
    car = load_vehicle(shutil.copy(FOLDER / "awkward.toml", tmp_path), [None, "nowhere", FOLDER])
    assert compile_config(car) == compile_config(awkward_car())


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("wheelbsae = 2.5", "did you mean wheelbase"),
        ("# nothing", "has no keys"),
        ("[vehicle]\nlength = 4.5", "has those keys at its top"),
        ("length = nan", "length must be a finite number"),
        ("length = 4200", "length must be less than or equal to 30"),
        ("length = 3.0", "do not fit into length 3"),
        ("max_steer = 35", "max_steer_deg"),
        ("max_steer_rate = 25", "max_steer_rate_deg = 25"),
        ("steering_zero = -11", "steering_zero_deg = -11"),
        ("min_speed = 1", "min_speed 1 exceeds max_speed"),
        ("version = 2", "reads version 1"),
        ("first_id = 0x7F0", "first_id"),
        ("messages = 3", "messages must be a table"),
        ("[[sonar]]\nx = 0\ny = 0\nheading = 0\nmin_range = 3", r"sonar\[1\]: max_range"),
        ("[inputs]\ngaer = 'A.B'", "inputs: unknown key 'gaer'; did you mean gear"),
        ("[inputs.gear]\nsignal = 'A.B'\ndrive = true", "inputs.gear: drive must be a number"),
    ],
)
def test_a_wrong_file_is_named_with_its_key_and_cause(tmp_path, text, complaint):
    (tmp_path / "car.toml").write_text(text)
    with pytest.raises(InputError, match=rf"car\.toml: .*{complaint}"):
        load_vehicle(tmp_path / "car.toml")


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("toyota-rav", "did you mean toyota-rav4"), ("absent.toml", "no such file"), ("", "neither")],
)
def test_a_vehicle_that_does_not_exist_is_named(name, complaint):
    with pytest.raises(InputError, match=complaint):
        load_vehicle(name)
