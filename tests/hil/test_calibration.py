import json
import math
import re
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import cornu_hil
from cornu.calibration import calibrate
from cornu.errors import InputError
from cornu.recordings import read_log, write_log
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle, load_vehicle
from cornu_hil.world.deviations import Deviations
from support.drives import EIGHT, STANDING, STEPS, STOPS, STRAIGHT, SWEEPS, drive

HIDDEN = Deviations(
    tyre_radius=0.005,
    tyre_mismatch=0.002,
    steering_ratio=0.06,
    steering_zero=math.radians(-4),
    steering_delay=0.5,
    gyro_gain=-0.005,
)
PLANTS = "kinematic", "mujoco"
AWKWARD = {
    "ratio_drop": 0.2,
    "lock_mismatch": 0.04,
    "twist_length": 0.5,
    "tyre_errors": (0, 0, -0.05, 0),
    "chatter": 5,
    "creep_speed": 0.25,
    "dead_time": 0.3,
}
CHATTERS_BEHIND = 0  # a seed with which it is a rear wheel that chatters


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
    assert re.search(r"steering_delay +140 ms +not determined", result.stdout)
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


def true_car(deviations=Deviations(), **traits):  # noqa: B008
    return cornu_hil.PlantSetup(Vehicle(), deviations, traits=Traits(**traits))


def map_error(car, setup):
    """The most by which a vehicle file misses the road wheels' angle, up to lock."""
    lock = setup.vehicle.max_steer
    return max(
        abs(car.road_angle(wheel) - road) for wheel, road in setup.linkage if abs(road) < lock
    )


def sizes_of(car):
    return np.multiply(car.tyre_sizes, 1 + np.array([-1, 1, -1, 1]) * car.tyre_mismatch / 2)


@pytest.mark.parametrize("plant", PLANTS)
def test_the_command_fits_a_car_with_every_trait_at_once(cli, tmp_path, plant):
    legs = [*STANDING, (25, 2, 0), *SWEEPS, *STEPS, *STOPS]
    frames, _, _ = drive(legs, Vehicle(braking=2.2), plant=plant, asks=True, **AWKWARD)
    write_log(tmp_path / "drive.log", frames)
    result = cli("calibrate", tmp_path / "drive.log", "--out", tmp_path / "car.toml")
    assert re.search(r"rear left +100\.00% +9[45]\.\d\d ± 0\.\d\d%", result.stdout)
    assert re.search(r"at \+4\d\d° +\d\d\.\d\d° +38\.\d\d ± 0\.\d\d°", result.stdout)
    assert "warning" not in result.stdout
    car = load_vehicle(tmp_path / "car.toml")
    assert map_error(car, true_car(**AWKWARD)) < math.radians(0.4)
    assert abs(car.steering_zero) < math.radians(0.3)
    assert car.tyre_mismatch == 0
    assert car.tyre_sizes == pytest.approx((1, 1, 0.95, 1), abs=0.0005)
    assert car.metres_per_pulse == pytest.approx(0.021, rel=0.005)
    assert car.creep_speed == pytest.approx(0.25, abs=0.01)
    assert car.drive_delay == pytest.approx(0.55, abs=0.03)
    assert car.braking == pytest.approx(2.2, abs=0.12)


def test_unequal_locks_do_not_pass_for_a_zero_in_figures_of_eight_alone():
    frames, _, _ = drive(STANDING + 2 * EIGHT, ratio_drop=0.2, lock_mismatch=0.04)
    result = calibrate(frames, Vehicle())
    assert "roughly straight" in result.estimates["steering_zero"].advice
    setup = true_car(ratio_drop=0.2, lock_mismatch=0.04)
    assert map_error(Vehicle(**result.determined), setup) < math.radians(1)


def test_a_constant_ratio_gets_no_map_unless_the_file_has_one():
    frames, _, _ = drive([*STANDING, (8, 2, 0), *SWEEPS])
    estimates = calibrate(frames, Vehicle()).estimates
    assert estimates["steering_map"].advice.startswith("none is needed")
    assert estimates["steering_ratio"].value == pytest.approx(15, rel=0.005)
    found = calibrate(frames, Vehicle(steering_map=((5, 0.3), (9, 0.64)))).determined
    assert "steering_ratio" not in found
    assert map_error(Vehicle(steering_map=found["steering_map"]), true_car()) < math.radians(0.2)


def test_a_map_needs_both_locks():
    frames, _, _ = drive([*STANDING, (8, 2, 0), (8, 1.5, 0, 1), (8, 1.5, 1, -0.3)], ratio_drop=0.2)
    advice = calibrate(frames, Vehicle()).estimates["steering_map"].advice
    assert re.match(r"it steers only \d\d% of right lock", advice)


def test_a_spare_that_has_been_taken_off_is_forgotten(straight_drive):
    found = calibrate(straight_drive[0], Vehicle(tyre_sizes=(1, 0.95, 1, 1))).determined
    assert found["tyre_sizes"] == pytest.approx([1] * 4, abs=0.0005)
    assert found["tyre_mismatch"] == pytest.approx(HIDDEN.tyre_mismatch, abs=0.0003)


def test_without_a_yaw_rate_a_spare_does_not_pass_for_a_zero():
    frames, _, _ = drive(STRAIGHT, tyre_errors=(0, 0, -0.05, 0))
    assert "steering_zero" not in calibrate(frames, with_inputs(yaw_rate=None)).determined


def test_a_chattering_wheel_adds_nothing_to_a_measured_distance():
    frames, forward, _ = drive([(20, 0, 0), (20, 2, 0), (3, 0, 0)], seed=CHATTERS_BEHIND, chatter=5)
    found = calibrate(frames, Vehicle(), distance=forward).determined
    assert found["metres_per_pulse"] == pytest.approx(0.021, rel=0.003)


def test_a_drive_by_hand_says_what_to_record_for_the_drive_and_the_brake(straight_drive):
    estimates = calibrate(straight_drive[0], Vehicle()).estimates
    for key, advice in ("creep_speed", "8 s"), ("drive_delay", "step"), ("braking", "full brake"):
        assert estimates[key].value is None
        assert advice in estimates[key].advice


def test_a_drive_that_holds_a_crawl_has_no_creep():
    frames, _, _ = drive(STANDING + STEPS, asks=True)
    creep = calibrate(frames, Vehicle(creep_speed=0.3)).estimates["creep_speed"]
    assert (creep.value, creep.uncertainty) == (0, pytest.approx(0.06, abs=0.02))


def test_a_creep_beyond_the_top_speed_is_told_and_not_written():
    frames, _, _ = drive(STANDING + STEPS, asks=True, creep_speed=0.6)
    creep = calibrate(frames, Vehicle(max_speed=0.5)).estimates["creep_speed"]
    assert creep.value is None
    assert "raise max_speed" in creep.advice


def test_the_creep_shows_where_a_driver_presses_no_pedal():
    legs = [(3, 0, 0), (4, 0.8, 0), (10, 0.4, 0), (3, 0, 0)]

    def switches(seconds):
        return (
            {"accelerator_pedal"}
            if 3 < seconds < 7
            else {"brake_pedal"}
            if seconds % 17 < 3
            else set()
        )

    found = calibrate(drive(legs, switches=switches)[0], Vehicle()).determined
    assert found["creep_speed"] == pytest.approx(0.4, abs=0.015)


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTS)
@pytest.mark.parametrize("seed", range(6))
def test_cars_with_drawn_tolerances_and_traits_are_recovered(plant, seed):
    hidden, traits, braking = drawn_car(seed)
    legs = STRAIGHT + SWEEPS + STEPS + STOPS
    frames, _, _ = drive(
        legs, Vehicle(braking=braking), hidden, seed, plant=plant, asks=True, **traits
    )
    car, setup = Vehicle(**calibrate(frames, Vehicle()).determined), true_car(hidden, **traits)
    assert map_error(car, setup) < math.radians(0.5)
    assert car.steering_zero == pytest.approx(hidden.steering_zero, abs=math.radians(0.3))
    sizes = sizes_of(car) / setup.tyre_sizes
    assert sizes == pytest.approx(sizes.mean(), abs=0.0005)
    assert car.creep_speed == pytest.approx(traits["creep_speed"], abs=0.015)
    delay = traits["dead_time"] + 0.25 * (1 + hidden.drive_delay)
    assert car.drive_delay == pytest.approx(delay, abs=0.035)
    assert car.braking == pytest.approx(braking, rel=0.08)


def drawn_car(seed):
    random = Random(seed)
    errors = [0.0] * 4
    errors[seed % 4] = random.choice([-0.01, -0.05])
    traits = {
        "ratio_drop": random.uniform(0, 0.2),
        "lock_mismatch": random.uniform(-0.04, 0.04),
        "twist_length": random.uniform(0.3, 0.6),
        "tyre_errors": errors,
        "tooth_error": 0.03,
        "creep_speed": random.uniform(0.15, 0.35),
        "dead_time": round(random.uniform(0, 0.5), 2),
    }
    return replace(Deviations.draw(seed), ground="dry"), traits, random.uniform(1.5, 4)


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
