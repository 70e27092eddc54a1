"""Cars that are not ideal: the simulated traits are real, and the ECU parks despite them."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cornu import InputError, Pose, Vehicle, load_scenario, plan, scenario_from_dict
from cornu._core import ffi, lib
from cornu.scenario.traits import Traits
from cornu_hil import Deviations, PlantSetup, Requests, run
from cornu_hil.world.kinematic import KinematicPlant
from cornu_hil.world.traits import LARGEST, draw_traits, with_traits


def drive(plant, seconds, **requests):
    return [plant.step(Requests(**requests), 0.01) for _ in range(round(100 * seconds))]


def in_gear(**traits):
    plant = KinematicPlant(PlantSetup(Vehicle(), traits=Traits(**traits)))
    drive(plant, 2, gear="drive")
    return plant


def real(name, *traits):
    keys = {key: value for trait in traits for key, value in LARGEST[trait].items()}
    return with_traits(load_scenario(name), keys, Deviations())


def pose_error(done):
    believed = done.scenario.start.compose(done.trace.telemetry.pose)
    return math.dist(believed[:2], done.truth.end[:2])


def test_the_brake_is_no_stronger_than_the_vehicle_file_says():
    plant = in_gear()
    drive(plant, 4, gear="drive", speed=2.7, brake=0)
    speeds = [state.speed for state in drive(plant, 2, gear="drive")]
    assert 2.9 < -100 * min(np.diff(speeds)) <= 3.0


def test_a_drive_creeps_and_answers_late():
    states = drive(in_gear(creep_speed=0.4, dead_time=0.5), 4, gear="drive", speed=0.06, brake=0)
    assert states[49].speed == 0
    assert states[-1].speed == pytest.approx(0.4, abs=1e-3)


def test_on_a_slope_the_car_rolls_back_until_the_drive_takes_up():
    states = drive(in_gear(slope=0.15, take_up=0.3), 3, gear="drive", speed=0.5, brake=0)
    free_fall = (9.81 * math.sin(math.atan(0.15)) - 0.1) * 0.3
    assert min(state.speed for state in states) == pytest.approx(-free_fall, abs=0.02)
    assert states[-1].speed == pytest.approx(0.5, abs=0.01)


def test_an_epas_stalls_at_rest_and_finishes_as_the_car_rolls():
    plant = in_gear(stall=0.1)
    at_rest = drive(plant, 4, gear="drive", steering_angle=99)[-1]
    rolling = drive(plant, 2, gear="drive", steering_angle=99, speed=0.3, brake=0)[-1]
    assert (at_rest.steer, rolling.steer) == pytest.approx((0.9 * 0.64, 1.04 * 0.64), abs=0.002)


def test_a_plant_table_is_kept_in_a_scenario_file(tmp_path):
    table = {"slot": {"kind": "parallel"}, "plant": {"slope": 0.1, "steady_error_deg": 2}}
    (tmp_path / "hill.toml").write_text(scenario_from_dict(table).to_toml())
    traits = load_scenario(tmp_path / "hill.toml").traits
    assert (traits.slope, traits.steady_error) == (0.1, math.radians(2))
    with pytest.raises(InputError, match="slope"):
        scenario_from_dict(table | {"plant": {"slope": 15}})


def test_a_steering_map_is_mirrored_and_must_rise():
    car = Vehicle(steering_map_deg=[[240, 15], [470, 36]])
    assert math.degrees(car.road_angle(math.radians(-355))) == pytest.approx(-25.5)
    assert math.degrees(car.wheel_angle(math.radians(7.5))) == pytest.approx(120)
    with pytest.raises(ValueError, match="must rise"):
        Vehicle(steering_map=[[4, 0.3], [8, 0.2]])
    with pytest.raises(ValueError, match="steering_map_deg"):
        Vehicle(steering_map=[[470, 36]])


def test_no_move_is_planned_that_a_creeping_drive_cannot_make():
    car = Vehicle(creep_speed=0.4, drive_delay=0.75)
    near = replace(load_scenario("parallel"), vehicle=car, obstacles=(), start=Pose())
    path = plan(replace(near, goal=Pose(0.1), tolerance=near.tolerance._replace(along=0.01))).path
    assert min(np.diff([0, *path.halts, path.length])) > 0.4 * 0.5
    assert min(segment.speed_limit for segment in path.segments) >= 0.4 - 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("trait", LARGEST)
def test_each_trait_at_its_largest_parks_within_the_ecus_own_bound(trait):
    done = run(real("perpendicular" if trait == "wheel-stop" else "parallel", trait))
    errors = {check.name: check.value for check in done.verdict.checks}
    assert done.verdict.outcome == "parked"
    assert errors["final error across"] < 0.1
    assert errors["final heading error"] < 2
    assert pose_error(done) < done.trace.telemetry.uncertainty.position < 0.1


def test_a_spare_wheel_is_found_without_ultrasonics_and_the_gyro_is_kept():
    done = run(real("parallel", "spare"), ultrasonics=False)
    assert done.verdict.outcome == "parked"
    assert pose_error(done) < 0.06
    assert abs(done.scenario.goal.relative(done.truth.end).heading) < math.radians(1)


def test_worn_tyres_are_mended_by_echoes_and_else_admitted():
    heard, deaf = (run(real("parallel", "worn-tyres"), ultrasonics=on) for on in (True, False))
    assert pose_error(heard) < 0.03 < pose_error(deaf)
    assert not heard.trace.telemetry.uncertainty.end_in_doubt
    assert deaf.trace.telemetry.uncertainty.position > 0.08


def test_a_way_too_long_to_reckon_is_refused_before_the_car_moves():
    far = replace(load_scenario("parallel"), obstacles=(), start=Pose(), goal=Pose(150))
    done = run(far)
    assert (done.verdict.outcome, done.verdict.reason) == ("no-plan", "too-far")
    assert done.truth.travelled[-1] == 0


def test_a_wheel_stop_ends_the_slot():
    done = run(real("perpendicular", "wheel-stop"))
    assert done.verdict.passed
    assert done.scenario.goal.relative(done.truth.end).x == pytest.approx(0.15, abs=0.02)


def drawn(shared, case, seed, **settings):
    deviations = Deviations.draw(seed)
    scenario = load_scenario(shared / f"cases/everyday/{case}.toml")
    scenario = with_traits(scenario, draw_traits(seed), deviations)
    return run(scenario, seed=seed, deviations=deviations, **settings)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1380, 1396])
def test_a_late_drive_shuffles_on_a_steep_slope_without_contact(shared, seed):
    assert drawn(shared, "parallel-skewed-start", seed).verdict.outcome == "parked"


def test_a_car_that_speeds_up_between_two_pulses_does_not_take_that_for_a_slope():
    sensor = ffi.new("cornu_accelerometer *")
    reading = ffi.new("cornu_reading *", {"health": lib.CORNU_HEALTH_GOOD})
    for seconds, acceleration in ((2.0, 0.0), (0.28, 0.3), (0.4, -0.6)):
        reading.value = 1.0 + acceleration
        for _ in range(round(100 * seconds)):
            lib.cornu_accelerometer_update(sensor, reading, {"at_rest": True}, 0.01)
    assert sensor.gravity == pytest.approx(1.0, abs=0.03)
    assert lib.cornu_accelerometer_direction(sensor) == -1


def test_a_wheel_stop_that_was_climbed_is_no_end_of_the_slot_from_behind(shared):
    done = drawn(shared, "angled-45-nose-in", 1336, mode="assisted")
    is_near = abs(done.scenario.goal.relative(done.truth.end).x) < 0.3
    assert (done.verdict.outcome == "parked") == is_near


@pytest.mark.parametrize("seconds", [0.1, 0.2, 0.3])
def test_a_hand_is_noticed_in_time_as_the_steering_first_starts(seconds):
    scenario = replace(load_scenario("parallel"), start_steer=0.3)
    begins = next(
        each.time
        for each in run(scenario, faults=["epas-fault@2"]).trace.changes
        if each.state == "shifting"
    )
    done = run(scenario, faults=[f"driver-override@{begins + seconds - 0.1:.2f}"])
    assert (done.verdict.reason, done.verdict.passed) == ("driver-override", True)


@pytest.mark.parametrize("slope", ["uphill", "downhill"])
def test_a_car_with_no_sensor_for_it_feels_a_slope_before_the_first_cusp(slope):
    scenario = real("parallel-tight", slope)
    inputs = scenario.vehicle.inputs.model_copy(update={"acceleration": None, "slope": None})
    car = scenario.vehicle.model_copy(update={"inputs": inputs})
    done = run(replace(scenario, vehicle=car), ultrasonics=False)
    replanned = next(sample for sample in done.trace.samples if sample.plan_number == 2)
    assert done.verdict.outcome == "parked"
    assert replanned.travelled < 1.5
    assert pose_error(done) < 0.06


@pytest.mark.slow
def test_a_driver_is_not_sent_off_where_the_roll_back_would_swing_the_car_into_something(shared):
    deviations = Deviations.draw(20013)
    scenario = load_scenario(shared / "cases/everyday/parallel-tight.toml")
    scenario = with_traits(scenario, LARGEST["uphill"], deviations)
    done = run(scenario, mode="assisted", seed=20013, deviations=deviations)
    assert done.verdict.outcome in ("parked", "aborted")
