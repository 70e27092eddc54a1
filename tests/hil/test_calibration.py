import json
import math
from dataclasses import replace

import pytest

import cornu_hil
from cornu.calibration import calibrate
from cornu.errors import InputError
from cornu.recordings import read_log, write_log
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil.world.deviations import Deviations
from support.drives import EIGHT, STANDING, STRAIGHT, drive

HIDDEN = Deviations(
    tyre_radius=0.005,
    tyre_mismatch=0.002,
    steering_ratio=0.06,
    steering_zero=math.radians(-4),
    steering_delay=0.5,
    gyro_gain=-0.005,
)


def with_inputs(**changes):
    inputs = Vehicle().inputs.model_dump(exclude_defaults=True) | changes
    return Vehicle(inputs={role: table for role, table in inputs.items() if table})


def assert_recovered(found, hidden):
    assert found["steering_ratio"] == pytest.approx(15 * (1 + hidden.steering_ratio), rel=0.005)
    assert found["steering_zero"] == pytest.approx(hidden.steering_zero, abs=math.radians(0.3))
    assert found["tyre_mismatch"] == pytest.approx(hidden.tyre_mismatch, abs=0.0003)
    assert found["metres_per_pulse"] == pytest.approx(0.021 * (1 + hidden.tyre_radius), rel=0.01)


@pytest.fixture(scope="module")
def whole_drive():
    return drive(STRAIGHT + EIGHT, deviations=HIDDEN)[0]


@pytest.fixture(scope="module")
def straight_drive():
    return drive(STRAIGHT, deviations=HIDDEN)


def test_the_command_writes_a_vehicle_with_the_hidden_values(cli, tmp_path, whole_drive):
    write_log(tmp_path / "drive.log", whole_drive)
    result = cli("calibrate", tmp_path / "drive.log", "--out", tmp_path / "car.toml")
    assert result.returncode == 0
    assert "steering_delay    140 ms    not determined" in result.stdout
    car = load_vehicle(tmp_path / "car.toml")
    assert_recovered(car.model_dump(), HIDDEN)
    assert car.steering_delay == Vehicle().steering_delay


def test_dropped_frames_do_not_disturb_the_fit(whole_drive):
    holed = [frame for frame in whole_drive if frame.seconds % 9 < 8]
    assert_recovered(calibrate(holed, Vehicle()).determined, HIDDEN)


def test_a_parking_run_gives_the_ratio_and_the_delay():
    hidden = replace(HIDDEN, steering_ratio=0.01, steering_zero=0.0)
    found = calibrate(cornu_hil.run("parallel", deviations=hidden).frames, Vehicle()).determined
    assert found["steering_ratio"] == pytest.approx(15.15, rel=0.005)
    assert found["steering_delay"] == pytest.approx(1.5 * (0.04 + 0.1), abs=0.015)


def test_a_straight_drive_gives_the_zero_but_no_ratio(straight_drive):
    estimates = calibrate(straight_drive[0], Vehicle()).estimates
    assert estimates["steering_zero"].value == pytest.approx(HIDDEN.steering_zero, abs=0.005)
    assert estimates["steering_ratio"].value is None
    assert "figures of eight" in estimates["steering_ratio"].advice


def test_a_measured_distance_gives_the_metres_per_pulse(straight_drive):
    frames, forward, _ = straight_drive
    assert "--distance" in calibrate(frames, Vehicle()).estimates["metres_per_pulse"].advice
    found = calibrate(frames, Vehicle(), distance=forward).determined
    assert found["metres_per_pulse"] == pytest.approx(0.021 * 1.005, rel=0.001)


def test_without_a_yaw_rate_the_zero_needs_a_straight_line():
    frames, _, _ = drive(STRAIGHT, Vehicle(steering_zero=0.1, tyre_mismatch=0.002))
    car = with_inputs(yaw_rate=None)
    assert "--straight" in calibrate(frames, car).estimates["steering_zero"].advice
    found = calibrate(frames, car, straight=True).determined
    assert found["steering_zero"] == pytest.approx(0.1, abs=math.radians(0.3))
    assert found["tyre_mismatch"] == pytest.approx(0.002, abs=0.0005)


@pytest.mark.parametrize(
    ("role", "signal"), [("steering_angle", "SteeringAngle.Angle"), ("yaw_rate", "YawRate.Rate")]
)
def test_a_signal_with_the_wrong_sign_is_named(whole_drive, role, signal):
    result = calibrate(whole_drive, with_inputs(**{role: {"signal": signal, "scale": -1}}))
    assert not result.determined
    assert result.estimates["steering_ratio"].advice.startswith(f"{role} runs against")


def test_a_wrong_track_is_noticed(whole_drive):
    assert "track" in calibrate(whole_drive, Vehicle(track=1.75)).warnings[0]


def test_a_car_that_stands_determines_nothing_and_nothing_is_written(cli, tmp_path):
    write_log(tmp_path / "parked.log", drive(STANDING)[0])
    result = cli("calibrate", tmp_path / "parked.log", "--out", tmp_path / "car.toml", "--json")
    assert result.returncode == 1
    assert "does not move" in json.loads(result.stdout)["steering_zero"]["advice"]
    assert not (tmp_path / "car.toml").exists()


def test_another_cars_log_is_refused(whole_drive):
    with pytest.raises(InputError, match="--vehicle"):
        calibrate([frame._replace(id=0x7F0) for frame in whole_drive[:100]], Vehicle())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_cars_from_the_whole_range_of_tolerances_are_recovered(seed):
    hidden = replace(Deviations.draw(seed), ground="dry")
    frames, _, _ = drive(STRAIGHT + EIGHT, deviations=hidden, seed=seed)
    assert_recovered(calibrate(frames, Vehicle()).determined, hidden)


def calibrate_real(shared, name, log, **forgotten):
    car = load_vehicle(name, shared / "can" / name).model_copy(update=forgotten)
    return calibrate(read_log(shared / "can" / name / log, vehicle=car), car).estimates


def test_the_mustangs_zero_is_found_near_minus_eleven_degrees(shared):
    estimates = calibrate_real(shared, "ford-mustang-s550", "drive.log", steering_zero=0.0)
    assert math.degrees(estimates["steering_zero"].value) == pytest.approx(-11, abs=0.7)


def test_the_rav4s_highway_drive_gives_no_ratio(shared):
    ratio = calibrate_real(shared, "toyota-rav4", "highway.log")["steering_ratio"]
    assert ratio.value is None
    assert "figures of eight" in ratio.advice
